import { CompactSign, compactVerify, exportJWK, generateKeyPair, importJWK } from 'jose';
import { expect, it } from 'vitest';
import { toBase64Url, utf8 } from '../common/bytes.ts';
import { generatePrivateKey } from './curves.ts';
import { toPublicJwk } from './jwk.ts';
import { decodeJws, signJws, verifyJwsSignature } from './jws.ts';
import { sign } from './signatures.ts';

const data = utf8('data');
const signerOf = (key) => ({ publicKey: toPublicJwk(key), sign: (bytes) => sign(key, bytes) });
const signer = signerOf(generatePrivateKey('Ed25519'));
const token = await signJws(data, signer);
const withHeader = (header) => token.replace(/^[^.]+/, toBase64Url(JSON.stringify(header)));

it.each(['EdDSA', 'Ed25519', 'ES256', 'ES384', 'ES512', 'RS256', 'RS512', 'PS256', 'PS384'])(
  'verifies what jose signs with %s',
  async (alg) => {
    const { privateKey, publicKey } = await generateKeyPair(alg);
    const key = await exportJWK(publicKey);
    const jws = decodeJws(await new CompactSign(data).setProtectedHeader({ alg }).sign(privateKey));
    expect(await verifyJwsSignature(jws, [signer.publicKey, key])).toBe(key);
    await expect(verifyJwsSignature({ ...jws, signingInput: 'x' }, [key])).rejects.toMatchObject({
      reason: 'badSignature',
    });
  },
);

it.each([
  ['Ed25519', 'EdDSA'],
  ['P-256', 'ES256'],
])('signs with %s so that jose verifies', async (type, alg) => {
  const own = signerOf(generatePrivateKey(type));
  const { payload } = await compactVerify(
    await signJws(data, own, { header: { alg: 'none' } }),
    await importJWK(own.publicKey, alg),
  );
  expect(payload).toEqual(data);
});

it.each([
  ['alg none', withHeader({ alg: 'NONE' }), 'not signed'],
  ['an HMAC', withHeader({ alg: 'HS256' }), 'not supported'],
  ["another key type's algorithm", withHeader({ alg: 'ES256' }), 'not one for ES256'],
  ['a critical header', withHeader({ alg: 'EdDSA', crit: ['b64'] }), 'critical header'],
  ['a kid that is not text', withHeader({ alg: 'EdDSA', kid: 1 }), 'not text'],
  ['a short signature', token.slice(0, -2), 'does not match'],
  [
    'a second spelling of the signature',
    token.slice(0, -1) + String.fromCharCode(token.charCodeAt(token.length - 1) + 1),
    'signature',
  ],
  ['a line break in the payload', token.replace('.', '.\n'), 'not a compact JWS'],
  ['padding in the payload', token.replace(/\.(?=[^.]*$)/, '==.'), 'not a compact JWS'],
  ['a fourth part', `${token}.a`, 'not a compact JWS'],
])('refuses %s', async (_, bad, words) => {
  await expect((async () => verifyJwsSignature(decodeJws(bad), [signer.publicKey]))()).rejects.toThrow(words);
});

it.each([
  ['EDDSA', 'Ed25519'],
  ['es256', 'P-256'],
  ['ESP256', 'P-256'],
])('reads the spelling %s', async (alg, type) => {
  const own = signerOf(generatePrivateKey(type));
  const input = `${toBase64Url(JSON.stringify({ alg }))}.e30`;
  const jws = decodeJws(`${input}.${toBase64Url(await own.sign(utf8(input)))}`);
  expect(await verifyJwsSignature(jws, [own.publicKey])).toBe(own.publicKey);
});

it('holds an RSA key to the algorithm that it names', async () => {
  const { privateKey, publicKey } = await generateKeyPair('PS256');
  const jws = decodeJws(await new CompactSign(data).setProtectedHeader({ alg: 'PS256' }).sign(privateKey));
  const key = { ...(await exportJWK(publicKey)), alg: 'RS256' };
  await expect(verifyJwsSignature(jws, [key])).rejects.toThrow('not one for PS256');
});

it('does not verify with a key that is meant for encryption', async () => {
  await expect(verifyJwsSignature(decodeJws(token), [{ ...signer.publicKey, use: 'enc' }])).rejects.toThrow(
    'not one for',
  );
});
