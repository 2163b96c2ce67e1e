import { isJsonObject } from '../../common/json.ts';
import { pathKey } from '../../credentials/claims.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { isAgeStatement } from '../../formats/mdoc/ages.ts';
import { mdoc } from '../../formats/mdoc/format.ts';
import { authorityTests } from '../dcql/authorities.ts';
import { ruleOfSets } from '../dcql/sets.ts';
import type { Matching, Query, RequestedClaim } from '../matching.ts';
import { type Mismatch, mismatchOf } from '../mismatch.ts';
import type { Outline, TypeTests } from '../outline.ts';
import { formatWithholds } from '../rules.ts';
import { queryIdsOf } from '../selection.ts';
import type { DeviceQuery, DocumentRequest, ElementPath, ElementRequest } from './device-request.ts';

// A query's id is the place of its document in the request.

const isOfType = ({ format, types }: Outline, { docType }: DocumentRequest): boolean =>
  format === mdoc.name && types.includes(docType);

export function deviceTypeTests({ documents }: DeviceQuery): TypeTests {
  return new Map(documents.map((asked, place) => [String(place), (outline) => isOfType(outline, asked)]));
}

function findElement(credential: Credential, path: ElementPath): ClaimPath | undefined {
  const [namespace, identifier] = path;
  const elements = Object.hasOwn(credential.document, namespace) ? credential.document[namespace] : undefined;
  return isJsonObject(elements) && Object.hasOwn(elements, identifier) ? path : mdoc.standIn?.(credential, path);
}

/** The element, or else the first alternative that is held whole. One that the card lacks is left out of the answer. */
function claimsFor(credential: Credential, { path, retained, alternatives }: ElementRequest): RequestedClaim[] {
  // Even where the reader would take it, no date of birth goes in place of an age statement.
  const acceptable = isAgeStatement(path) ? alternatives.filter((set) => set.every(isAgeStatement)) : alternatives;
  for (const set of [[path], ...acceptable]) {
    const found = set.flatMap((one) => {
      const held = findElement(credential, one);
      return held ? [{ path: held, optional: false, ...(retained && { retained }) }] : [];
    });
    if (found.length > 0 && found.length === set.length) return found;
  }
  return [];
}

function requestedOf(credential: Credential, { elements }: DocumentRequest): RequestedClaim[] {
  const byPath = new Map<string, RequestedClaim>();
  for (const claim of elements.flatMap((element) => claimsFor(credential, element))) {
    // One statement may answer two elements. It is kept if either is.
    byPath.set(pathKey(claim.path), { ...byPath.get(pathKey(claim.path)), ...claim });
  }
  return [...byPath.values()];
}

const identifiersOf = ({ elements }: DocumentRequest): string[] => [...new Set(elements.map(({ path }) => path[1]))];

/**
 * Without use cases a request does not say whether it wants all its documents or one, and readers mean both. So any
 * will do, and all that are held are chosen at first, but only one of those that are asked for the same elements.
 */
function rulesOf({ documents, useCases }: DeviceQuery): Pick<Matching, 'rule' | 'wantedTogether'> {
  if (useCases.length > 0) {
    const sets = useCases.map(({ mandatory, documentSets }) => ({
      required: mandatory,
      options: documentSets.map((set) => set.map(String)),
    }));
    return { rule: ruleOfSets(sets) };
  }
  const alike = new Map<string, string[]>();
  for (const [place, asked] of documents.entries()) {
    const key = JSON.stringify(identifiersOf(asked).sort());
    alike.set(key, [...(alike.get(key) ?? []), String(place)]);
  }
  const members = documents.map((_, place) => String(place));
  return { rule: { min: 1, max: members.length, members }, wantedTogether: [...alike.values()] };
}

export function matchDeviceQuery(query: DeviceQuery, credentials: readonly Credential[]): Matching {
  const testFor = authorityTests();
  const matchDocument = (asked: DocumentRequest, place: number): Query => {
    const { docType, issuerKeyIds: values, needsZeroKnowledge } = asked;
    const isTrusted = testFor(values.length > 0 ? [{ type: 'aki', values }] : undefined);
    const wanted = { types: [docType], claims: identifiersOf(asked) };
    const whyNot = (credential: Credential): Mismatch | undefined => {
      if (credential.format !== mdoc.name) return { reason: 'formatNotAccepted' };
      if (!isOfType(credential, asked)) return { reason: 'otherEdition' };
      if (!isTrusted(credential)) return { reason: 'otherIssuer' };
      const lacking = requestedOf(credential, asked).length === 0 ? asked.elements : [];
      return mismatchOf(lacking.map(({ path }) => ({ steps: path, present: false })));
    };
    const result: Query = { id: String(place), wanted, multiple: false, candidates: [], withheld: [], whyNot };
    for (const credential of credentials.filter((one) => isOfType(one, asked) && isTrusted(one))) {
      const requested = requestedOf(credential, asked);
      if (requested.length === 0) continue;
      const reason = needsZeroKnowledge ? 'formatNotAccepted' : formatWithholds({ credential, requested });
      if (reason) result.withheld.push({ credential, reason });
      else result.candidates.push({ credential, requested });
    }
    return result;
  };
  const rules = rulesOf(query);
  const named = new Set(queryIdsOf(rules.rule));
  return { ...rules, queries: query.documents.map(matchDocument).filter(({ id }) => named.has(id)), sameSubject: [] };
}
