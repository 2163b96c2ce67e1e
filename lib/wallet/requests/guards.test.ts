import { describe, expect, it } from 'vitest';
import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { utf8 } from '../../common/bytes.ts';
import { encryptToDid } from '../../credentials/did-jwe.ts';
import { decodeJwt } from '../../crypto/jwt.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { put } from '../../vault/collection.ts';
import { activity } from '../activity/log.ts';
import { cardIdOf } from '../cards/stored.ts';
import { identityWallet, SITE } from '../identities/identity.fixture.ts';
import { identities } from '../identities/stored.ts';

// What must stop a signature or a release, whatever a screen approves.

const SHOP = 'https://shop.example';

const logged = async (world) =>
  (await (await world.wallet.vault.records()).all(activity)).map(({ value }) => value.kind);

async function deactivate(world, did) {
  const records = await world.wallet.vault.records();
  await records.commit([put(identities, did, { ...(await records.get(identities, did)), deactivated: true })]);
}

async function encrypted(world, did, bytes = utf8('Hello')) {
  return { jwe: await encryptToDid(bytes, did, await world.wallet.network.forSite(SITE)) };
}

async function connectedWallet() {
  const world = await identityWallet();
  return { world, did: (await world.connect(SITE, { methods: ['key'] })).did };
}

describe.each([
  ['sign', () => ({ message: 'I agree' })],
  ['issue', () => ({ type: 'Reference', subject: 'did:example:friend', claims: { skill: 'Rowing' } })],
  ['decrypt', encrypted],
])('%s', (kind, paramsFor) => {
  async function waiting() {
    const { world, did } = await connectedWallet();
    return { world, did, call: await world.ask(SITE, kind, await paramsFor(world, did)) };
  }

  it('acts as no other identity than the approval names', async () => {
    const { world, call } = await waiting();
    await expect(world.queue.approve(call.id, { did: 'did:example:shown' })).rejects.toMatchObject({
      reason: 'identityChanged',
    });
    await expect(world.queue.approve(call.id, {})).rejects.toThrow('choice.did');
    expect(await logged(world)).toEqual(['connected']);
  });

  it.each([
    ['disconnected', (world) => world.call('sites.disconnect', { origin: SITE })],
    ['left with a deactivated identity', deactivate],
  ])('ends where the site is %s meanwhile', async (_, change) => {
    const { world, did, call } = await waiting();
    await change(world, did);
    await world.queue.approve(call.id, { did });
    expect(await call.outcome).toMatchObject({ failure: { code: 'notConnected' } });
  });

  it('does nothing while the wallet is locked', async () => {
    const { world, did, call } = await waiting();
    await world.wallet.vault.lock();
    await expect(world.queue.approve(call.id, { did })).rejects.toMatchObject({ reason: 'locked' });
  });
});

it('signs nothing once the person has given the site another identity', async () => {
  const { world, did } = await connectedWallet();
  const call = await world.ask(SITE, 'sign', { message: 'I agree' });
  await world.call('identities.switch', { origin: SITE, did: await world.create('jwk') });
  await expect(world.queue.approve(call.id, { did })).rejects.toMatchObject({ reason: 'identityChanged' });
});

it('asks nobody to sign what is no text, or to open a message for someone else', async () => {
  const { world } = await connectedWallet();
  const { did: other } = await world.connect(SHOP, { methods: ['key'] });
  await world.ask(SITE, 'sign', { message: '\ud800' });
  await world.ask(SITE, 'decrypt', await encrypted(world, other));
  expect(await world.queue.prompts()).toEqual([]);
});

it('gives out no decrypted bytes that could not be shown as text', async () => {
  const { world, did } = await connectedWallet();
  const call = await world.ask(SITE, 'decrypt', await encrypted(world, did, Uint8Array.of(0xff)));
  await expect(world.queue.approve(call.id, { did })).rejects.toThrow('UTF-8');
});

