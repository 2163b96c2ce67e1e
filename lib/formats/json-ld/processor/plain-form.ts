import { quote, type Web5Error } from '../../../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../../../common/json.ts';
import { invalid } from '../../../credentials/errors.ts';
import { type Contexts, isCarriedName } from './contexts.ts';

// A proof over RDF signs a graph. It signs neither the contexts nor the shape of the JSON, so whoever holds a credential
// can rename its members, or move its expiry out of sight, and the signature still holds. People and programs read the
// JSON. So the JSON is held against its expansion, member by member, and must say the same.

/** The data model, proofs and status lists: a verifier finds these by their exact names. */
const RESERVED = /^https:\/\/(www\.w3\.org\/(2018|ns)\/credentials(\/status)?|w3id\.org\/(security|vc\/status-list))#/;
/** The holder's key, a proof's age and the dates are read by name too, whatever vocabulary they were signed in. */
const READ_BY_NAME = ['cnf', 'created', 'validFrom', 'validUntil', 'issuanceDate', 'expirationDate'];
const KEYWORDS = new Map([
  ['id', '@id'],
  ['type', '@type'],
]);
const VALUE_KEYWORDS = ['@value', '@type', '@language', '@direction'];
const XSD = 'http://www.w3.org/2001/XMLSchema#';

