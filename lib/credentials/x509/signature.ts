import { p256, p384, p521 } from '@noble/curves/nist.js';
import { AsnConvert } from '@peculiar/asn1-schema';
import { hex } from '@scure/base';
import { asBytes } from '../../common/bytes.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import { validate } from '../../common/validate.ts';
import { type Jwk, jwkSchema, toPublicJwk } from '../../crypto/jwk.ts';
import { verify } from '../../crypto/signatures.ts';
import { badCertificate, type Certificate } from './certificate.ts';

// X.509 pairs any hash with any key, which JOSE does not, so these signatures go to WebCrypto directly.

const RSA = 'RSASSA-PKCS1-v1_5';
const MIN_RSA_BITS = 2048;

const KEY_ALGORITHMS = new Map([
  ['1.2.840.10045.2.1', 'ECDSA'],
  ['1.2.840.113549.1.1.1', RSA],
  ['1.3.101.112', 'Ed25519'],
]);

/** By the DER of the curve's object identifier (RFC 5480, section 2.1.1.1). */
const CURVES = new Map([
  ['06082a8648ce3d030107', { namedCurve: 'P-256', Signature: p256.Signature }],
  ['06052b81040022', { namedCurve: 'P-384', Signature: p384.Signature }],
  ['06052b81040023', { namedCurve: 'P-521', Signature: p521.Signature }],
]);

interface SignatureScheme {
  name: string;
  hash?: string;
  saltLength?: number;
}

const SIGNATURE_ALGORITHMS = new Map<string, SignatureScheme>([
  ['1.2.840.10045.4.3.2', { name: 'ECDSA', hash: 'SHA-256' }],
  ['1.2.840.10045.4.3.3', { name: 'ECDSA', hash: 'SHA-384' }],
  ['1.2.840.10045.4.3.4', { name: 'ECDSA', hash: 'SHA-512' }],
  ['1.2.840.113549.1.1.11', { name: RSA, hash: 'SHA-256' }],
  ['1.2.840.113549.1.1.12', { name: RSA, hash: 'SHA-384' }],
  ['1.2.840.113549.1.1.13', { name: RSA, hash: 'SHA-512' }],
  ['1.3.101.112', { name: 'Ed25519' }],
]);

const RSA_PSS = '1.2.840.113549.1.1.10';

/** By the DER of the hash's object identifier, with a salt as long as the hash, which RFC 4055 recommends. */
const PSS_SCHEMES = new Map<string, SignatureScheme>([
  ['0609608648016503040201', { name: 'RSA-PSS', hash: 'SHA-256', saltLength: 32 }],
  ['0609608648016503040202', { name: 'RSA-PSS', hash: 'SHA-384', saltLength: 48 }],
  ['0609608648016503040203', { name: 'RSA-PSS', hash: 'SHA-512', saltLength: 64 }],
]);

function schemeOf({
  algorithm,
  parameters = new ArrayBuffer(0),
}: Certificate['signature']): SignatureScheme | undefined {
  if (algorithm !== RSA_PSS) return SIGNATURE_ALGORITHMS.get(algorithm);
  // The hash's identifier comes first, inside three headers of two bytes each.
  return PSS_SCHEMES.get(hex.encode(new Uint8Array(parameters).subarray(6, 17)));
}

function curveOf({ publicKeyInfo }: Certificate): ReturnType<typeof CURVES.get> {
  return CURVES.get(hex.encode(new Uint8Array(publicKeyInfo.algorithm.parameters ?? new ArrayBuffer(0))));
}

async function importKey(certificate: Certificate, scheme?: SignatureScheme): Promise<CryptoKey> {
  const what = `The key of the certificate ${quote(certificate.name)}`;
  const name = KEY_ALGORITHMS.get(certificate.publicKeyInfo.algorithm.algorithm);
  const curve = curveOf(certificate);
  if (!name || (name === 'ECDSA' && !curve)) throw new Web5Error('unsupported', `${what} is of an unsupported type`);
  let key: CryptoKey;
  try {
    const isPss = name === RSA && scheme?.name === 'RSA-PSS';
    const algorithm = {
      name: isPss ? scheme.name : name,
      hash: scheme?.hash ?? 'SHA-256',
      namedCurve: curve?.namedCurve,
    };
    key = await crypto.subtle.importKey('spki', AsnConvert.serialize(certificate.publicKeyInfo), algorithm, true, [
      'verify',
    ]);
  } catch {
    throw badCertificate(`${what} is not valid`);
  }
  if ('modulusLength' in key.algorithm && Number(key.algorithm.modulusLength) < MIN_RSA_BITS) {
    throw new Web5Error('unsupported', `${what} is shorter than ${MIN_RSA_BITS} bits`);
  }
  return key;
}

// A few certificates sign for thousands of credentials. Only what depends on their bytes alone is remembered.
const keys = new WeakMap<Certificate, Jwk>();
const provenIssuers = new WeakMap<Certificate, string>();

export async function certifiedKey(certificate: Certificate): Promise<Jwk> {
  const known = keys.get(certificate);
  if (known) return known;
  const exported = await crypto.subtle.exportKey('jwk', await importKey(certificate));
  const key = toPublicJwk(validate(jwkSchema, exported, 'key'));
  keys.set(certificate, key);
  return key;
}

export async function isSignedBy(certificate: Certificate, issuer: Certificate): Promise<boolean> {
  if (provenIssuers.get(certificate) === issuer.hash) return true;
  const holds = await signatureHolds(certificate, issuer);
  if (holds) provenIssuers.set(certificate, issuer.hash);
  return holds;
}

async function signatureHolds({ signature, name }: Certificate, issuer: Certificate): Promise<boolean> {
  const algorithm = schemeOf(signature);
  if (!algorithm) {
    const message = `The certificate ${quote(name)} is signed with ${quote(signature.algorithm)}, which is not supported`;
    throw new Web5Error('unsupported', message);
  }
  const key = await importKey(issuer, algorithm);
  if (key.algorithm.name !== algorithm.name) return false;
  if (algorithm.name === 'Ed25519') return verify(await certifiedKey(issuer), signature.signed, signature.value);
  let value: Uint8Array;
  try {
    value = curveOf(issuer)?.Signature.fromBytes(signature.value, 'der').toBytes('compact') ?? signature.value;
  } catch {
    return false;
  }
  return crypto.subtle.verify(algorithm, key, asBytes(value), signature.signed);
}
