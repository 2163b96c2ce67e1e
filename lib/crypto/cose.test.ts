import { generateKeyPairSync, sign } from 'node:crypto';
import { CoseKey } from '@owf/mdoc';
import { encode, Tagged } from 'cborg';
import { expect, it } from 'vitest';
import { decodeCbor, encodeCbor } from '../common/cbor.ts';
import { readCoseKey, readSign1, signDetached, verifySign1, writeCoseKey, writeSign1 } from './cose.ts';

const payload = Uint8Array.of(1, 2, 3);
const HASHES = { 'P-256': 'sha256', 'P-384': 'sha384', 'P-521': 'sha512', Ed25519: null };

function makeSigner(curve) {
  const keys = curve === 'Ed25519' ? generateKeyPairSync('ed25519') : generateKeyPairSync('ec', { namedCurve: curve });
  return {
    publicKey: keys.publicKey.export({ format: 'jwk' }),
    sign: async (data) => sign(HASHES[curve], data, { key: keys.privateKey, dsaEncoding: 'ieee-p1363' }),
  };
}

async function signed(signer, ...header) {
  const bytes = encode(new Map(header));
  const signature = await signer.sign(encode(['Signature1', bytes, new Uint8Array(), payload]));
  return readSign1(decodeCbor(encode(new Tagged(18, [bytes, new Map(), payload, signature])), 'It'), 'It');
}

it.each([
  [-7, 'P-256'],
  [-9, 'P-256'],
  [-35, 'P-384'],
  [-51, 'P-384'],
  [-36, 'P-521'],
  [-52, 'P-521'],
  [-8, 'Ed25519'],
  [-19, 'Ed25519'],
])('verifies the algorithm %i with a key on %s, over that payload alone', async (algorithm, curve) => {
  const signer = makeSigner(curve);
  const message = await signed(signer, [1, algorithm]);
  expect(await verifySign1(message, payload, signer.publicKey)).toBe(true);
  expect(await verifySign1(message, payload.subarray(1), signer.publicKey)).toBe(false);
});

it("refuses an algorithm that is not the key's, an unknown one, and an unknown critical header", async () => {
  const signer = makeSigner('P-256');
  const verify = async (...header) => verifySign1(await signed(signer, ...header), payload, signer.publicKey);
  expect(await verify([1, -35])).toBe(false);
  await expect(verify([1, 5])).rejects.toMatchObject({ reason: 'unsupportedAlgorithm' });
  await expect(verify([1, -7], [2, [99]], [99, 1])).rejects.toThrow('critical header');
});

it('signs without carrying the payload', async () => {
  const signer = makeSigner('P-256');
  const bytes = encodeCbor(writeSign1(await signDetached(payload, signer)));
  expect(Buffer.from(bytes).toString('hex')).toMatch(/^8443a10126a0f65840/);
  expect(await verifySign1(readSign1(decodeCbor(bytes, 'It'), 'It'), payload, signer.publicKey)).toBe(true);
});

it.each(['P-256', 'Ed25519'])('reads and writes a key on %s as another library does', (curve) => {
  const { publicKey } = makeSigner(curve);
  expect(readCoseKey(decodeCbor(CoseKey.fromJwk(publicKey).encode(), 'It'), 'It')).toEqual(publicKey);
  expect(CoseKey.decode(encodeCbor(writeCoseKey(publicKey))).jwk).toMatchObject(publicKey);
});

it.each([
  ['P-384', 2],
  ['P-521', 3],
])('knows %s as the curve %i', (curve, number) => {
  const { publicKey } = makeSigner(curve);
  const key = writeCoseKey(publicKey);
  expect([key.get(-1), readCoseKey(key, 'It')]).toEqual([number, publicKey]);
});

it('reads a compressed point, and refuses one that is off its curve', () => {
  const { publicKey } = makeSigner('P-256');
  const key = writeCoseKey(publicKey);
  expect(readCoseKey(new Map(key).set(-3, key.get(-3).at(-1) % 2 === 1), 'It')).toEqual(publicKey);
  expect(() => readCoseKey(new Map(key).set(-3, key.get(-2)), 'It')).toThrow('not a valid P-256 key');
});
