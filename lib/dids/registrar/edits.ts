import * as v from 'valibot';
import { invalidRequest, quote } from '../../common/errors.ts';
import { asList, type JsonObject } from '../../common/json.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { publicKeyToBytes } from '../../crypto/curves.ts';
import { type Jwk, publicJwkSchema } from '../../crypto/jwk.ts';
import { type DidDocument, publicKeyOf, RELATIONSHIPS, type Relationship } from '../document.ts';
import { isDid, parseDidUrl } from '../syntax.ts';
import { type ContentKey, DEFAULT_CONTEXTS, type DocumentContent } from './content.ts';

export const DOCUMENT_OPERATIONS = ['setDidDocument', 'addToDidDocument', 'removeFromDidDocument'] as const;
export type DocumentOperation = (typeof DOCUMENT_OPERATIONS)[number];

export const NO_CONTENT: DocumentContent = { keys: [], services: [], members: {} };

const text = v.exactOptional(v.string());
const uri = v.pipe(v.string(), v.url('must be a URI'));
const did = v.custom<string>(isDid, 'must be a DID');
const endpoint = v.union([uri, jsonObject], 'must be a URI or an object');

const methodSchema = v.object({
  id: v.string(),
  type: v.optional(v.string(), 'JsonWebKey2020'),
  controller: v.exactOptional(did),
  publicKeyJwk: v.exactOptional(publicJwkSchema),
  ...v.entriesFromList(['publicKeyMultibase', 'publicKeyBase58', 'publicKeyHex'], text),
});

const serviceSchema = v.looseObject({
  id: v.string(),
  type: v.union([nonEmptyString, v.pipe(v.array(nonEmptyString), v.nonEmpty())], 'must be text or a list of it'),
  serviceEndpoint: v.lazy((input) => (Array.isArray(input) ? v.pipe(v.array(endpoint), v.nonEmpty()) : endpoint)),
});

/** A document or a part of one. To be removed, a key or a service needs only its id. */
const partSchema = v.looseObject({
  id: text,
  controller: v.exactOptional(v.union([did, v.array(did)], 'must be a DID or a list of them')),
  alsoKnownAs: v.exactOptional(v.array(uri)),
  verificationMethod: v.exactOptional(v.array(methodSchema)),
  service: v.exactOptional(v.array(v.looseObject({ id: v.string() }))),
  ...v.entriesFromList(
    RELATIONSHIPS,
    v.exactOptional(v.array(v.lazy((entry) => (typeof entry === 'string' ? v.string() : methodSchema)))),
  ),
});

type Part = v.InferOutput<typeof partSchema>;

/** `proof` covers one version, and `publicKey` is read as `verificationMethod`. */
const NOT_MEMBERS = ['id', 'verificationMethod', 'service', 'proof', 'publicKey', '__proto__', ...RELATIONSHIPS];
const LIST_MEMBERS = ['@context', 'controller', 'alsoKnownAs'];

