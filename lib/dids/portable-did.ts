import * as v from 'valibot';
import { invalidRequest, malformed } from '../common/errors.ts';
import { asList, assertJsonDepth, type JsonObject, parseJson } from '../common/json.ts';
import { jsonObject, validate } from '../common/validate.ts';
import { checkPrivateKey, publicKeyToBytes } from '../crypto/curves.ts';
import { isSameKey, type Jwk, jwkSchema, type PrivateJwk } from '../crypto/jwk.ts';
import { type KeyManager, keyUriOf } from '../crypto/key-manager.ts';
import { findAlgorithm } from '../crypto/signatures.ts';
import {
  absoluteId,
  curveKeyOf,
  curveKeysOf,
  type DidDocument,
  methodsOf,
  RELATIONSHIPS,
  type VerificationMethod,
} from './document.ts';
import { didJwkDocument } from './methods/jwk.ts';
import { didKeyDocument } from './methods/key.ts';
import { readOwnDocument } from './read-document.ts';
import { derivedKeys } from './registrar/job-keys.ts';
import { findRegistrar, openRegistration } from './registrar/methods.ts';
import type { Registration } from './registrar/registration.ts';
import { ResolutionError } from './resolution.ts';
import { isDid } from './syntax.ts';

/** A DID with its private keys in the clear, in the format of @web5/dids. */
export interface PortableDid {
  uri: string;
  document: DidDocument;
  metadata: JsonObject;
  privateKeys: PrivateJwk[];
}

const MAX_PRIVATE_KEYS = 200;

const portableSchema = v.object({
  uri: v.custom<string>(isDid, 'must be a DID'),
  document: jsonObject,
  metadata: jsonObject,
  privateKeys: v.pipe(v.array(jwkSchema), v.maxLength(MAX_PRIVATE_KEYS)),
});

/** `metadata.lanyard`: what the format has no place for. */
const extensionSchema = v.object({
  version: v.literal(1),
  document: jsonObject,
  state: v.nullable(jsonObject),
  deactivated: v.boolean(),
  versionId: v.optional(v.string()),
});

/** @web5/dids refuses a document unless each key is a JWK that it can sign with and has the private half of. */
function forOtherSoftware(document: DidDocument, privateKeys: Jwk[]): DidDocument {
  const kept = new Map<string, VerificationMethod>();
  for (const method of methodsOf(document)) {
    const { id, controller = document.id } = method;
    const publicKeyJwk = curveKeyOf(method);
    if (!publicKeyJwk || !privateKeys.some((key) => findAlgorithm(key) && isSameKey(key, publicKeyJwk))) continue;
    const asJwk = method.publicKeyJwk ? method : { id, type: 'JsonWebKey2020', controller, publicKeyJwk };
    kept.set(absoluteId(id, document), asJwk);
  }
  const narrowed = { ...document, verificationMethod: [...kept.values()] };
  for (const name of RELATIONSHIPS) {
    const ids = asList(document[name]).map((entry) => (typeof entry === 'string' ? entry : entry.id));
    narrowed[name] = ids.filter((id) => kept.has(absoluteId(id, document)));
    if (narrowed[name].length === 0) delete narrowed[name];
  }
  return narrowed;
}

/** Takes a registration, or just `{ document }` (as a `BearerDid` has it) for a DID that no registrar keeps. */
export async function exportDid(
  source: Pick<Registration, 'document'> & Partial<Registration>,
  keyManager: KeyManager,
): Promise<PortableDid> {
  const { document, state = null, deactivated = false, published = true } = source;
  const [method, current] = state ? openRegistration({ document, state }) : [];
  const managementKeys = asList(current && method?.managementKeys?.(current.state));
  const publicKeys = [...curveKeysOf(document), ...managementKeys];
  const privateKeys: PrivateJwk[] = [];
  for (const keyUri of new Set(await Promise.all(publicKeys.map(keyUriOf)))) {
    if (!(await keyManager.hasKey({ keyUri }))) continue;
    const key = await keyManager.exportKey({ keyUri });
    // @web5/dids knows a P-256 key only by its `alg`.
    const alg = findAlgorithm(key);
    privateKeys.push({ ...key, ...(alg && { alg }) });
  }
  if (privateKeys.length === 0) throw invalidRequest('keyNotFound', 'There is no private key of the DID to export');
  const metadata = (current && method?.metadata?.(current)) ?? {};
  const { versionId } = metadata;
  const lanyard = { version: 1, document, state, deactivated, ...(versionId !== undefined && { versionId }) };
  return structuredClone({
    uri: document.id,
    document: forOtherSoftware(document, privateKeys),
    metadata: { ...metadata, published, lanyard },
    privateKeys,
  });
}

function documentFor(uri: string, given: JsonObject): DidDocument {
  if (given.id !== uri) throw malformed('portableDid.document is that of another DID than portableDid.uri');
  // These DIDs are their own documents, whatever a file says.
  if (uri.startsWith('did:jwk:')) return didJwkDocument(uri);
  if (uri.startsWith('did:key:')) return didKeyDocument(uri);
  try {
    return readOwnDocument(given);
  } catch (error) {
    throw error instanceof ResolutionError ? malformed(error.message) : error;
  }
}

/** @web5/dids hands `metadata.lanyard` on as it found it, even after it has published a change of its own. */
function ownExtension(metadata: JsonObject): v.InferOutput<typeof extensionSchema> | undefined {
  if (metadata.lanyard === undefined) return undefined;
  const extension = validate(extensionSchema, metadata.lanyard, 'portableDid.metadata.lanyard');
  return extension.versionId === metadata.versionId ? extension : undefined;
}

/** Checks a PortableDid or its JSON, and gives what there is to store. It stores nothing. */
export function readPortableDid(input: unknown): { registration: Registration; privateKeys: PrivateJwk[] } {
  const value = typeof input === 'string' ? parseJson(input, 'The PortableDid') : input;
  assertJsonDepth(value, 'The PortableDid');
  const { uri, metadata, ...given } = validate(portableSchema, value, 'portableDid');
  const own = ownExtension(metadata);
  const document = documentFor(uri, own?.document ?? given.document);
  const method = findRegistrar(uri);
  const state =
    method && own?.state
      ? validate(method.stateSchema, own.state, 'portableDid.metadata.lanyard.state')
      : method?.adopt?.(document, metadata);

  const listed = curveKeysOf(document);
  const managementKeys = asList(state && method?.managementKeys?.(state));
  for (const key of managementKeys) publicKeyToBytes(key);
  const wanted = [...listed, ...managementKeys];
  const checked = given.privateKeys.map(checkPrivateKey);
  const privateKeys = [...checked, ...derivedKeys(checked, listed)].filter(
    (key, index, all) =>
      wanted.some((other) => isSameKey(key, other)) && all.findIndex((other) => isSameKey(key, other)) === index,
  );
  if (!privateKeys.some((key) => listed.some((other) => isSameKey(key, other)))) {
    throw invalidRequest('keyNotFound', 'None of portableDid.privateKeys belongs to a key of the document');
  }
  const published = !method?.publish || metadata.published === true;
  const deactivated = own?.deactivated ?? metadata.deactivated === true;
  return { registration: { document, state: state ?? null, revision: 1, deactivated, published }, privateKeys };
}
