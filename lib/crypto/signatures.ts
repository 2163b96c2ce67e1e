import { secp256k1 } from '@noble/curves/secp256k1.js';
import { importJWK } from 'jose';
import { BoundedCache } from '../common/bounded-cache.ts';
import { asBytes, fromBase64Url } from '../common/bytes.ts';
import { quote, Web5Error } from '../common/errors.ts';
import { checkPrivateKey, privateKeyToBytes, publicKeyToBytes } from './curves.ts';
import { holdsSecret, type Jwk, toPublicJwk } from './jwk.ts';

/** Each curve has exactly one algorithm, so only for an RSA key does a token's header choose how it is checked. */
const ALGORITHM_BY_KEY = new Map<string, SignatureAlgorithm>([
  ['OKP Ed25519', 'EdDSA'],
  ['EC P-256', 'ES256'],
  ['EC secp256k1', 'ES256K'],
  ['EC P-384', 'ES384'],
  ['EC P-521', 'ES512'],
  ['RSA ', 'RS256'],
]);

const RSA_ALGORITHMS = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512'] as const;

export const SIGNATURE_ALGORITHMS = ['EdDSA', 'ES256', 'ES256K', 'ES384', 'ES512', ...RSA_ALGORITHMS] as const;
export type SignatureAlgorithm = (typeof SIGNATURE_ALGORITHMS)[number];

const WEB_CRYPTO: Record<Exclude<SignatureAlgorithm, 'ES256K'>, Algorithm | EcdsaParams | RsaPssParams> = {
  EdDSA: { name: 'Ed25519' },
  ES256: { name: 'ECDSA', hash: 'SHA-256' },
  ES384: { name: 'ECDSA', hash: 'SHA-384' },
  ES512: { name: 'ECDSA', hash: 'SHA-512' },
  RS256: { name: 'RSASSA-PKCS1-v1_5' },
  RS384: { name: 'RSASSA-PKCS1-v1_5' },
  RS512: { name: 'RSASSA-PKCS1-v1_5' },
  PS256: { name: 'RSA-PSS', saltLength: 32 },
  PS384: { name: 'RSA-PSS', saltLength: 48 },
  PS512: { name: 'RSA-PSS', saltLength: 64 },
};

const MIN_RSA_BYTES = 256;

/** In upper case. The last four are RFC 9864's names, which say the curve. */
const ALGORITHM_BY_NAME = new Map<string, SignatureAlgorithm>([
  ...SIGNATURE_ALGORITHMS.map((algorithm) => [algorithm.toUpperCase(), algorithm] as const),
  ['ED25519', 'EdDSA'],
  ['ESP256', 'ES256'],
  ['ESP384', 'ES384'],
  ['ESP512', 'ES512'],
]);

/** The supported algorithm that a JOSE name stands for, in any case. */
export function toAlgorithm(name: unknown): SignatureAlgorithm | undefined {
  return typeof name === 'string' ? ALGORITHM_BY_NAME.get(name.toUpperCase()) : undefined;
}

/** Undefined for a key that does not sign, such as X25519. */
export function findAlgorithm(key: Jwk): SignatureAlgorithm | undefined {
  return ALGORITHM_BY_KEY.get(`${key.kty} ${key.crv ?? ''}`);
}

export function isKeyFor(key: Jwk, algorithm: SignatureAlgorithm): boolean {
  return findAlgorithm(key) === (RSA_ALGORITHMS.some((name) => name === algorithm) ? 'RS256' : algorithm);
}

export function algorithmOf(key: Jwk): SignatureAlgorithm {
  const algorithm = findAlgorithm(key);
  if (algorithm) return algorithm;
  throw new Web5Error('unsupported', `Signatures by ${quote(key.crv ?? key.kty)} keys are not supported`);
}

async function importKey(key: Jwk, algorithm: SignatureAlgorithm): Promise<CryptoKey> {
  try {
    return (await importJWK(key, algorithm)) as CryptoKey;
  } catch {
    throw new Web5Error('invalidRequest', `The key cannot be used for ${algorithm}`, { reason: 'invalidKey' });
  }
}

/** ECDSA signatures are `r || s`, as in JWS. secp256k1 always gives a low `s`. */
export async function sign(privateKey: Jwk, data: Uint8Array): Promise<Uint8Array> {
  const key = checkPrivateKey(privateKey);
  const algorithm = algorithmOf(key);
  if (algorithm === 'ES256K') return secp256k1.sign(data, privateKeyToBytes(key));
  return new Uint8Array(
    await crypto.subtle.sign(WEB_CRYPTO[algorithm], await importKey(key, algorithm), asBytes(data)),
  );
}

type Verifier = (data: Uint8Array, signature: Uint8Array) => Promise<boolean>;

async function createVerifier(key: Jwk, algorithm: SignatureAlgorithm): Promise<Verifier> {
  if (algorithm === 'ES256K') {
    const point = publicKeyToBytes(key);
    // RFC 8812 allows a high `s`, and hardware signers give one.
    return async (data, signature) =>
      signature.length === 64 && secp256k1.verify(signature, data, point, { lowS: false });
  }
  if (key.kty !== 'RSA') {
    publicKeyToBytes(key);
  } else if (fromBase64Url(key.n ?? '', "The key's n").length < MIN_RSA_BYTES) {
    throw new Web5Error('unsupported', 'RSA keys shorter than 2048 bits are not supported');
  }
  const imported = await importKey(toPublicJwk(key), algorithm);
  return (data, signature) => crypto.subtle.verify(WEB_CRYPTO[algorithm], imported, asBytes(signature), asBytes(data));
}

/** Checking and importing a key costs more than one verification, and an issuer's key comes again and again. */
const verifiers = new BoundedCache<Promise<Verifier>>(256);

/** False for a signature that does not hold. It throws for a key that is private, invalid or unsupported. */
export async function verify(
  key: Jwk,
  data: Uint8Array,
  signature: Uint8Array,
  chosen?: SignatureAlgorithm,
): Promise<boolean> {
  if (holdsSecret(key)) {
    throw new Web5Error('invalidRequest', 'Verifying takes a public key, not a private one', { reason: 'invalidKey' });
  }
  const algorithm = chosen ?? algorithmOf(key);
  if (!isKeyFor(key, algorithm)) return false;
  const name = JSON.stringify([algorithm, key.kty, key.crv, key.x, key.y, key.n, key.e]);
  let verifier = verifiers.get(name);
  if (!verifier) {
    verifier = createVerifier(key, algorithm);
    verifiers.set(name, verifier);
  }
  return (await verifier)(data, signature);
}

/** Signs with a key that it does not reveal. */
export interface Signer {
  readonly publicKey: Jwk;
  /** What a token's header calls the key: an absolute DID URL where a DID signs. */
  readonly kid?: string;
  sign(data: Uint8Array): Promise<Uint8Array>;
}
