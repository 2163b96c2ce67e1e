import * as v from 'valibot';
import { utf8 } from '../common/bytes.ts';
import { quote } from '../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../common/json.ts';
import { describeBytes, LIMITS } from '../common/limits.ts';
import { jsonObject, nonEmptyString, validate } from '../common/validate.ts';
import { holdsSecret, publicJwkSchema } from '../crypto/jwk.ts';
import { type DidDocument, RELATIONSHIPS } from './document.ts';
import type { Resolved } from './method.ts';
import { type DidResolutionResult, type DocumentMetadata, equivalentDids, ResolutionError } from './resolution.ts';
import { isDid } from './syntax.ts';

const optionalText = v.exactOptional(v.string());
const textOrObject = v.union([v.string(), jsonObject], 'must be text or an object');
const oneOrMore = <Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, Item | Item[]> =>
  v.lazy((input) => (Array.isArray(input) ? v.array(item) : item));

const methodSchema = v.looseObject({
  id: nonEmptyString,
  type: v.string(),
  controller: optionalText,
  publicKeyJwk: v.exactOptional(publicJwkSchema),
  ...v.entriesFromList(['publicKeyMultibase', 'publicKeyBase58', 'publicKeyHex'], optionalText),
});

const serviceSchema = v.looseObject({
  id: v.string(),
  type: oneOrMore(v.string()),
  serviceEndpoint: oneOrMore(textOrObject),
});

const relationshipEntry = v.lazy((entry) => (typeof entry === 'string' ? v.string() : methodSchema));

/** The members of a document that its keys are read from. */
export const keyListsSchema = v.object({
  verificationMethod: v.exactOptional(v.array(methodSchema)),
  ...v.entriesFromList(RELATIONSHIPS, v.exactOptional(v.array(relationshipEntry))),
});

const documentSchema: v.GenericSchema<unknown, DidDocument> = v.looseObject({
  '@context': v.exactOptional(v.union([v.string(), v.array(textOrObject)], 'must be text or a list of contexts')),
  id: v.custom<string>(isDid, 'must be a DID'),
  controller: v.exactOptional(oneOrMore(v.string())),
  alsoKnownAs: v.exactOptional(v.array(v.string())),
  ...keyListsSchema.entries,
  service: v.exactOptional(v.array(serviceSchema)),
});

const LISTS = ['alsoKnownAs', 'verificationMethod', 'service', ...RELATIONSHIPS];

/** Go and Java write an absent member as null. */
function withoutNulls(object: object): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== null && value !== undefined));
}

function tidyEntry(entry: unknown): unknown {
  if (!isJsonObject(entry)) return entry;
  // Before DID Core, a relationship held `{ type, publicKey: <reference> }`.
  if (entry.id === undefined && entry.publicKey !== undefined) return entry.publicKey;
  const { publicKeyJwk } = entry;
  return { ...withoutNulls(entry), ...(isJsonObject(publicKeyJwk) && { publicKeyJwk: withoutNulls(publicKeyJwk) }) };
}

/** `publicKey` is the old name of `verificationMethod`. */
function adoptPublicKeyList(document: JsonObject): void {
  const keys = asList(document.publicKey).filter(isJsonObject);
  if (keys.length === 0) return;
  const current = asList(document.verificationMethod);
  const known = new Set(current.filter(isJsonObject).map(({ id }) => id));
  document.verificationMethod = [...current, ...keys.filter(({ id }) => !known.has(id))];
  // The oldest documents knew no relationship but `authentication`, and issued credentials with any key.
  const isOldest = RELATIONSHIPS.every((name) => name === 'authentication' || !(name in document));
  if (isOldest && current.length === 0 && keys.some(({ id }) => id)) {
    document.assertionMethod = keys.map(({ id }) => id);
  }
}

