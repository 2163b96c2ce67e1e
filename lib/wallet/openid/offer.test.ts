import { describe, expect, it, vi } from 'vitest';
import { createOpenidIssuer } from '../../../e2e/peers/openid-issuer.ts';
import { keyUriOf } from '../../crypto/key-manager.ts';
import { credentials } from '../cards/stored.ts';
import { identities } from '../identities/stored.ts';
import { keys } from '../keys.ts';
import { DENIED } from '../requests/outcome.ts';
import { QUICK_SECRET } from '../wallet.fixture.ts';
import { issuances } from './issuances.ts';
import { ISSUER, openidWorld } from './openid.fixture.ts';
import { collectDue, listPending } from './pending.ts';
import { takeVisits } from './visits.ts';

const answerAt = (path, answer) => (request) => (request.url.includes(path) ? answer(request) : undefined);
const down = () => new Response(null, { status: 503 });

async function offered(world, options) {
  return world.ask(ISSUER, 'offer', { offer: (await world.issuer.createOffer(options)).object });
}

describe('an offer', () => {
  it.each([['jwk'], ['did:jwk'], ['did:key']])(
    'gives each credential a key of its own, bound by %s',
    async (method) => {
      const world = await openidWorld({ bindingMethods: [method] });
      await world.takeOffer({ ids: method === 'jwk' ? ['identity'] : ['identity', 'membership'] });
      await world.takeOffer();
      const saved = await world.stored(credentials);
      expect(new Set(saved.map(({ holder }) => holder)).size).toBe(method === 'jwk' ? 2 : 3);
      expect(saved.map(({ keyUri }) => keyUri)).toEqual(await Promise.all((await world.stored(keys)).map(keyUriOf)));
      expect(await world.stored(identities)).toEqual([]);
      expect(await world.stored(issuances)).toEqual([]);
    },
  );

  it('finds the metadata of an issuer with a path in the older place too', async () => {
    const world = await openidWorld({ olderWellKnown: true }, `${ISSUER}/t`);
    await world.takeOffer();
    expect(world.servers.requests.slice(0, 2)).toEqual([
      `${ISSUER}/.well-known/openid-credential-issuer/t`,
      `${ISSUER}/t/.well-known/openid-credential-issuer`,
    ]);
    expect(await world.stored(credentials)).toMatchObject([{ issuerDomain: 'issuer.example/t' }]);
  });

  it('keeps the code from the screen, and spends nothing before the person agrees', async () => {
    const world = await openidWorld();
    const { object } = await world.issuer.createOffer({ txCode: '1234' });
    const call = await world.ask(ISSUER, 'offer', { offer: object });
    expect(JSON.stringify(await call.view())).not.toContain(Object.values(object.grants)[0]['pre-authorized_code']);
    expect(world.servers.requests.filter((url) => !url.includes('/.well-known/'))).toEqual([]);
    await world.queue.approve(call.id, { transactionCode: '0000' });
    expect((await call.view()).failure.reason).toBe('wrongTransactionCode');
    await world.queue.deny(call.id);
    expect(await call.outcome).toEqual({ failure: DENIED });
  });

  it.each([
    ['no offer', {}, 'invalidRequest'],
    ['a number', { offer: 1 }, 'invalidRequest'],
    [
      'a server that is down',
      { offer: { credential_issuer: ISSUER, credential_configuration_ids: ['a'] } },
      'unavailable',
    ],
  ])('refuses %s at once', async (_, params, code) => {
    const world = await openidWorld();
    world.servers.meddle = down;
    expect((await (await world.ask(ISSUER, 'offer', params)).outcome).failure.code).toBe(code);
  });

  it('shows the person why a clicked link failed', async () => {
    const call = await (await openidWorld()).ask(ISSUER, 'offerLink', 'openid-credential-offer://?a=b');
    expect((await call.view()).problem.message).toContain('credential_offer');
  });

  it('has the key stored before it is proved, and goes on with it after a death of the background', async () => {
    const world = await openidWorld();
    const { id } = await offered(world);
    await world.dieAt(`${ISSUER}/credential`, () => world.queue.approve(id, {}));
    const before = await world.stored(keys);
    expect(before).toHaveLength(1);
    await world.queue.approve(id, {});
    expect(await world.stored(keys)).toEqual(before);
    expect(await world.stored(credentials)).toHaveLength(1);
    expect(world.requestsTo('/token')).toBe(1);
  });

  it("does not lose a credential while the issuer's keys cannot be fetched", async () => {
    const world = await openidWorld();
    const call = await offered(world);
    world.servers.meddle = answerAt('jwt-vc-issuer', down);
    await world.queue.approve(call.id, {});
    expect((await call.view()).failure.code).toBe('unavailable');
    world.servers.meddle = () => undefined;
    world.clock.time += 60_000;
    await world.queue.approve(call.id, {});
    expect(await world.stored(credentials)).toHaveLength(1);
    expect(world.requestsTo(`${ISSUER}/credential`)).toBe(1);
  });

  it('tells the site of a credential that fails its checks, and keeps nothing of it', async () => {
    const world = await openidWorld();
    world.servers.meddle = answerAt('/jwks', () => Response.json({ keys: [createOpenidIssuer(ISSUER).publicKey] }));
    const call = await offered(world);
    await world.queue.approve(call.id, {});
    await world.queue.deny(call.id);
    expect((await call.outcome).failure.code).toBe('invalidCredential');
    await vi.waitFor(async () => expect(await world.stored(issuances)).toEqual([]));
    for (const collection of [credentials, identities, keys]) expect(await world.stored(collection)).toEqual([]);
  });

  it('lets a refused sign-in start again', async () => {
    const world = await openidWorld({ dpop: true });
    const call = await offered(world, { signIn: true });
    const signIn = async () => {
      await world.queue.approve(call.id, {});
      const [{ url }] = await takeVisits(world.wallet);
      return (await world.issuer.handle(new Request(url))).headers.get('location');
    };
    await world.queue.approve(call.id, { returnedTo: `${await signIn()}&error=access_denied` });
    expect(await call.view()).toMatchObject({ failure: { code: 'denied' }, signIn: { state: undefined } });
    const returnedTo = await signIn();
    world.restart();
    await world.queue.approve(call.id, { returnedTo });
    expect(await world.stored(credentials)).toHaveLength(1);
  });
});

