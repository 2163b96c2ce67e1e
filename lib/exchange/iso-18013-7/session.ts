import { sha256 } from '@noble/hashes/sha2.js';
import * as v from 'valibot';
import { fromBase64Url, toBase64Url } from '../../common/bytes.ts';
import { bytesSchema, cborObject, decodeCbor, encodeCbor } from '../../common/cbor.ts';
import { Web5Error } from '../../common/errors.ts';
import { validate } from '../../common/validate.ts';
import { readCoseKey, writeCoseKey } from '../../crypto/cose.ts';
import { openHpke, sealHpke } from '../../crypto/hpke.ts';
import type { Jwk, PrivateJwk } from '../../crypto/jwk.ts';
import type { Transcript } from '../../formats/format.ts';

// ISO/IEC 18013-7, annex C: what ties an answer to one request of one page, and encrypts it to the reader.

export const ISO_MDOC = 'org-iso-mdoc';

const LABEL = 'dcapi';

export interface ReaderSession {
  origin: string;
  /** The reader's nonce and key. The transcript covers this text as it was written. */
  encryptionInfo: string;
}

function readLabelled<Entries extends v.ObjectEntries>(
  text: string,
  entries: Entries,
  what: string,
): v.InferOutput<v.ObjectSchema<Entries, undefined>> {
  const schema = v.tuple([v.literal(LABEL), cborObject(entries)]);
  return validate(schema, decodeCbor(fromBase64Url(text, what), what), what)[1];
}

const writeLabelled = (members: object): string => toBase64Url(encodeCbor([LABEL, members]));

export function writeEncryptionInfo(nonce: Uint8Array, key: Jwk): string {
  return writeLabelled({ nonce, recipientPublicKey: writeCoseKey(key) });
}

export function recipientKeyOf(encryptionInfo: string): Jwk {
  const entries = { nonce: bytesSchema, recipientPublicKey: v.unknown() };
  const key = readCoseKey(readLabelled(encryptionInfo, entries, 'encryptionInfo').recipientPublicKey, 'The reader key');
  if (key.crv !== 'P-256') throw new Web5Error('unsupported', 'The key in encryptionInfo must be on P-256');
  return key;
}

export function sessionTranscriptOf({ encryptionInfo, origin }: ReaderSession): Transcript {
  return [null, null, [LABEL, sha256(encodeCbor([encryptionInfo, origin]))]];
}

export async function encryptResponse(deviceResponse: Uint8Array, session: ReaderSession): Promise<string> {
  const info = encodeCbor(sessionTranscriptOf(session));
  const sealed = await sealHpke(deviceResponse, recipientKeyOf(session.encryptionInfo), info);
  return writeLabelled({ enc: sealed.encapsulatedSecret, cipherText: sealed.ciphertext });
}

export async function decryptResponse(response: string, session: ReaderSession, key: PrivateJwk): Promise<Uint8Array> {
  const { enc, cipherText } = readLabelled(response, { enc: bytesSchema, cipherText: bytesSchema }, 'response');
  return openHpke({ encapsulatedSecret: enc, ciphertext: cipherText }, key, encodeCbor(sessionTranscriptOf(session)));
}