/** Takes `x`, `#x` and `<the DID>#x`. */
export function relativeId(id: string, did: string | undefined): string {
  const fragment = did !== undefined && id.startsWith(`${did}#`) ? id.slice(did.length + 1) : id.replace(/^#/, '');
  const isOtherUri = fragment === id && id.includes(':');
  if (isOtherUri || !parseDidUrl(`did:x:y#${fragment}`)?.fragment) {
    throw invalidRequest('invalidId', `${quote(id)} is not the id of a key or service of this DID`);
  }
  return `#${fragment}`;
}

function membersOf(part: Part): [string, unknown][] {
  return Object.entries(part).filter(([name, value]) => !NOT_MEMBERS.includes(name) && value !== undefined);
}

/** Leaves out a member that says nothing. */
function withMember(members: JsonObject, name: string, value: unknown): JsonObject {
  const { [name]: _, ...others } = members;
  return asList(value).length === 0 ? others : { ...others, [name]: value };
}

function addMember(members: JsonObject, [name, value]: [string, unknown]): JsonObject {
  if (!LIST_MEMBERS.includes(name)) return withMember(members, name, value);
  const before = members[name] ?? (name === '@context' ? DEFAULT_CONTEXTS : undefined);
  return withMember(members, name, before === undefined ? value : [...new Set([...asList(before), ...asList(value)])]);
}

function removeMember(members: JsonObject, [name, value]: [string, unknown]): JsonObject {
  const rest = LIST_MEMBERS.includes(name) ? asList(members[name]).filter((item) => !asList(value).includes(item)) : [];
  return withMember(members, name, rest);
}

function assertFitFor(key: Jwk, purposes: Relationship[]): void {
  const unfit = purposes.find((purpose) => key.crv === (purpose === 'keyAgreement' ? 'Ed25519' : 'X25519'));
  if (unfit) throw invalidRequest('wrongPurpose', `An ${key.crv} key cannot serve for ${unfit}`);
}

export function addKeys(content: DocumentContent, keys: ContentKey[]): DocumentContent {
  const next = { ...content, keys: [...content.keys, ...keys] };
  const ids = new Set<string>();
  for (const { id } of [...next.keys, ...next.services]) {
    if (ids.has(id)) throw invalidRequest('duplicateId', `The id ${quote(id)} is used twice`);
    ids.add(id);
  }
  for (const { publicKeyJwk, purposes } of next.keys) assertFitFor(publicKeyJwk, purposes);
  return next;
}

export function findById<Entry extends { id: string }>(entries: Entry[], id: string): Entry {
  const entry = entries.find((candidate) => candidate.id === id);
  if (!entry) throw invalidRequest('unknownId', `The document has no ${quote(id)}`);
  return entry;
}

/** For each key that the part lists under a relationship, the relationships. */
function purposesIn(part: Part, did: string | undefined, keys: ContentKey[]): (key: ContentKey) => Relationship[] {
  const listed = RELATIONSHIPS.map((relationship) => {
    const ids = asList(part[relationship]).map((entry) => (typeof entry === 'string' ? entry : entry.id));
    return new Set(ids.map((id) => findById(keys, relativeId(id, did))));
  });
  return (key) => RELATIONSHIPS.filter((_, index) => listed[index]?.has(key));
}

function add(content: DocumentContent, part: Part, did: string | undefined): DocumentContent {
  const embedded = RELATIONSHIPS.flatMap((name) => asList(part[name])).filter((entry) => typeof entry !== 'string');
  const added = new Map<string, ContentKey>();
  for (const method of [...asList(part.verificationMethod), ...embedded]) {
    const { controller = did } = method;
    const publicKeyJwk = publicKeyOf(method);
    if (publicKeyJwk.kty !== 'RSA') publicKeyToBytes(publicKeyJwk);
    const key = { id: relativeId(method.id, did), publicKeyJwk, ...(controller !== did && { controller }) };
    // One key may be embedded under several relationships.
    added.set(JSON.stringify(key), { ...key, purposes: [] });
  }
  const keys = [...content.keys, ...added.values()];
  const listedUnder = purposesIn(part, did, keys);
  const services = validate(v.array(serviceSchema), asList(part.service), 'didDocument.service');
  return addKeys(
    {
      keys: [],
      services: [...content.services, ...services.map((service) => ({ ...service, id: relativeId(service.id, did) }))],
      members: membersOf(part).reduce(addMember, content.members),
    },
    keys.map((key) => ({ ...key, purposes: [...new Set([...key.purposes, ...listedUnder(key)])] })),
  );
}

function remove(content: DocumentContent, part: Part, did: string | undefined): DocumentContent {
  const without = <Entry extends { id: string }>(entries: Entry[], named: { id: string }[] = []): Entry[] => {
    const removed = named.map(({ id }) => findById(entries, relativeId(id, did)));
    return entries.filter((entry) => !removed.includes(entry));
  };
  const listedUnder = purposesIn(part, did, content.keys);
  return {
    keys: without(content.keys, part.verificationMethod).map((key) => ({
      ...key,
      purposes: key.purposes.filter((purpose) => !listedUnder(key).includes(purpose)),
    })),
    services: without(content.services, part.service),
    members: membersOf(part).reduce(removeMember, content.members),
  };
}

/** DID Registration, "didDocumentOperation". Without `did`, the part's own `id` may stand in for it. */
export function applyEdit(
  content: DocumentContent,
  operation: DocumentOperation,
  input: unknown,
  did?: string,
): DocumentContent {
  const part = validate(partSchema, input, 'didDocument');
  const { id = did } = part;
  if (did !== undefined && id !== did) throw invalidRequest('invalidId', 'didDocument.id is that of another DID');
  if (operation === 'removeFromDidDocument') return remove(content, part, id);
  return add(operation === 'setDidDocument' ? NO_CONTENT : content, part, id);
}

/** The inverse of `documentOf`. */
export function contentOf(document: DidDocument): DocumentContent {
  return applyEdit(NO_CONTENT, 'setDidDocument', document);
}