it('asks by the identifiers that came with the new token, where the first has expired', async () => {
  const world = await openidWorld({ scopes: false });
  const asked = [];
  world.servers.meddle = async (request) => {
    if (request.url.endsWith('/credential')) asked.push((await request.clone().json()).credential_identifier);
    if (!request.url.endsWith('/token') || world.requestsTo('/token') > 1) return undefined;
    const answer = await (await world.issuer.handle(request)).text();
    world.issuer.expireAccessTokens();
    return new Response(answer.replace(/(identity|membership)\/1/g, '$1/0'));
  };
  const call = await offered(world, { ids: ['identity', 'membership'] });
  await world.queue.approve(call.id, {});
  expect(asked).toEqual(['identity/0', 'identity/1', 'membership/1']);
  expect(await world.stored(credentials)).toHaveLength(2);
});

describe('a deferred credential', () => {
  const pending = async (world) => listPending(await world.wallet.vault.records());
  const pollWhenDue = async (world) => {
    world.clock.time = await collectDue(world.wallet);
    return collectDue(world.wallet);
  };

  it('waits through a restart of the browser, an outage and an expired token', async () => {
    const world = await openidWorld({ deferrals: 1, interval: 5 });
    await world.takeOffer();
    expect(await pending(world)).toMatchObject([
      { issuer: ISSUER, credentials: [{ display: { name: 'Identity card' } }] },
    ]);
    expect(await collectDue(world.wallet)).toBe(world.clock.time + 5000);

    await world.wallet.vault.lock();
    world.restart();
    expect(await collectDue(world.wallet)).toBeUndefined();
    expect(world.requestsTo('/deferred')).toBe(0);
    await world.wallet.vault.unlock(QUICK_SECRET);

    world.servers.meddle = answerAt('/deferred', down);
    expect(await pollWhenDue(world)).toBeGreaterThan(world.clock.time);
    world.servers.meddle = () => undefined;
    world.issuer.expireAccessTokens();
    expect(await pollWhenDue(world)).toBeUndefined();
    expect(await world.stored(credentials)).toMatchObject([{ origin: ISSUER, display: { name: 'Identity card' } }]);
    expect(await world.stored(issuances)).toEqual([]);
  });

  it("shows the issuer's refusal of one, and still collects the other", async () => {
    const world = await openidWorld({ deferrals: 2 });
    await world.takeOffer({ ids: ['identity', 'membership'] });
    world.servers.meddle = vi
      .fn()
      .mockReturnValueOnce(Response.json({ error: 'credential_request_denied' }, { status: 400 }));
    await pollWhenDue(world);
    expect(await pending(world)).toMatchObject([{ credentials: [{ display: { name: 'Membership' } }] }]);
    expect(await pollWhenDue(world)).toBeUndefined();
    expect(await world.stored(credentials)).toMatchObject([{ display: { name: 'Membership' } }]);
    expect((await pending(world))[0].failure.message).toContain('credential_request_denied');
  });
});
