import { concatBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import { Tagged } from 'cborg';
import * as v from 'valibot';
import { fromBase64Url } from '../common/bytes.ts';
import { bytesSchema, decodeCbor, encodeCbor, mapSchema } from '../common/cbor.ts';
import { malformed, quote, Web5Error } from '../common/errors.ts';
import { validate } from '../common/validate.ts';
import { type Curve, curveOf, publicKeyFromBytes } from './curves.ts';
import type { Jwk } from './jwk.ts';
import { algorithmOf, type SignatureAlgorithm, type Signer, verify } from './signatures.ts';

// COSE_Sign1 and COSE_Key (RFC 9052).

export const HEADER = { algorithm: 1, critical: 2, type: 16, certificates: 33 } as const;
const KEY = { type: 1, curve: -1, x: -2, y: -3 } as const;
const KEY_TYPE = { OKP: 1, EC: 2 } as const;

/** The first number of an algorithm is the one written. The others are RFC 9864's, which say the curve. */
const ALGORITHMS = new Map<unknown, SignatureAlgorithm>([
  [-7, 'ES256'],
  [-35, 'ES384'],
  [-36, 'ES512'],
  [-8, 'EdDSA'],
  [-9, 'ES256'],
  [-51, 'ES384'],
  [-52, 'ES512'],
  [-19, 'EdDSA'],
]);

const CURVES = new Map<unknown, Curve>([
  [1, 'P-256'],
  [2, 'P-384'],
  [3, 'P-521'],
  [6, 'Ed25519'],
]);

const labelOf = <Value>(table: Map<unknown, Value>, wanted: Value): unknown =>
  [...table].find(([, value]) => value === wanted)?.[0];

function coseAlgorithm(identifier: unknown): SignatureAlgorithm | undefined {
  return ALGORITHMS.get(identifier);
}

/** Lists of algorithms name them as JOSE does, or by their numbers in COSE. */
export const algorithmNameSchema: v.GenericSchema<unknown, string> = v.union([
  v.string(),
  v.pipe(
    v.number(),
    v.transform((identifier) => coseAlgorithm(identifier) ?? `COSE ${identifier}`),
  ),
]);

export interface Sign1 {
  /** As signed. */
  protectedBytes: Uint8Array;
  protectedHeader: Map<unknown, unknown>;
  unprotectedHeader: Map<unknown, unknown>;
  /** Null where it is detached. */
  payload: Uint8Array | null;
  signature: Uint8Array;
}

const sign1Schema = v.strictTuple([bytesSchema, mapSchema, v.nullable(bytesSchema), bytesSchema]);

/** From decoded CBOR, bare or under the tags of COSE_Sign1 and CWT. */
export function readSign1(value: unknown, what: string): Sign1 {
  if (value instanceof Tagged && [18, 61].includes(value.tag)) return readSign1(value.value, what);
  const [protectedBytes, unprotectedHeader, payload, signature] = validate(sign1Schema, value, what);
  const header = protectedBytes.length > 0 ? decodeCbor(protectedBytes, `The header of ${what}`) : new Map();
  const protectedHeader = validate(mapSchema, header, `${what}[0]`);
  return { protectedBytes, protectedHeader, unprotectedHeader, payload, signature };
}

/** The structure to encode. */
export function writeSign1({ protectedBytes, unprotectedHeader, payload, signature }: Sign1): unknown[] {
  return [protectedBytes, unprotectedHeader, payload, signature];
}

/** The certificates of `x5chain` (RFC 9360), written as JOSE's `x5c`. */
export function x5cOf({ protectedHeader, unprotectedHeader }: Sign1): string[] {
  const chain = protectedHeader.get(HEADER.certificates) ?? unprotectedHeader.get(HEADER.certificates) ?? [];
  return validate(v.array(bytesSchema), Array.isArray(chain) ? chain : [chain], 'x5chain').map((der) =>
    base64.encode(der),
  );
}

/** Its name in JOSE, or else what the header says. */
export function algorithmNameOf({ protectedHeader }: Sign1): string {
  const identifier = protectedHeader.get(HEADER.algorithm) ?? 'none';
  return coseAlgorithm(identifier) ?? (typeof identifier === 'object' ? 'unknown' : `COSE ${identifier}`);
}

export function supportedCoseAlgorithm(message: Sign1): SignatureAlgorithm {
  const { protectedHeader } = message;
  const critical = protectedHeader.get(HEADER.critical) ?? [];
  const understood: unknown[] = Object.values(HEADER);
  if (!Array.isArray(critical) || !critical.every((label) => understood.includes(label))) {
    throw new Web5Error('unsupported', 'The signature has a critical header that is not supported');
  }
  const algorithm = coseAlgorithm(protectedHeader.get(HEADER.algorithm));
  if (algorithm) return algorithm;
  throw new Web5Error('unsupported', `The algorithm ${quote(algorithmNameOf(message))} is not supported`, {
    reason: 'unsupportedAlgorithm',
  });
}

const toBeSigned = (protectedBytes: Uint8Array, payload: Uint8Array): Uint8Array =>
  encodeCbor(['Signature1', protectedBytes, new Uint8Array(), payload]);

/** `payload` is what must have been signed, whatever the message carries. */
export function verifySign1(message: Sign1, payload: Uint8Array, key: Jwk): Promise<boolean> {
  return verify(key, toBeSigned(message.protectedBytes, payload), message.signature, supportedCoseAlgorithm(message));
}

export async function signDetached(payload: Uint8Array, signer: Signer): Promise<Sign1> {
  const algorithm = algorithmOf(signer.publicKey);
  const identifier = labelOf(ALGORITHMS, algorithm);
  if (identifier === undefined)
    throw new Web5Error('unsupported', `COSE signatures with ${algorithm} are not supported`);
  const protectedHeader = new Map<unknown, unknown>([[HEADER.algorithm, identifier]]);
  const protectedBytes = encodeCbor(protectedHeader);
  const signature = await signer.sign(toBeSigned(protectedBytes, payload));
  return { protectedBytes, protectedHeader, unprotectedHeader: new Map(), payload: null, signature };
}

export function readCoseKey(value: unknown, what: string): Jwk {
  const key = validate(mapSchema, value, what);
  const curve = CURVES.get(key.get(KEY.curve));
  if (!curve) throw new Web5Error('unsupported', `${what} is on a curve that is not supported`);
  const isOkp = curve === 'Ed25519';
  if (key.get(KEY.type) !== KEY_TYPE[isOkp ? 'OKP' : 'EC']) throw malformed(`${what} has the wrong type for ${curve}`);
  const x = validate(bytesSchema, key.get(KEY.x), `${what}.x`);
  if (isOkp) return publicKeyFromBytes(curve, x);
  const y = validate(v.union([bytesSchema, v.boolean()]), key.get(KEY.y), `${what}.y`);
  // SEC 1: a compressed point opens with 2 or 3 by the sign of y, a whole one with 4.
  const point = typeof y === 'boolean' ? [Uint8Array.of(y ? 3 : 2), x] : [Uint8Array.of(4), x, y];
  return publicKeyFromBytes(curve, concatBytes(...point));
}

export function writeCoseKey(key: Jwk): Map<number, unknown> {
  const coordinate = (text: string | undefined): unknown => text && fromBase64Url(text, 'The key');
  return new Map<number, unknown>([
    [KEY.type, KEY_TYPE[key.kty === 'OKP' ? 'OKP' : 'EC']],
    [KEY.curve, labelOf(CURVES, curveOf(key))],
    [KEY.x, coordinate(key.x)],
    [KEY.y, coordinate(key.y)],
  ]);
}