const lastPartOf = (iri: string): string => /[^#/:]*$/.exec(iri.slice(-256).replace(/\/$/, ''))?.[0] ?? '';
const spelling = (name: string): string => name.toLowerCase().replace(/[_-]|(?<=.)credential$/g, '');

const isReadByName = (iri: string): boolean => READ_BY_NAME.includes(lastPartOf(iri));

const restructured = (member: string): Web5Error =>
  invalid('notAsSigned', `The member ${quote(member)} is written in a form that its signature does not cover`);

/** JSON-LD drops null. */
const membersOf = (node: JsonObject): string[] =>
  Object.keys(node)
    .filter((member) => member !== '@context' && node[member] !== null)
    .sort();

class Comparison {
  readonly #contexts: Contexts;
  readonly #root: JsonObject;
  readonly #blankLabels = new Set<string>();

  constructor(contexts: Contexts, root: JsonObject) {
    this.#contexts = contexts;
    this.#root = root;
  }

  node(written: JsonObject, expanded: JsonObject, where: string): void {
    // Expansion goes through the members in order. One that it drops, merges or moves leaves the two out of step.
    const [members, iris] = [membersOf(written), Object.keys(expanded)];
    if (members.length !== iris.length) throw restructured(where);
    const id = expanded['@id'];
    if (expanded !== this.#root && id !== undefined && id === this.#root['@id']) this.#assertOnRoot(expanded, where);
    if (typeof id === 'string' && id.startsWith('_:')) {
      // Labels are not read, so two parts of one object would pass for two objects.
      if (this.#blankLabels.has(id)) throw restructured(where);
      this.#blankLabels.add(id);
    }
    for (const [index, member] of members.entries()) {
      const iri = iris[index] ?? '';
      const keyword = KEYWORDS.get(member) ?? member;
      if (iri === '@id' || iri === '@type') {
        if (keyword !== iri) throw restructured(member);
        this.#pair(written[member], expanded[iri], member, (name, meaning) => this.#name(name, meaning, iri === '@id'));
      } else if (iri.startsWith('@') || keyword.startsWith('@')) {
        throw restructured(member);
      } else {
        this.#name(member, iri, false);
        if (member === iri && RESERVED.test(iri)) throw restructured(member);
        if (expanded === this.#root && isReadByName(iri) && member !== lastPartOf(iri)) throw restructured(member);
        // Each credential in a presentation is held to its own proof.
        if (member !== 'verifiableCredential' || expanded !== this.#root) {
          this.#values(written[member], asList(expanded[iri] as JsonObject[]), member);
        }
      }
    }
  }

  /** Another object with the document's own id could hold its expiry or its status. */
  #assertOnRoot(twin: JsonObject, where: string): void {
    if (Object.keys(twin).some((iri) => iri.startsWith('https://www.w3.org/2018/credentials#') || isReadByName(iri))) {
      throw restructured(where);
    }
  }

  #name(written: unknown, iri: unknown, isId: boolean): void {
    if (written === iri) return;
    if (typeof written === 'string' && typeof iri === 'string' && !isId) {
      if (isCarriedName(written, iri)) return;
      const own = lastPartOf(iri);
      const isHonest = RESERVED.test(iri)
        ? written === own
        : spelling(written.replace(/^[a-z\d]+:/i, '')) === spelling(own) || this.#contexts.vouchesFor(written, iri);
      if (isHonest) return;
    }
    throw invalid('notAsSigned', `A context makes ${quote(written)} stand for ${quote(iri)}, which is what was signed`);
  }

  #pair(written: unknown, expanded: unknown, where: string, compare: (one: unknown, other: unknown) => void): void {
    const [ones, others] = [asList(written), asList(expanded)];
    if (ones.length !== others.length) throw restructured(where);
    for (const [index, one] of ones.entries()) compare(one, others[index]);
  }

  #values(written: unknown, expanded: JsonObject[], where: string): void {
    const [first] = expanded;
    if (expanded.length === 1 && first?.['@type'] === '@json') return;
    if (expanded.length === 1 && first?.['@list'] && !('@index' in first)) {
      const items = isJsonObject(written) && membersOf(written).join() === '@list' ? written['@list'] : written;
      this.#pair(items, first['@list'], where, (one, other) => this.#values(one, [other as JsonObject], where));
      return;
    }
    // Two objects with one id are signed as one, so members could be moved between them.
    const ids = asList(written).some(isJsonObject) ? expanded.flatMap(({ '@id': id }) => id ?? []) : [];
    // In a list or an object, `false` is true to a program that tests it.
    const isWrappedFalse = first && written !== false && expanded.every(({ '@value': value }) => value === false);
    if (new Set(ids).size < ids.length || isWrappedFalse) throw restructured(where);
    const isLanguageMap = isJsonObject(written) && !('@value' in written) && first !== undefined && '@value' in first;
    const values = isLanguageMap
      ? membersOf(written).flatMap((tag) => asList(written[tag]).map((text) => ({ '@value': text, '@language': tag })))
      : written;
    this.#pair(values, expanded, where, (one, other) => this.#value(one, other as JsonObject, where));
  }

  #value(written: unknown, expanded: JsonObject, where: string): void {
    if ('@index' in expanded) throw restructured(where);
    if ('@value' in expanded) {
      this.#literal(written, expanded, where);
    } else if ('@graph' in expanded && Object.keys(expanded).length === 1) {
      this.#pair([written], expanded['@graph'], where, (one, other) => this.#value(one, other as JsonObject, where));
    } else if (isJsonObject(written)) {
      this.node(written, expanded, where);
    } else if (typeof written === 'string' && !written.startsWith('_:')) {
      this.#name(written, expanded['@id'], written.includes(':'));
    } else {
      throw restructured(where);
    }
  }

  #literal(written: unknown, expanded: JsonObject, where: string): void {
    const { '@value': value, '@type': type, '@language': language } = expanded;
    const object: JsonObject = isJsonObject(written) ? written : { '@value': written };
    const isSame =
      (type === '@json' || object['@value'] === value) &&
      Object.keys(object).every((member) => VALUE_KEYWORDS.includes(KEYWORDS.get(member) ?? member)) &&
      (object['@language'] === undefined || String(object['@language']).toLowerCase() === language);
    // The text "false" is signed as `false` is, and of a number in text only the digits that open it are signed.
    const isRetyped =
      typeof value === 'string' && (type === `${XSD}boolean` || (type === `${XSD}double` && Number.isNaN(+value)));
    if (!isSame || isRetyped) throw restructured(where);
    const writtenType = object['@type'] ?? object.type;
    if (writtenType !== undefined) this.#name(writtenType, type, false);
  }
}

/** Refuses a document whose JSON says anything other than its graph does. */
export function assertPlainForm(document: JsonObject, expanded: JsonObject[], contexts: Contexts): void {
  const [root] = expanded;
  if (!root || expanded.length > 1) throw restructured('@graph');
  new Comparison(contexts, root).node(document, root, 'of the document');
}
