import { hex } from '@scure/base';
import { quote, Web5Error } from '../common/errors.ts';
import type { JsonObject } from '../common/json.ts';
import { type Curve, publicKeyFromBytes, publicKeyToBytes } from '../crypto/curves.ts';
import { type Jwk, toPublicJwk } from '../crypto/jwk.ts';
import { fromBase58, fromMultibase, fromMultikey } from '../crypto/multikey.ts';

export const DID_CONTEXT = 'https://www.w3.org/ns/did/v1';

export const SIGNING_RELATIONSHIPS = [
  'authentication',
  'assertionMethod',
  'capabilityInvocation',
  'capabilityDelegation',
] as const;
export const RELATIONSHIPS = [...SIGNING_RELATIONSHIPS, 'keyAgreement'] as const;
export type Relationship = (typeof RELATIONSHIPS)[number];

export interface VerificationMethod {
  id: string;
  type: string;
  controller?: string;
  publicKeyJwk?: Jwk;
  publicKeyMultibase?: string;
  publicKeyBase58?: string;
  publicKeyHex?: string;
}

export interface Service extends JsonObject {
  id: string;
  type: string | string[];
  serviceEndpoint: string | JsonObject | (string | JsonObject)[];
}

export interface DidDocument extends Partial<Record<Relationship, (string | VerificationMethod)[]>> {
  '@context'?: string | (string | JsonObject)[];
  id: string;
  controller?: string | string[];
  alsoKnownAs?: string[];
  verificationMethod?: VerificationMethod[];
  service?: Service[];
}

/** Ids in a document may be relative to it. */
export function absoluteId(id: string, document: DidDocument): string {
  if (id.startsWith('did:')) return id;
  return id.startsWith('#') ? document.id + id : `${document.id}#${id}`;
}

/** Every method in a document, embedded ones included. */
export function methodsOf(document: DidDocument): VerificationMethod[] {
  const embedded = RELATIONSHIPS.flatMap((name) => document[name] ?? []).filter((entry) => typeof entry !== 'string');
  return [...embedded, ...(document.verificationMethod ?? [])];
}

/** The methods that a document lists under a relationship, embedded or by reference, with absolute ids. */
export function methodsFor(document: DidDocument, relationship: Relationship): VerificationMethod[] {
  const listed = new Map<string, VerificationMethod>();
  const methods = methodsOf(document);
  // Some producers refer to a method by the `kid` of its key. A method's own id comes second, so it wins.
  for (const method of methods) {
    if (method.publicKeyJwk?.kid) listed.set(absoluteId(method.publicKeyJwk.kid, document), method);
  }
  for (const method of methods) listed.set(absoluteId(method.id, document), method);

  return (document[relationship] ?? []).flatMap((entry) => {
    const id = absoluteId(typeof entry === 'string' ? entry : entry.id, document);
    const method = typeof entry === 'string' ? listed.get(id) : entry;
    return method ? [{ ...method, id }] : [];
  });
}

/** Bare key bytes do not say which curve they are on: the method's type does. */
const CURVE_BY_TYPE: [RegExp, Curve][] = [
  [/ed25519/i, 'Ed25519'],
  [/x25519/i, 'X25519'],
  [/secp256k1/i, 'secp256k1'],
  [/p-?256|secp256r1/i, 'P-256'],
  [/p-?384/i, 'P-384'],
  [/p-?521/i, 'P-521'],
];

function bareKey({ type }: VerificationMethod, bytes: Uint8Array): Jwk {
  const curve = CURVE_BY_TYPE.find(([pattern]) => pattern.test(type))?.[1];
  if (!curve) throw new Web5Error('unsupported', `Verification methods of type ${quote(type)} are not supported`);
  return publicKeyFromBytes(curve, bytes);
}

export function publicKeyOf(method: VerificationMethod): Jwk {
  const { publicKeyJwk, publicKeyMultibase, publicKeyBase58, publicKeyHex } = method;
  if (publicKeyJwk) return publicKeyJwk;
  if (publicKeyMultibase) {
    // Early documents left the multicodec prefix off. No key with one has any of these lengths.
    const bytes = fromMultibase(publicKeyMultibase, 'The key');
    return [32, 33, 65].includes(bytes.length) ? bareKey(method, bytes) : fromMultikey(publicKeyMultibase);
  }
  if (publicKeyBase58) return bareKey(method, fromBase58(publicKeyBase58, 'The key'));
  const [, digits] = /^(?:0x)?((?:[0-9a-f]{2}){32,133})$/i.exec(publicKeyHex ?? '') ?? [];
  if (digits) return bareKey(method, hex.decode(digits));
  throw new Web5Error('unsupported', 'The verification method has no key in a supported form');
}

/** A signing key as a new document lists it: @web5/crypto knows a P-256 key only by its `alg`. */
export function listedSigningKey(key: Jwk): Jwk {
  return { ...(key.crv === 'P-256' && { alg: 'ES256' }), ...toPublicJwk(key) };
}

/** Undefined unless it is a valid key on a supported curve. A document may list others and still be of use. */
export function curveKeyOf(method: VerificationMethod): Jwk | undefined {
  try {
    const key = publicKeyOf(method);
    publicKeyToBytes(key);
    return key;
  } catch (error) {
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}

/** The keys in a document of which someone could hold the private half here. */
export function curveKeysOf(document: DidDocument): Jwk[] {
  return methodsOf(document).flatMap((method) => curveKeyOf(method) ?? []);
}
