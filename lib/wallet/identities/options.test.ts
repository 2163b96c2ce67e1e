import { VerifiableCredential } from '@web5/credentials';
import { DidJwk } from '@web5/dids';
import { describe, expect, test } from 'vitest';
import { generatePrivateKey } from '../../crypto/curves.ts';
import { didJwkDocument, didJwkOf } from '../../dids/methods/jwk.ts';
import { didKeyDocument, didKeyOf } from '../../dids/methods/key.ts';
import { generatePhrase, savePhrase } from '../recovery/phrases.ts';
import { siteIdentityOf } from '../sharing/presenter.ts';
import { identityWallet, SITE } from './identity.fixture.ts';

const SHOP = 'https://shop.example';
const outline = (options) => options.map(({ scope, identity }) => [scope, identity.derivedFor?.counter]);

describe('the choice for a site', () => {
  test("never holds another site's identity, and one that works comes before one that does not", async () => {
    const world = await identityWallet();
    const { did: shops } = await world.connect(SHOP);
    const [published, unhosted] = [await world.create('dht'), await world.create('web')];
    const options = await world.offered();
    expect(options.map(({ scope }) => scope)).toEqual(['new', 'shared', 'shared']);
    expect(options.slice(1).map(({ identity }) => identity.did)).toEqual([published, unhosted]);
    await expect(world.connectAs(shops)).rejects.toThrow('not on offer');
  });

  test('that accepts only a kind which the person lacks fills once there is one', async () => {
    const world = await identityWallet();
    const asking = await world.ask(SITE, 'connect', { methods: ['did:ion'] });
    expect(await asking.view()).toMatchObject({ methods: ['ion'], options: [] });
    const did = await world.create('ion');
    expect((await asking.view()).options).toMatchObject([{ identity: { did } }]);
  });

  test('can be changed while it is connected, keeping to the method that it took', async () => {
    const world = await identityWallet();
    await expect(world.call('identities.options.list', { origin: SITE })).rejects.toMatchObject({
      code: 'notConnected',
    });
    await world.connect(SITE, { methods: ['key'] });
    const options = await world.call('identities.options.list', { origin: SITE });
    expect(outline(options)).toEqual([
      ['site', 0],
      ['new', 1],
    ]);
    const { did } = options[1].identity;
    await world.call('identities.switch', { origin: SITE, did });
    expect(did).toMatch(/^did:key:/);
    expect(await world.connect(SITE, { challenge: 'c' })).toMatchObject({ did, proof: expect.any(String) });
  });
});

describe('deleting', () => {
  test('says first what depends on the identity, and leaves its credentials', async () => {
    const world = await identityWallet();
    const did = await world.create('dht');
    const issuer = await DidJwk.create();
    for (const subject of [did, (await world.connect('https://other.example')).did]) {
      const card = await VerifiableCredential.create({ type: 'Card', issuer: issuer.uri, subject, data: {} });
      world.clock.time = Date.now();
      await world.approve(SITE, 'save', { credentials: [await card.sign({ did: issuer })] });
    }
    await world.connectAs(did, SITE);
    await world.connectAs(did, SHOP);
    expect(await world.call('identities.dependents.get', { did })).toMatchObject({
      credentials: [{ types: ['VerifiableCredential', 'Card'] }],
      credentialCount: 1,
      sites: [SHOP, SITE],
      phraseBringsItBack: false,
      staysPublic: true,
    });
    await world.call('identities.delete', { did });
    expect(await Promise.all(['identities', 'keys', 'sites', 'credentials'].map(world.count))).toEqual([1, 1, 1, 2]);
  });

  test.each(['webvh', 'ion'])('removes the update keys and the retired keys of a did:%s', async (method) => {
    const world = await identityWallet();
    const did = await world.create(method);
    await world.edit(did, { kind: 'rotateKey', id: (await world.details(did)).keys[0].id });
    expect(await world.count('keys')).toBe(6);
    await world.call('identities.delete', { did });
    expect(await world.count('keys')).toBe(0);
  });

  test('keeps a key that another identity uses', async () => {
    const world = await identityWallet();
    const key = generatePrivateKey('Ed25519');
    const documents = [didKeyDocument(didKeyOf(key)), didJwkDocument(didJwkOf(key))];
    const texts = documents.map((document) =>
      JSON.stringify({ uri: document.id, document, metadata: {}, privateKeys: [key] }),
    );
    await world.call('identities.import', { texts });
    await world.call('identities.delete', { did: documents[0].id });
    expect(await world.count('keys')).toBe(1);
    expect(await world.connectAs(documents[1].id, SITE, { challenge: 'c' })).toHaveProperty('proof');
  });

  test('a site identity never offers it as new, and the phrase brings it back', async () => {
    const world = await identityWallet();
    const { did } = await world.connect(SITE);
    expect(await world.call('identities.dependents.get', { did })).toMatchObject({
      phraseBringsItBack: true,
      staysPublic: false,
    });
    await world.call('identities.delete', { did });
    const options = await world.offered();
    expect(outline(options)).toEqual([
      ['new', 1],
      ['deleted', 0],
    ]);
    const presenter = await siteIdentityOf(await world.wallet.vault.records(), SITE, 0);
    expect(presenter.identity.did).toBe(options[0].identity.did);

    expect(await world.connectAs(did, SITE, { challenge: 'c' })).toHaveProperty('proof');
    expect(outline(await world.call('identities.options.list', { origin: SITE }))).toEqual([
      ['site', 0],
      ['new', 1],
    ]);
  });

  test('does not promise that the phrase brings back what another phrase gave', async () => {
    const world = await identityWallet();
    const { did } = await world.connect(SITE);
    await (await world.wallet.vault.records()).commit([savePhrase(generatePhrase(), true)]);
    expect((await world.call('identities.dependents.get', { did })).phraseBringsItBack).toBe(false);
  });
});
