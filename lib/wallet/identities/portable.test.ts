import { BearerDid, DidDht, DidIon, DidJwk, DidKey } from '@web5/dids';
import { describe, expect, test, vi } from 'vitest';
import { DISGUISES } from '../../common/text-input.fixture.ts';
import { createIonNode } from '../../dids/methods/ion/node.fixture.ts';
import { serve } from '../../dids/registrar/registrar.fixture.ts';
import { Database } from '../../vault/database.ts';
import { identityWallet, SITE } from './identity.fixture.ts';
import { readIdentities } from './portable.ts';
import { republish } from './republish.ts';

const [theirs, other] = await Promise.all([DidJwk, DidKey].map(async (method) => (await method.create()).export()));
const json = (value) => JSON.stringify(value, null, 2);
const didsIn = (...inputs) => readIdentities(inputs).map(({ registration }) => registration.document.id);

/** The password's check has a test of its own, and costs a second. */
function exported(world, did) {
  vi.spyOn(world.wallet.vault, 'confirm').mockResolvedValue();
  return world.call('identities.export', { did, password: '' });
}

describe('reading', () => {
  test.each(DISGUISES)('a PortableDid %s', (_, disguise) => {
    expect(readIdentities([disguise(json(theirs))])).toEqual(readIdentities([json(theirs)]));
  });

  test.each([
    ['an array', json([theirs, other])],
    ['one after another', `${json(theirs)}\n\n${json(other)}`],
    ['a wrapper', json({ identities: [{ portableDid: theirs }, { did: other }] })],
    ['a repetition', json([theirs, other, theirs])],
  ])('several in %s', (_, text) => {
    expect(didsIn(text)).toEqual([theirs.uri, other.uri]);
  });

  test('the name in a PortableIdentity', () => {
    expect(readIdentities([json({ portableDid: theirs, metadata: { name: 'Work' } })])[0].label).toBe('Work');
  });

  const at = (uri, more) => ({ ...theirs, uri, document: { ...theirs.document, id: uri, ...more } });
  test.each([
    ['holds no private keys', theirs.document],
    ['holds no private keys', { ...theirs, privateKeys: undefined }],
    ['None of portableDid.privateKeys', { ...theirs, privateKeys: other.privateKeys }],
    ['not a PortableDid', { credential: 'a.b.c' }],
    ['not a PortableDid', []],
    ['older format', { did: theirs.uri, document: theirs.document, keySet: {} }],
    ['method "example"', at('did:example:1')],
    ['two different versions', [at('did:web:example.com'), at('did:web:example.com', { alias: 'Me' })]],
    ['At most 100', Array(101).fill(theirs)],
  ])('what is wrong says "%s", and imports nothing', async (cause, value) => {
    const world = await identityWallet();
    await expect(world.call('identities.import', { texts: [json(other), json(value)] })).rejects.toThrow(cause);
    expect([await world.count('identities'), await world.count('keys')]).toEqual([0, 0]);
  });
});

test('an export needs the password', async () => {
  const world = await identityWallet();
  const did = await world.create('jwk');
  await expect(world.call('identities.export', { did, password: 'guess' })).rejects.toMatchObject({
    reason: 'wrongPassword',
  });
});

test.each([
  ['jwk', DidJwk],
  ['key', DidKey],
  ['web', BearerDid],
  ['webvh', BearerDid],
  ['dht', DidDht],
  ['ion', DidIon],
])('@web5/dids signs with an exported did:%s', async (method, peer) => {
  const world = await identityWallet();
  const did = await world.create(method);
  const signer = await (await peer.import({ portableDid: await exported(world, did) })).getSigner();
  const data = new Uint8Array([1]);
  expect(await signer.verify({ data, signature: await signer.sign({ data }) })).toBe(true);
  expect(signer.keyId.split('#')[1]).toBe((await world.details(did)).keys[0].id.split('#')[1]);
});

test.each([
  ['jwk', () => DidJwk.create({ options: { algorithm: 'secp256k1' } })],
  ['key', () => DidKey.create()],
  ['dht', () => DidDht.create({ options: { publish: false } })],
  ['ion', async () => DidIon.create({ options: { publish: false, gatewayUri: await serve(createIonNode().handle) } })],
])('a did:%s from @web5/dids signs in', async (_, create) => {
  const [world, made] = [await identityWallet(), await create()];
  await world.call('identities.import', { texts: [json(await made.export())] });
  const { proof } = await world.connectAs(made.uri, SITE, { challenge: 'c' });
  const [header, payload, signature] = proof.split('.');
  const data = new TextEncoder().encode(`${header}.${payload}`);
  const signer = await made.getSigner();
  expect(await signer.verify({ data, signature: new Uint8Array(Buffer.from(signature, 'base64url')) })).toBe(true);
});

test('an imported did:dht that no relay has is signed anew only when the person asks', async () => {
  const [world, made] = [await identityWallet(), await DidDht.create({ options: { publish: false } })];
  await world.call('identities.import', { texts: [json(await made.export())] });
  await republish(world.wallet);
  expect((await world.details(made.uri)).problem.reason).toBe('notSigned');
  await world.call('identities.publish', { did: made.uri });
  expect((await world.resolve(made.uri)).didDocument.id).toBe(made.uri);
});

test('a did:webvh moves to another wallet with its name and can be changed there; an old export sets nothing back', async () => {
  const first = await identityWallet();
  const did = await first.create('webvh', { label: 'Work' });
  const texts = [json(await exported(first, did))];
  const world = await identityWallet();
  expect(await world.call('identities.import', { texts })).toMatchObject([
    { isNew: true, identity: { label: 'Work' } },
  ]);
  await world.edit(did, { kind: 'names', alias: 'Me', alsoKnownAs: [] });
  expect(await world.call('identities.import', { texts })).toMatchObject([{ isNew: false }]);
  await world.host(did);
  expect((await world.resolve(did)).didDocument.alias).toBe('Me');
});

test('importing an identity again mends its damaged keys', async () => {
  const world = await identityWallet();
  const did = await world.create('dht');
  const texts = [json(await exported(world, did))];
  await new Database().write(async (transaction) => {
    const records = transaction.objectStore('records');
    for (const record of await records.getAll(IDBKeyRange.bound(['keys'], ['keys', []]))) {
      record.sealed[20] ^= 1;
      await records.put(record);
    }
  });
  await expect(exported(world, did)).rejects.toMatchObject({ reason: 'keyNotFound' });
  expect(await world.call('identities.import', { texts })).toMatchObject([{ isNew: false }]);
  expect([json(await exported(world, did))]).toEqual(texts);
});

test("a site's own identity can be exported", async () => {
  const world = await identityWallet();
  const { did } = await world.connect(SITE);
  expect((await DidJwk.import({ portableDid: await exported(world, did) })).uri).toBe(did);
});
