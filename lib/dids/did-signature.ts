import { FetchedDocumentError, quote, Web5Error } from '../common/errors.ts';
import type { Jwk } from '../crypto/jwk.ts';
import { type Jws, supportedAlgorithm, verifyJwsSignature } from '../crypto/jws.ts';
import { type DidDocument, methodsFor, publicKeyOf, type Relationship, type VerificationMethod } from './document.ts';
import { type DidResolutionResult, equivalentDids } from './resolution.ts';
import type { Resolver } from './resolver.ts';

/** A token that names no key is tried against each, and a document can list a thousand. */
const MAX_KEYS_TRIED = 32;

export interface ListedKey {
  method: VerificationMethod;
  /** Decoded at first use. */
  key?: Jwk;
}

/** Decoding a key costs more than checking a signature, and the resolver hands out one frozen document many times. */
const keysByDocument = new WeakMap<DidDocument, Partial<Record<Relationship, ListedKey[]>>>();

function listedKeys(document: DidDocument, relationship: Relationship): ListedKey[] {
  const known = keysByDocument.get(document) ?? {};
  if (Object.isFrozen(document)) keysByDocument.set(document, known);
  known[relationship] ??= methodsFor(document, relationship).map((method) => ({ method }));
  return known[relationship];
}

function activeDocument(did: string, result: DidResolutionResult): DidDocument {
  if (result.didDocumentMetadata.deactivated) {
    throw new Web5Error('invalidCredential', `${quote(did)} is deactivated`, { reason: 'deactivated' });
  }
  if (result.didDocument) return result.didDocument;
  const { error = 'notFound', problemDetails, retryable } = result.didResolutionMetadata;
  const [summary, detail] = [`${quote(did)} could not be resolved`, problemDetails?.detail ?? error];
  const message = `${summary}: ${detail}`;
  const options = { reason: 'unresolvable' } as const;
  if (retryable || error === 'internalError') throw new Web5Error('unavailable', message, options);
  if (error === 'invalidDidDocument') {
    throw new FetchedDocumentError(summary, new Web5Error('invalidCredential', detail, options));
  }
  throw new Web5Error(error === 'methodNotSupported' ? 'unsupported' : 'invalidCredential', message, options);
}

/** The document of a DID that is in use, or an error that says why there is none. */
export async function resolveDocument(did: string, resolver: Resolver): Promise<DidDocument> {
  return activeDocument(did, await resolver.resolve(did));
}

const wrongKey = (kid: string, problem: string): Web5Error =>
  new Web5Error('invalidCredential', `The key ${quote(kid)} ${problem}`, { reason: 'wrongKey' });

/** `kid` is absolute, relative with or without its `#`, or the DID alone, which leaves the key open. */
function splitKid(kid: string, did: string): { owner: string; fragment?: string } {
  if (!kid.startsWith('did:')) return { owner: did, fragment: kid.replace(/^#/, '') };
  const hash = kid.indexOf('#');
  return hash < 0 ? { owner: kid } : { owner: kid.slice(0, hash), fragment: kid.slice(hash + 1) };
}

/** A key that cannot be used does not stand in the way of the one beside it. */
async function findSigningKey(jws: Jws, candidates: ListedKey[]): Promise<Jwk> {
  const failures: Web5Error[] = [];
  for (const candidate of candidates) {
    try {
      candidate.key ??= publicKeyOf(candidate.method);
      return await verifyJwsSignature(jws, [candidate.key]);
    } catch (error) {
      if (!(error instanceof Web5Error)) throw error;
      failures.push(error);
    }
  }
  if (failures.length === 1) throw failures[0];
  throw new Web5Error('invalidCredential', 'The signature does not match any key of the signer', {
    reason: 'badSignature',
  });
}

/** The keys that `kid` may mean, among those that `did` lists under `relationship`. It rejects where there is none. */
export async function keysNamedBy(
  kid: string,
  did: string,
  relationship: Relationship,
  resolver: Resolver,
): Promise<ListedKey[]> {
  const { owner, fragment } = splitKid(kid, did);
  // Equivalent DIDs share their method (DID Core, section 7.1.3), so this much needs no look-up.
  if (owner !== did && owner.split(':')[1] !== did.split(':')[1])
    throw wrongKey(kid, `does not belong to ${quote(did)}`);

  const result = await resolver.resolve(did);
  const document = activeDocument(did, result);
  const names = equivalentDids(did, result.didDocumentMetadata);
  if (!names.includes(owner)) throw wrongKey(kid, `does not belong to ${quote(did)}`);

  const ids = names.map((name) => `${name}#${fragment}`);
  // Such a DID is its one signing key, and issuers have many spellings for that key's name.
  const isAnyKey = fragment === undefined || /^did:(jwk|key):/.test(did);
  const candidates = listedKeys(document, relationship).filter(({ method }) => isAnyKey || ids.includes(method.id));
  if (candidates.length === 0) throw wrongKey(kid, `is not listed under ${relationship}`);
  if (candidates.length > MAX_KEYS_TRIED) throw wrongKey(kid, `could be any of more than ${MAX_KEYS_TRIED} keys`);
  return candidates;
}

/** Checks that `did` made the signature with a key that it lists under `relationship`, and gives that key. */
export async function verifyDidSignature(
  jws: Jws,
  did: string,
  relationship: Relationship,
  resolver: Resolver,
): Promise<Jwk> {
  supportedAlgorithm(jws);
  return findSigningKey(jws, await keysNamedBy(jws.header.kid ?? did, did, relationship, resolver));
}