/** Rewrites older and sloppier shapes as those of DID Core. Nothing is lost. */
function tidied(found: DidDocument | JsonObject): JsonObject {
  if (utf8(JSON.stringify(found)).length > LIMITS.didDocumentBytes) {
    const limit = describeBytes(LIMITS.didDocumentBytes);
    throw new ResolutionError('invalidDidDocumentLength', `The document is larger than ${limit}`);
  }
  const document = withoutNulls(found);
  adoptPublicKeyList(document);
  if (isJsonObject(document['@context'])) document['@context'] = [document['@context']];
  for (const name of LISTS) {
    if (name in document) document[name] = asList(document[name]).flat().flatMap(tidyEntry);
  }
  return document;
}

function checked(document: JsonObject): DidDocument {
  try {
    return validate(documentSchema, document, 'didDocument');
  } catch (error) {
    throw ResolutionError.from(error, 'invalidDidDocument');
  }
}

/** A key is of use without the labels around it: a JWK or a multikey says itself what it is. */
function withLabelsMended(entry: unknown): unknown {
  if (!isJsonObject(entry)) return entry;
  const { controller, ...method } = entry;
  const { publicKeyJwk, publicKeyMultibase } = method;
  if (isJsonObject(publicKeyJwk) && holdsSecret({ kty: '', ...publicKeyJwk })) {
    // Anyone could sign as this DID, so its other keys prove nothing either.
    throw new ResolutionError('invalidDidDocument', 'A publicKeyJwk must not hold a private key');
  }
  const [type = publicKeyJwk ? 'JsonWebKey' : publicKeyMultibase && 'Multikey'] = asList(method.type);
  return { ...(typeof controller === 'string' ? entry : method), type };
}

/** Every entry grants something, so to leave one out can only grant less. */
function withoutMalformedEntries(document: JsonObject): JsonObject {
  const keepOnly = (name: string, schema: v.GenericSchema, mend = (entry: unknown): unknown => entry): void => {
    const value = document[name];
    if (value === undefined || typeof value === 'string') return;
    document[name] = asList(value)
      .map(mend)
      .filter((entry) => v.is(schema, entry));
  };
  keepOnly('@context', textOrObject);
  keepOnly('controller', v.string());
  keepOnly('alsoKnownAs', v.string());
  keepOnly('service', serviceSchema);
  keepOnly('verificationMethod', methodSchema, withLabelsMended);
  for (const name of RELATIONSHIPS) keepOnly(name, relationshipEntry, withLabelsMended);
  return document;
}

/** Reads someone else's document. A malformed entry is left out, and does not take the keys beside it along. */
export function readDocument(found: DidDocument | JsonObject): DidDocument {
  return checked(withoutMalformedEntries(tidied(found)));
}

/** Reads a document that is to be kept and published again. To leave an entry out would lose it, so that is an error. */
export function readOwnDocument(found: DidDocument | JsonObject): DidDocument {
  return checked(tidied(found));
}

const DESCRIPTIVE_METADATA = ['created', 'updated', 'nextUpdate', 'versionId'];

const decisiveMetadataSchema = v.looseObject({
  deactivated: v.exactOptional(v.boolean()),
  canonicalId: optionalText,
  equivalentId: v.exactOptional(v.pipe(v.unknown(), v.transform(asList), v.array(v.string()))),
});

/** Reads what a server says of a document. A date that is not text is left out, but `deactivated` must be clear. */
export function readMetadata(found: unknown): DocumentMetadata {
  const stated = withoutNulls(validate(v.nullish(jsonObject, {}), found, 'didDocumentMetadata'));
  if (typeof stated.versionId === 'number') stated.versionId = String(stated.versionId);
  for (const name of DESCRIPTIVE_METADATA) {
    if (typeof stated[name] !== 'string') delete stated[name];
  }
  return validate(decisiveMetadataSchema, stated, 'didDocumentMetadata');
}

/** Every method's answer passes through here on its way to a caller. */
export function toResolutionResult(did: string, resolved: Resolved): DidResolutionResult {
  const { documentMetadata = {}, resolutionMetadata = {} } = resolved;
  const document = resolved.document && readDocument(resolved.document);
  if (document && !equivalentDids(did, documentMetadata).includes(document.id)) {
    throw new ResolutionError('invalidDidDocument', `The document is that of another DID, ${quote(document.id)}`);
  }
  return { didDocument: document, didDocumentMetadata: documentMetadata, didResolutionMetadata: resolutionMetadata };
}
