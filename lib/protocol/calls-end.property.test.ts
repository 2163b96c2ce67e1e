import fc from 'fast-check';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { shareOfRuns } from '../../e2e/support/share-of-runs.ts';
import { LIMITS } from '../common/limits.ts';
import { issueSdJwtVc } from '../formats/sd-jwt/issue.ts';
import { newSigner } from '../formats/sd-jwt/sd-jwt.fixture.ts';
import { ISSUER, openidWorld, VERIFIER } from '../wallet/openid/openid.fixture.ts';
import { REQUEST_KINDS } from '../wallet/requests/kinds.ts';
import { DENIED } from '../wallet/requests/outcome.ts';
import { callFromPage } from './page.fixture.ts';
import { answerScreen } from './screen-server.ts';

const SITE = 'https://site.example';
const STEP_MS = 1000;
const never = () => new Promise(() => undefined);
const after = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

const SERVERS = {
  silent: never,
  stalls: () => new Response(new ReadableStream({ pull: never })),
  drips: () =>
    new Response(new ReadableStream({ pull: (body) => after(3000).then(() => body.enqueue(Uint8Array.of(32))) })),
  redirects: ({ url }) => after(4000).then(() => Response.redirect(`${url}/on`)),
  slow: () => after(LIMITS.networkTimeoutMs - 2 * STEP_MS),
  prompt: () => undefined,
};

const card = await issueSdJwtVc({ issuer: ISSUER, signer: await newSigner(), vct: 'card', claims: { a: 1 } });
const CALLS = {
  'did.resolve': () => 'did:web:issuer.example',
  'did.dereference': () => 'did:webvh:QmfGEUAcMpzo25kF2Rhn8L5FAXysfGnkzjwdKoNPi615XQ:issuer.example#key',
  'vc.store': () => ({ credentials: [card] }),
  'vc.acceptOffer': async ({ issuer }) => ({ offer: (await issuer.createOffer({ byReference: true })).link }),
  'openid4vp:': async ({ verifier }) => (await verifier.createLink({ signed: 'x509_hash', byReference: true })).link,
  sign: () => ({ message: 'hello' }),
};

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

async function worldOnFakeClock() {
  const world = await openidWorld();
  Object.defineProperty(world.clock, 'time', { get: Date.now });
  await world.connect(SITE);
  return world;
}

/** Storage and WebCrypto take turns of the real event loop, so they get some in each second of the fake clock. */
async function passUntil(isOver, ms) {
  for (let passed = 0; passed <= ms && !isOver(); passed += STEP_MS) {
    for (let turn = 0; turn < 30; turn++) await new Promise(setImmediate);
    await vi.advanceTimersByTimeAsync(STEP_MS);
  }
}

function watched(promise) {
  const state = { ended: false };
  promise.then((value) => Object.assign(state, { ended: true, value }));
  return state;
}

const fromScreen = (world, call, input) =>
  watched(answerScreen({ call, input }, { url: 'extension:/consent.html' }, 'extension:/', world));

it('ends every call, or puts it before the person, in the stated time, whatever its servers do', async () => {
  const methods = fc.array(fc.constantFrom(...Object.keys(CALLS)), { minLength: 1, maxLength: 16, size: 'max' });
  const servers = fc.array(fc.constantFrom(...Object.keys(SERVERS)), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(methods, servers, async (methods, servers) => {
      const world = await worldOnFakeClock();
      let asked = 0;
      world.servers.meddle = (request) => SERVERS[servers[asked++ % servers.length]](request);
      const params = await Promise.all(methods.map((method) => CALLS[method](world)));
      const calls = methods.map((method, at) => watched(callFromPage(world, SITE, method, params[at]).reply));
      const open = () => calls.filter(({ ended }) => !ended).length;

      await passUntil(() => open() === 0, LIMITS.callMs);
      const prompts = await world.queue.prompts();
      expect(open()).toBeLessThanOrEqual(prompts.length);

      for (const { id } of prompts) {
        const press = fromScreen(world, 'requests.approve', { id, choice: {} });
        await passUntil(() => press.ended, LIMITS.screenCallMs);
        expect(press.ended).toBe(true);
      }
      vi.setSystemTime(Date.now() + LIMITS.promptLifetimeMs);
      await world.queue.expire();
      await passUntil(() => open() === 0, STEP_MS);
      expect(open()).toBe(0);
      vi.clearAllTimers();
    }),
    // Each run is a wallet and many calls.
    shareOfRuns(1 / 8, 25),
  );
});

it('opens no prompt for a call that has had its error', async () => {
  const world = await worldOnFakeClock();
  vi.spyOn(REQUEST_KINDS.save, 'parse').mockImplementation(() => after(LIMITS.callMs + 5000).then(() => []));
  const call = watched(callFromPage(world, SITE, 'vc.store', {}).reply);
  await passUntil(() => false, 2 * LIMITS.callMs);
  expect(call.value).toMatchObject({ failure: { code: 'unavailable' } });
  expect(await world.queue.prompts()).toEqual([]);
});

it('lets the person deny after an approval that overran, which then sends nothing', async () => {
  const world = await worldOnFakeClock();
  vi.spyOn(REQUEST_KINDS.save, 'parse').mockReturnValue([]);
  const perform = vi.spyOn(REQUEST_KINDS.save, 'perform').mockImplementation(async (_request, _choice, { network }) => {
    await after(LIMITS.callMs + 5000);
    await network.http(VERIFIER, { method: 'POST', maxBytes: 1 });
  });
  const call = await world.ask(SITE, 'save', {});
  const press = fromScreen(world, 'requests.approve', { id: call.id, choice: {} });
  while (perform.mock.calls.length === 0) await new Promise(setImmediate);
  await passUntil(() => false, LIMITS.callMs);
  expect(press.value).toMatchObject({ failure: { reason: 'overdue' } });
  await world.queue.deny(call.id);
  expect(await call.outcome).toEqual({ failure: DENIED });
  await passUntil(() => false, 10_000);
  expect(world.servers.requests).toEqual([]);
});

it('ends a screen’s call when the storage never answers', async () => {
  const world = await worldOnFakeClock();
  vi.spyOn(world.wallet.database, 'read').mockImplementation(never);
  const call = fromScreen(world, 'vault.status', {});
  await vi.advanceTimersByTimeAsync(LIMITS.screenCallMs);
  expect(call.value).toMatchObject({ failure: { reason: 'overdue' } });
});

it.each(['did.resolve', 'vc.store'])('does not begin %s again once its time is over', async (method) => {
  const world = await worldOnFakeClock();
  const { reply } = callFromPage(world, SITE, method, CALLS[method](), LIMITS.callMs);
  expect(await reply).toMatchObject({ failure: { code: 'unavailable' } });
  expect(world.servers.requests).toEqual([]);
});
