import { fromBase64Url, fromUtf8 } from '../../common/bytes.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject, type JsonObject, parseJson } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { digesterFor, malformedToken } from './serialization.ts';

/** One value of the processed payload, and where it came from. */
export interface ClaimNode {
  value: unknown;
  /** The position in the token of the disclosure that holds exactly this value. */
  disclosure?: number;
  /** By claim name or array index, as text. */
  children?: Map<string, ClaimNode>;
  /** For each digest in an array that no disclosure answers, hidden or a decoy: how many elements come before it. */
  gaps?: number[];
  /** An object with a digest that no disclosure answers. */
  hidesMembers?: boolean;
}

interface Walk {
  /** By digest. An entry goes when its digest is met. */
  unused: Map<string, { position: number; content: unknown[] }>;
  seenDigests: Set<string>;
}

export const RESERVED_NAMES = ['_sd', '...'];

function decodeDisclosure(encoded: string, position: number): unknown[] {
  const what = `Disclosure ${position + 1}`;
  if (!/^[\w-]+$/.test(encoded)) throw malformedToken(`${what} is not base64url`);
  const content = parseJson(fromUtf8(fromBase64Url(encoded, what), what), what);
  if (!Array.isArray(content) || typeof content[0] !== 'string') {
    throw malformedToken(`${what} is not an array that starts with a salt`);
  }
  return content;
}

/** Undefined for a decoy, or for a claim that was left hidden. */
function takeDisclosure(digest: unknown, walk: Walk): { position: number; content: unknown[] } | undefined {
  if (typeof digest !== 'string') throw malformedToken('A digest is not text');
  if (walk.seenDigests.has(digest)) throw malformedToken(`The digest ${quote(digest)} appears more than once`);
  walk.seenDigests.add(digest);
  const disclosure = walk.unused.get(digest);
  walk.unused.delete(digest);
  return disclosure;
}

function unpackElement(element: unknown, walk: Walk, depth: number): ClaimNode | undefined {
  const isDigest = isJsonObject(element) && '...' in element && Object.keys(element).length === 1;
  if (!isDigest) return unpackValue(element, walk, depth);
  const disclosure = takeDisclosure(element['...'], walk);
  if (!disclosure) return undefined;
  const { position, content } = disclosure;
  if (content.length !== 2)
    throw malformedToken(`Disclosure ${position + 1} is in an array, so it must be [salt, value]`);
  return { ...unpackValue(content[1], walk, depth), disclosure: position };
}

function unpackMembers(object: JsonObject, walk: Walk, depth: number): Map<string, ClaimNode> {
  const { _sd: digests = [], ...plain } = object;
  if (!Array.isArray(digests)) throw malformedToken('_sd is not an array of digests');
  if ('...' in plain) throw malformedToken('"..." is used as the name of a claim');
  const members = new Map(Object.entries(plain).map(([name, value]) => [name, unpackValue(value, walk, depth)]));
  for (const digest of digests) {
    const disclosure = takeDisclosure(digest, walk);
    if (!disclosure) continue;
    const { position, content } = disclosure;
    const [, name, value] = content;
    const what = `Disclosure ${position + 1}`;
    if (content.length !== 3 || typeof name !== 'string') {
      throw malformedToken(`${what} is in an object, so it must be [salt, name, value]`);
    }
    if (RESERVED_NAMES.includes(name)) throw malformedToken(`${what} has the reserved name ${quote(name)}`);
    if (members.has(name)) throw malformedToken(`${what} repeats the claim ${quote(name)}`);
    members.set(name, { ...unpackValue(value, walk, depth), disclosure: position });
  }
  return members;
}

/** `fromEntries` defines properties, so a claim named `__proto__` stays a claim. */
function toObject(members: Map<string, ClaimNode>): JsonObject {
  return Object.fromEntries([...members].map(([name, { value }]) => [name, value]));
}

function hasUnansweredDigest({ _sd: digests }: JsonObject, members: Map<string, ClaimNode>): boolean {
  return asList(digests).length > [...members.values()].filter(({ disclosure }) => disclosure !== undefined).length;
}

function unpackValue(value: unknown, walk: Walk, depth: number): ClaimNode {
  if (typeof value !== 'object' || value === null) return { value };
  // Each disclosure is shallow enough by itself, but a chain of them need not be.
  if (depth >= LIMITS.jsonDepth) {
    throw new Web5Error('tooLarge', `The disclosed claims are nested more than ${LIMITS.jsonDepth} levels deep`);
  }
  if (isJsonObject(value)) {
    const children = unpackMembers(value, walk, depth + 1);
    return { value: toObject(children), children, hidesMembers: hasUnansweredDigest(value, children) };
  }
  const elements: ClaimNode[] = [];
  const gaps: number[] = [];
  for (const element of Object.values(value)) {
    const node = unpackElement(element, walk, depth + 1);
    if (node) elements.push(node);
    else gaps.push(elements.length);
  }
  return {
    value: elements.map((element) => element.value),
    children: new Map(elements.map((element, index) => [String(index), element])),
    gaps,
  };
}

/** Puts the disclosures into the signed payload, or rejects the SD-JWT: RFC 9901, section 7.1, steps 3 to 5. */
export function unpack(signed: JsonObject, disclosures: readonly string[]): ClaimNode & { value: JsonObject } {
  const digestOf = digesterFor(signed);
  const walk: Walk = { unused: new Map(), seenDigests: new Set() };
  for (const [position, encoded] of disclosures.entries()) {
    const digest = digestOf(encoded);
    if (walk.unused.has(digest)) throw malformedToken(`Disclosure ${position + 1} is sent twice`);
    walk.unused.set(digest, { position, content: decodeDisclosure(encoded, position) });
  }
  const children = unpackMembers(signed, walk, 1);
  const [stray] = walk.unused.values();
  if (stray) throw malformedToken(`Disclosure ${stray.position + 1} matches no digest that the issuer signed`);
  const hidesMembers = hasUnansweredDigest(signed, children);
  children.delete('_sd_alg');
  return { value: toObject(children), children, hidesMembers };
}

/** The positions of the disclosures at and below a value. */
export function disclosuresWithin({ disclosure, children }: ClaimNode): number[] {
  const below = [...(children?.values() ?? [])].flatMap(disclosuresWithin);
  return disclosure === undefined ? below : [disclosure, ...below];
}