describe('connecting', () => {
  it('asks again where the site no longer takes the method of its identity', async () => {
    const { world } = await connectedWallet();
    await world.ask(SITE, 'connect', { methods: ['jwk'], challenge: 'c' });
    expect(await world.queue.prompts()).toHaveLength(1);
  });

  it.each([
    ["another site's identity", async (world) => (await world.connect(SHOP)).did],
    ['one of a method that the site does not take', (world) => world.create('key')],
  ])('refuses %s', async (_, choose) => {
    const world = await identityWallet();
    await expect(world.connectAs(await choose(world), SITE, { methods: ['jwk'] })).rejects.toThrow('not on offer');
  });
});

describe('sharing', () => {
  const descriptor = (id, ...fields) => ({ id, constraints: { fields } });
  const definitionOf = (...input_descriptors) => ({ id: 'definition', input_descriptors });
  const tier = descriptor('tier', { path: ['$.credentialSubject.tier'] });
  const ask = (world, presentationDefinition) => world.ask(SHOP, 'share', { presentationDefinition, challenge: 'c' });

  async function holding(issue = (issuer, did) => issuer.issue({ subject: did })) {
    const { world, did } = await connectedWallet();
    const token = await issue(await StatusIssuer.create(SITE), did);
    await world.approve(SITE, 'save', { credentials: [token] });
    return { world, did, token };
  }

  it('neither offers nor signs for a holder that has been deactivated', async () => {
    const { world, did } = await holding();
    const call = await ask(world, definitionOf(tier));
    const { defaults: selections } = await call.view();
    await deactivate(world, did);
    await expect(world.queue.approve(call.id, { selections })).rejects.toMatchObject({ reason: 'notOffered' });
    expect(await call.view()).toMatchObject({ defaults: [], queries: [{ offers: [] }] });
  });

  it('sends no credential that has been deleted since it was shown', async () => {
    const { world, token } = await holding();
    const call = await ask(world, definitionOf(tier));
    const { defaults: selections } = await call.view();
    await world.call('credentials.delete', { id: cardIdOf(token) });
    await expect(world.queue.approve(call.id, { selections })).rejects.toMatchObject({ reason: 'notOffered' });
  });

  it.each([
    ['ruleNotMet', ([first]) => [first]],
    ['tooMany', (all) => [...all, ...all]],
    ['nothingChosen', () => []],
  ])('refuses a choice as %s', async (reason, choose) => {
    const { world } = await holding();
    const call = await ask(world, definitionOf(tier, { ...tier, id: 'again' }));
    const selections = choose((await call.view()).defaults);
    await expect(world.queue.approve(call.id, { selections })).rejects.toMatchObject({ reason });
    expect(await logged(world)).not.toContain('shared');
  });

  it('never chooses an expired credential for the person', async () => {
    const expirationDate = new Date(Date.now() + 60_000).toISOString();
    const { world } = await holding((issuer) => issuer.issue({ expirationDate }));
    world.clock.time += 3_600_000;
    expect(await (await ask(world, definitionOf(tier))).view()).toMatchObject({
      defaults: [],
      queries: [{ offers: [{}] }],
    });
  });

  it('names no signer for an SD-JWT that goes unsigned', async () => {
    const { world } = await holding(async ({ did }) =>
      issueSdJwtVc({ issuer: did.uri, signer: await did.getSigner(), vct: 'card', claims: { tier: 'Gold' } }),
    );
    const view = await (await ask(world, definitionOf(descriptor('tier', { path: ['$.tier'] })))).view();
    expect(view.defaults).toMatchObject([{ signer: undefined }]);
  });

  it("answers a link with the recipient's identity, never with that of the page that it was on", async () => {
    const { world } = await holding((issuer) => issuer.issue());
    const posted = [];
    world.hosts[SHOP] = async (request) => Response.json({ taken: posted.push(await request.text()) });
    const parameters = new URLSearchParams({
      client_id: `redirect_uri:${SHOP}/answer`,
      response_type: 'vp_token',
      response_mode: 'direct_post',
      nonce: 'nonce',
      presentation_definition: JSON.stringify(definitionOf(tier)),
    });
    const choose = ({ sharing }) => ({ selections: sharing.defaults, attempts: 0 });
    await world.approve(SITE, 'linkRequest', `openid4vp://?${parameters}`, choose);
    const { claims } = decodeJwt(new URLSearchParams(posted[0]).get('vp_token'));
    expect(claims.iss).toBe((await world.connect(SHOP)).did);
  });
});
