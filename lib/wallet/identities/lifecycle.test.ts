import { describe, expect, test } from 'vitest';
import { verifySignInProof } from '../../credentials/sign-in.ts';
import { methodsFor } from '../../dids/document.ts';
import { createIonNode } from '../../dids/methods/ion/node.fixture.ts';
import { identityWallet, RELAY, SITE } from './identity.fixture.ts';
import { republish } from './republish.ts';

const SERVICE = { id: 'home', type: 'LinkedDomains', serviceEndpoint: 'https://example.com/' };

async function signIn(world, did) {
  const { proof } = await world.connectAs(did, SITE, { challenge: 'challenge' });
  const network = await world.wallet.network.forSite(SITE);
  await verifySignInProof(proof, { origin: SITE, challenge: 'challenge' }, network);
  return JSON.parse(Buffer.from(proof.split('.')[0], 'base64url'));
}

describe.each(['jwk', 'key', 'web', 'webvh', 'dht', 'ion'])('did:%s', (method) => {
  test.each(['Ed25519', 'P-256', 'secp256k1'])('with a %s key signs in after a restart', async (keyType) => {
    const world = await identityWallet();
    const did = await world.create(method, { keyType, label: ' Work ' });
    await world.host(did);
    world.restart();
    const details = await world.details(did);
    expect(details).toMatchObject({ method, label: 'Work', publication: 'ready', problem: undefined });
    expect(details.keys.map((key) => key.keyType)).toContain(keyType);
    expect(JSON.stringify(details)).not.toContain('"d"');
    expect((await signIn(world, did)).kid).toContain(`${did}#`);
  });
});

describe.each(['web', 'webvh', 'dht', 'ion'])('a change to a did:%s', (method) => {
  test("reaches a site that had cached it, and the wallet's copy agrees", async () => {
    const world = await identityWallet();
    const did = await world.create(method, { keyType: 'P-256' });
    await world.host(did);
    const change = async (edit) => {
      await world.resolve(did);
      await world.edit(did, edit);
      await world.host(did);
      const { didDocument } = await world.resolve(did);
      const { document } = await world.details(did);
      expect(methodsFor(didDocument, 'authentication')).toEqual(methodsFor(document, 'authentication'));
      return didDocument;
    };
    const linksAfter = async (edit) =>
      ((await change(edit)).service ?? [])
        .filter(({ type }) => type === SERVICE.type)
        .map(({ id }) => id.split('#')[1]);
    expect(await linksAfter({ kind: 'saveService', service: SERVICE })).toEqual(['home']);
    expect(await linksAfter({ kind: 'saveService', service: { ...SERVICE, id: 'blog' }, replaces: '#home' })).toEqual([
      'blog',
    ]);
    expect(await linksAfter({ kind: 'removeService', id: '#blog' })).toEqual([]);

    const old = (await world.details(did)).keys.find((key) => !key.permanent && key.purposes.length > 1);
    expect(JSON.stringify(await change({ kind: 'rotateKey', id: old.id }))).not.toContain(old.id.split('#')[1]);
    const added = await change({ kind: 'addKey', use: 'encryption', keyType: 'X25519' });
    expect(added.keyAgreement).toHaveLength(2);
    expect((await signIn(world, did)).kid).not.toBe(old.id);
  });

  test('that deactivates it disconnects its sites and ends its use', async () => {
    const world = await identityWallet();
    const did = await world.create(method);
    await world.host(did);
    await signIn(world, did);
    await world.call('identities.deactivate', { did });
    await world.host(did);
    expect((await world.resolve(did)).didDocumentMetadata.deactivated).toBe(true);
    expect(await world.details(did)).toMatchObject({ frozen: 'deactivated', publication: 'ready' });
    expect(await world.count('sites')).toBe(0);
    expect(await world.offered({ methods: [method] })).toEqual([]);
  });
});

test('a Decentrl identity reads back whole', async () => {
  const world = await identityWallet();
  const mediator = 'did:web:mediator.example';
  const did = await world.create('web', {
    domain: 'example.com/identity/95ef',
    keyType: 'P-256',
    alias: 'Me',
    mediator,
  });
  await world.host(did);
  const { didDocument } = await world.resolve('did:web:example.com:identity:95ef');
  expect(didDocument).toEqual((await world.details(did)).document);
  expect(didDocument).toMatchObject({
    alias: 'Me',
    service: [{ id: `${did}#mediator-client`, type: 'DecentrlMediatorClient', serviceEndpoint: mediator }],
  });
  const [signing, agreeing] = ['authentication', 'keyAgreement'].map(
    (it) => methodsFor(didDocument, it)[0].publicKeyJwk,
  );
  expect([signing.crv, agreeing.crv]).toEqual(['P-256', 'P-256']);
  expect(signing.x).not.toBe(agreeing.x);
});

test('names are set, replaced and cleared', async () => {
  const world = await identityWallet();
  const did = await world.create('web', { alias: 'First' });
  await world.edit(did, { kind: 'names', alias: 'Second', alsoKnownAs: ['https://a.example/', 'did:web:b.example'] });
  await world.edit(did, { kind: 'names', alias: 'Third', alsoKnownAs: ['did:web:b.example'] });
  expect((await world.details(did)).document).toMatchObject({ alias: 'Third', alsoKnownAs: ['did:web:b.example'] });
  await world.edit(did, { kind: 'names', alias: '', alsoKnownAs: [] });
  expect(Object.keys((await world.details(did)).document).filter((name) => name.startsWith('al'))).toEqual([]);
});

