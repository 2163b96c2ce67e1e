import { base58, hex } from '@scure/base';
import { describe, expect, test } from 'vitest';
import { utf8 } from '../common/bytes.ts';
import { generatePrivateKey, publicKeyToBytes } from '../crypto/curves.ts';
import { decodeJws, signJws } from '../crypto/jws.ts';
import { verifyDidSignature } from './did-signature.ts';
import { detailOf, stubWeb } from './hosting.fixture.ts';
import { LOG_URL, newSigner, startLog } from './methods/webvh/log.fixture.ts';

const id = 'did:web:example.com';
const signer = newSigner();
const bytes = publicKeyToBytes(signer.publicKey);
const method = { id: '#key-1', type: 'JsonWebKey2020', publicKeyJwk: signer.publicKey };
const listed = { verificationMethod: [method], assertionMethod: ['#key-1'] };

const resolverOf = (members) => stubWeb({ 'https://example.com/.well-known/did.json': { id, ...members } }).resolver;
const tokenBy = async (by, kid) => decodeJws(await signJws(utf8('text'), { ...by, kid }));
const check = async (members, kid, by = signer) =>
  verifyDidSignature(await tokenBy(by, kid), id, 'assertionMethod', resolverOf(members));

describe('kid', () => {
  test.each([`${id}#key-1`, '#key-1', 'key-1', id, undefined])('%s finds the key', async (kid) => {
    expect(await check(listed, kid)).toEqual(signer.publicKey);
  });

  test.each(['#key-2', 'did:web:example.org#key-1', `${id}:a#key-1`, `${id}?versionId=1#key-1`, signer.did])(
    '%s is refused',
    async (kid) => {
      await expect(check(listed, kid)).rejects.toMatchObject({ code: 'invalidCredential', reason: 'wrongKey' });
    },
  );

  test('of a key under another relationship is refused', async () => {
    await expect(check({ authentication: [method] }, '#key-1')).rejects.toMatchObject({ reason: 'wrongKey' });
  });

  test('may use a proven equivalent of the DID', async () => {
    const log = await startLog({ portable: true });
    const moved = `did:webvh:${log.scid}:example.org`;
    await log.add({ document: { id: moved, alsoKnownAs: [log.did], ...listed } });
    const { resolver } = stubWeb({ [LOG_URL]: log.text() });
    for (const name of [log.did, moved]) {
      const jws = await tokenBy(signer, `${name}#key-1`);
      expect(await verifyDidSignature(jws, log.did, 'assertionMethod', resolver)).toEqual(signer.publicKey);
    }
  });

  test('as the bare DID passes over keys that cannot be used', async () => {
    const assertionMethod = [
      { id: '#account', type: 'EcdsaSecp256k1RecoveryMethod2020', blockchainAccountId: 'eip155:1:0x0' },
      { ...method, id: '#broken', publicKeyJwk: { ...signer.publicKey, x: 'AA' } },
      { ...method, id: '#other', publicKeyJwk: newSigner().publicKey },
      method,
    ];
    expect(await check({ assertionMethod }, id)).toEqual(signer.publicKey);
    await expect(check({ assertionMethod }, id, newSigner())).rejects.toMatchObject({ reason: 'badSignature' });
    await expect(check({ assertionMethod }, '#account')).rejects.toMatchObject({ code: 'unsupported' });
    await expect(check({ assertionMethod: Array(33).fill(method) }, id)).rejects.toThrow(/more than 32/);
  });
});

describe('documents as found in the wild', () => {
  const bare = { id: `${id}#key-1`, type: 'Ed25519VerificationKey2018' };
  const base58Key = { ...bare, publicKeyBase58: base58.encode(bytes) };

  test.each([
    ['an embedded method', { assertionMethod: [method] }],
    ['a reference to an embedded method', { authentication: [method], assertionMethod: [`${id}#key-1`] }],
    ['publicKeyMultibase', { assertionMethod: [{ ...bare, publicKeyMultibase: signer.multikey }] }],
    [
      'publicKeyMultibase with no codec',
      { assertionMethod: [{ ...bare, publicKeyMultibase: `z${base58.encode(bytes)}` }] },
    ],
    ['publicKeyBase58', { assertionMethod: [base58Key] }],
    ['publicKeyHex', { assertionMethod: [{ ...bare, publicKeyHex: hex.encode(bytes) }] }],
    ['the old publicKey list', { publicKey: [base58Key], assertionMethod: ['#key-1'] }],
    [
      'that list from before assertionMethod',
      { publicKey: [base58Key], authentication: [{ type: 'A', publicKey: bare.id }] },
    ],
    [
      'single values and nulls',
      { verificationMethod: { ...method, controller: null }, assertionMethod: '#key-1', service: null },
    ],
    [
      'nested arrays that refer to the kid of a key',
      {
        verificationMethod: [{ ...method, id, publicKeyJwk: { ...signer.publicKey, kid: bare.id } }],
        assertionMethod: [[bare.id]],
      },
    ],
  ])('%s', async (_, members) => {
    expect(await check(members, `${id}#key-1`)).toMatchObject(signer.publicKey);
  });

  test('the old list gives no assertion key to a document that sorts its keys', async () => {
    await expect(check({ publicKey: [base58Key], keyAgreement: ['#key-1'] }, id)).rejects.toMatchObject({
      reason: 'wrongKey',
    });
  });

  test('endpoints of every shape, and unknown members, read back whole', async () => {
    const endpoints = [
      'https://a.example',
      ['https://a.example', { uri: 'b:c' }],
      { uri: 'wss://a.example', routingKeys: [] },
    ];
    const members = {
      alias: 'a',
      service: endpoints.map((serviceEndpoint) => ({ id: '#s', type: ['T'], serviceEndpoint, more: 1 })),
    };
    expect((await resolverOf(members).resolve(id)).didDocument).toEqual({ id, ...members });
  });

  test.each([
    [
      { verificationMethod: [{ ...method, publicKeyJwk: generatePrivateKey('Ed25519') }] },
      /publicKeyJwk must not hold a private key/,
    ],
  ])('fault %# is named', async (members, cause) => {
    expect(detailOf(await resolverOf(members).resolve(id))).toMatch(cause);
  });
});
