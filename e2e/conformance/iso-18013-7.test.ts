import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { encodeCbor } from '../../lib/common/cbor.ts';
import { privateKeyFromBytes } from '../../lib/crypto/curves.ts';
import { readReaderRequest } from '../../lib/exchange/iso-18013-7/request.ts';
import { decryptResponse, sessionTranscriptOf } from '../../lib/exchange/iso-18013-7/session.ts';
import { readVector } from './vectors.ts';

const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');
/** Within the life of the real reader's certificate. */
const context = { now: () => Date.parse('2025-12-15T09:05:00Z') };

function load(name) {
  const vector = readVector('mdoc-annex-c', `ANNEXC-${name}-001.json`);
  const data = { deviceRequest: vector.deviceRequestB64, encryptionInfo: vector.encryptionInfoB64 };
  const key = privateKeyFromBytes('P-256', Buffer.from(vector.recipientPrivateKeyHex, 'hex'));
  const decrypt = () => decryptResponse(vector.encryptedResponseB64, { ...data, origin: vector.origin }, key);
  return { ...vector, data, decrypt };
}

it.each([
  ['DETERMINISTIC', 'origin'],
  ['REAL', 'certificate'],
])('reads the request of %s, which is proven by its %s', async (name, kind) => {
  const { data, origin, expected } = load(name);
  const request = await readReaderRequest(data, origin, context);
  expect(request.verifier.kind).toBe(kind);
  expect(request.documents).toMatchObject([
    { docType: expected.docType, elements: [{ path: ['org.iso.18013.5.1', expected.requestedElement] }] },
  ]);
  expect(hashOf(encodeCbor(sessionTranscriptOf(request)))).toBe(expected.sessionTranscriptCborSha256Hex);
});

it("refuses the real reader's signature on another origin", async () => {
  const reading = readReaderRequest(load('REAL').data, 'https://other.example', context);
  await expect(reading).rejects.toMatchObject({ reason: 'badSignature' });
});

it('decrypts the answer whose key is given. The real one comes with a key of another request', async () => {
  const { decrypt, expected } = load('DETERMINISTIC');
  expect(hashOf(await decrypt())).toBe(expected.deviceResponseCborSha256Hex);
  await expect(load('REAL').decrypt()).rejects.toMatchObject({ reason: 'undecryptable' });
});