test('files count as hosted only while the site has the current ones', async () => {
  const world = await identityWallet();
  const did = await world.create('webvh');
  expect(world.requests).toEqual([]);
  expect(await world.offered({ methods: ['webvh'] })).toMatchObject([{ publication: 'unhosted', scope: 'shared' }]);
  await world.call('identities.publish', { did });
  expect(await world.details(did)).toMatchObject({ publication: 'unhosted', problem: { reason: 'hostFiles' } });
  await world.host(did);
  expect(await world.offered({ methods: ['webvh'] })).toMatchObject([{ publication: 'ready' }]);
  await world.edit(did, { kind: 'saveService', service: SERVICE });
  await world.call('identities.publish', { did });
  expect((await world.details(did)).problem.message).toContain('another version');
  await world.host(did);
  world.files.clear();
  await world.call('identities.publish', { did });
  expect(await world.offered({ methods: ['webvh'] })).toMatchObject([{ publication: 'unhosted' }]);
});

test('keys and state are stored before anything is sent, and a failure is kept and tried again', async () => {
  const world = await identityWallet();
  const storedAtSending = [];
  world.hosts[RELAY] = async () => {
    storedAtSending.push(await world.count('identities'), await world.count('keys'));
    return new Response(null, { status: 503 });
  };
  const did = await world.create('dht');
  expect(storedAtSending).toEqual([1, 2]);
  expect(await world.details(did)).toMatchObject({ publication: 'unpublished', problem: { reason: 'serverError' } });
  world.hosts[RELAY] = world.relay.handle;
  world.restart();
  await republish(world.wallet);
  expect(await world.details(did)).toMatchObject({ publication: 'ready', problem: undefined });
  expect((await world.resolve(did)).didDocument.id).toBe(did);
});

test('a did:ion goes to the ledger only at a step of the person, and is then followed up', async () => {
  const node = createIonNode({ batched: true });
  const world = await identityWallet({ node });
  const { ionNode } = await world.call('settings.get');
  await world.call('settings.change', { ionNode: null });
  const did = await world.create('ion');
  expect(await world.details(did)).toMatchObject({ publication: 'ready', frozen: 'noIonNode', publishable: false });
  await world.call('settings.change', { ionNode });
  await republish(world.wallet, 0);
  expect(world.requests).toEqual([]);

  await world.edit(did, { kind: 'saveService', service: SERVICE });
  expect(await world.details(did)).toMatchObject({ publication: 'unpublished', problem: { reason: 'pending' } });
  for (let batch = 0; batch < 2; batch++) {
    node.anchor();
    await republish(world.wallet);
  }
  expect(await world.details(did)).toMatchObject({ publication: 'ready', problem: undefined });
});

test('changes made at once all take effect', async () => {
  const world = await identityWallet();
  const did = await world.create('webvh');
  await Promise.all(['a', 'b', 'c'].map((id) => world.edit(did, { kind: 'saveService', service: { ...SERVICE, id } })));
  expect((await world.details(did)).document.service).toHaveLength(3);
});

test.each([
  ['alreadyExists', 'web', (world) => world.create('web')],
  ['invalidDomain', 'web', (world) => world.create('web', { domain: 'not a domain' })],
  ['malformed', 'web', (world) => world.create('web', { domain: 'example.org', mediator: 'nobody' })],
  ['notExpressible', 'web', (world) => world.create('ion', { alias: 'Me' })],
  ['immutable', 'jwk', (world, { did }) => world.edit(did, { kind: 'saveService', service: SERVICE })],
  ['lastSigningKey', 'web', (world, { did, keys }) => world.edit(did, { kind: 'removeKey', id: keys[0].id })],
  ['identityKey', 'dht', (world, { did }) => world.edit(did, { kind: 'rotateKey', id: '#0' })],
  ['wrongPurpose', 'web', (world, { did }) => world.edit(did, { kind: 'addKey', use: 'signing', keyType: 'X25519' })],
  [
    'documentTooLarge',
    'dht',
    (world, { did }) => world.edit(did, { kind: 'names', alias: '', alsoKnownAs: [`urn:${'x'.repeat(1000)}`] }),
  ],
])('the refusal %s changes nothing', async (reason, method, attempt) => {
  const world = await identityWallet();
  const before = await world.details(await world.create(method));
  const keyCount = await world.count('keys');
  await expect(attempt(world, before)).rejects.toMatchObject({ reason });
  expect(await world.details(before.did)).toEqual(before);
  expect([await world.count('identities'), await world.count('keys')]).toEqual([1, keyCount]);
});

test('an identity can be renamed, and an empty name is none', async () => {
  const world = await identityWallet();
  const did = await world.create('key', { label: 'Work' });
  await world.call('identities.rename', { did, label: ' Home ' });
  expect((await world.details(did)).label).toBe('Home');
  await world.call('identities.rename', { did, label: '' });
  expect((await world.details(did)).label).toBeUndefined();
});
