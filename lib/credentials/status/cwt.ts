import { decodeCbor, mapSchema } from '../../common/cbor.ts';
import type { JsonObject } from '../../common/json.ts';
import { validate } from '../../common/validate.ts';
import { HEADER, readSign1, verifySign1, x5cOf } from '../../crypto/cose.ts';
import type { VerificationContext } from '../credential.ts';
import { invalid } from '../errors.ts';
import { checkChain } from '../x509/chain.ts';
import { doubtAboutChain } from './list-signer.ts';

// A Status List Token as a CWT (Token Status List, section 5.2).

const WHAT = 'its list';
const TYPES: unknown[] = ['application/statuslist+cwt', 'statuslist+cwt'];
const CLAIM_KEYS = { sub: 2, exp: 4, nbf: 5, status_list: 65533, ttl: 65534 };
/** A CWT's tag, that of COSE_Sign1, and the head of its array. No text opens with one. */
const FIRST_BYTES: unknown[] = [0xd8, 0xd2, 0x84];

export interface OpenedList {
  /** By their names in a JWT. */
  claims: JsonObject;
  /** Any doubt about the signer. */
  doubt: string | undefined;
}

export const isCwt = (bytes: Uint8Array): boolean => FIRST_BYTES.includes(bytes[0]);

export async function openCwt(
  bytes: Uint8Array,
  issuerX5c: unknown,
  context: VerificationContext,
): Promise<OpenedList> {
  if (issuerX5c === undefined) throw invalid('wrongList', 'its list is a CWT, but its issuer has no certificate');
  const message = readSign1(decodeCbor(bytes, WHAT), WHAT);
  const { payload, protectedHeader } = message;
  if (!payload || !TYPES.includes(protectedHeader.get(HEADER.type))) {
    throw invalid('wrongList', 'its list is a CWT of another type');
  }
  const ownX5c = x5cOf(message);
  const x5c = ownX5c.length > 0 ? ownX5c : issuerX5c;
  if (!(await verifySign1(message, payload, (await checkChain(x5c, context)).publicKey))) {
    throw invalid('badSignature', 'the signature of its list does not hold');
  }
  const signed = validate(mapSchema, decodeCbor(payload, WHAT), 'statusList');
  const claims = Object.entries(CLAIM_KEYS).map(([name, key]) => {
    const value = signed.get(key);
    return [name, value instanceof Map ? Object.fromEntries(value) : value];
  });
  return { claims: Object.fromEntries(claims), doubt: await doubtAboutChain(issuerX5c, x5c, context) };
}
