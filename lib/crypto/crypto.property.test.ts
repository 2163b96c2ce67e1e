import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isTyped } from '../../e2e/support/typed-error.ts';
import { fromBase64Url, textFromBase64Url, toBase64Url } from '../common/bytes.ts';
import { decryptAesGcm, encryptAesGcm, generateAesKey } from './aes-gcm.ts';
import { generatePrivateKey, KEY_TYPES, privateKeyFromBytes } from './curves.ts';
import { toPublicJwk } from './jwk.ts';
import { decodeJws, signJws, verifyJwsSignature } from './jws.ts';
import { decodeJwt } from './jwt.ts';
import { fromMultikey, toMultibase, toMultikey } from './multikey.ts';
import { sign, verify } from './signatures.ts';

const key = generatePrivateKey('Ed25519');
const signer = { publicKey: toPublicJwk(key), sign: (data) => sign(key, data) };

it('round-trips base64url, a JWS and AES-GCM', async () => {
  await fc.assert(
    fc.asyncProperty(fc.uint8Array(), fc.boolean(), async (data, detached) => {
      expect(fromBase64Url(toBase64Url(data), 'It')).toEqual(data);
      const jws = decodeJws(await signJws(data, signer, { detached }), detached ? data : undefined);
      expect([jws.payload, await verifyJwsSignature(jws, [signer.publicKey])]).toEqual([data, signer.publicKey]);
      const options = { key: generateAesKey(), iv: new Uint8Array(12) };
      expect(await decryptAesGcm({ ...options, data: await encryptAesGcm({ ...options, data }) })).toEqual(data);
    }),
  );
});

it('reads any text from base64url, and none with a stray character', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), fc.nat(), fc.constantFrom(...' \n=+/.'), (text, place, stray) => {
      const encoded = toBase64Url(text);
      const at = place % (encoded.length + 1);
      expect(textFromBase64Url(encoded, 'It')).toBe(text);
      expect(() => textFromBase64Url(encoded.slice(0, at) + stray + encoded.slice(at), 'It')).toThrow('not base64url');
    }),
  );
});

it('round-trips multikeys', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...KEY_TYPES),
      fc.uint8Array({ minLength: 32, maxLength: 32, min: 1, max: 254 }),
      (type, secret) => {
        const publicKey = toPublicJwk(privateKeyFromBytes(type, secret));
        expect(fromMultikey(toMultikey(publicKey))).toEqual(publicKey);
      },
    ),
  );
});

it('gives a value or a typed error for any token or key', async () => {
  const part = fc.oneof(fc.json().map(toBase64Url), fc.string(), fc.constant(toBase64Url('{"alg":"EdDSA"}')));
  const token = fc.array(part, { minLength: 2, maxLength: 4 }).map((parts) => parts.join('.'));
  await fc.assert(fc.asyncProperty(fc.oneof(token, fc.anything()), (input) => isTyped(() => decodeJwt(input))));
  const multikey = fc
    .uint8Array({ maxLength: 40, size: 'max' })
    .map((bytes) => toMultibase(Uint8Array.of(0xed, 1, ...bytes)));
  await fc.assert(fc.asyncProperty(fc.oneof(multikey, fc.string()), (input) => isTyped(() => fromMultikey(input))));
  const number = fc.oneof(fc.string(), fc.uint8Array({ minLength: 32, maxLength: 32 }).map(toBase64Url));
  const jwk = fc.record({
    kty: fc.constantFrom('OKP', 'EC', 'RSA'),
    crv: fc.constantFrom(...KEY_TYPES, undefined),
    x: number,
    y: number,
    n: number,
  });
  await fc.assert(fc.asyncProperty(jwk, fc.uint8Array(), (input, bytes) => isTyped(() => verify(input, bytes, bytes))));
});
