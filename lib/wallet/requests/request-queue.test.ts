import { beforeEach, describe, expect, it, vi } from 'vitest';
import { activity } from '../activity/log.ts';
import { connectedIdentity } from '../sites/connections.ts';
import { disconnectNowOrLater, recordsForSites } from '../sites/deferred-disconnects.ts';
import { QUICK_SECRET, testWallet } from '../wallet.fixture.ts';
import { DENIED } from './outcome.ts';

const CLUB = 'https://club.example';
const SHOP = 'https://shop.example';

let world;
beforeEach(async () => {
  world = await testWallet();
});

const logged = async () => (await (await world.wallet.vault.records()).all(activity)).map(({ value }) => value.kind);
const codeOf = async (...call) => (await (await world.ask(...call)).outcome).failure?.code;

describe('a request takes effect once', () => {
  it('outlives the background, with no second prompt', async () => {
    const { id } = await world.ask(CLUB, 'connect', {});
    world.restart();
    const resumed = await world.ask(CLUB, 'connect', {}, id);
    const { did } = (await resumed.view()).options[0].identity;
    expect(await world.queue.prompts()).toHaveLength(1);
    await Promise.all([world.queue.approve(id, { did }), world.queue.approve(id, { did }), world.queue.deny(id)]);
    expect((await resumed.outcome).result.did).toBe(did);
    expect(await logged()).toEqual(['connected']);
  });

  it.each(['approve', 'deny'])('gives the first answer after a death just behind the commit, on %s', async (verb) => {
    const { did } = await world.connect(CLUB);
    const { id } = await world.ask(CLUB, 'sign', { message: 'hello' });
    vi.spyOn(world.session, 'set').mockRejectedValueOnce(new Error('dead'));
    await expect(world.queue.approve(id, { did })).rejects.toThrow('dead');
    world.restart();
    await world.queue[verb](id, { did });
    expect((await (await world.ask(CLUB, 'sign', { message: 'hello' }, id)).outcome).result.jws).toMatch(/^ey/);
    expect(await logged()).toEqual(['signed', 'connected']);
    expect(await world.queue.prompts()).toEqual([]);
  });

  it('remembers a refusal that the site never heard', async () => {
    const { id } = await world.ask(CLUB, 'connect', {});
    world.restart();
    await world.queue.deny(id);
    expect(await (await world.ask(CLUB, 'connect', {}, id)).outcome).toEqual({ failure: DENIED });
  });
});

describe('a prompt ends', () => {
  it('after ten minutes, even if approved then', async () => {
    const call = await world.ask(CLUB, 'connect', {});
    const { identity } = (await call.view()).options[0];
    world.clock.time += 10 * 60_000;
    await world.queue.approve(call.id, identity);
    expect(await call.outcome).toEqual({ failure: DENIED });
  });

  it('when its page goes, or does not come back', async () => {
    const call = await world.ask(CLUB, 'connect', {});
    call.leave();
    await call.outcome;
    await world.ask(SHOP, 'connect', {});
    expect(await world.queue.prompts()).toMatchObject([{ origin: SHOP }]);
    world.restart();
    await world.queue.dropOrphans();
    expect(await world.queue.prompts()).toEqual([]);
  });
});

describe('limits', () => {
  it('allows one prompt to an origin, and serves another', async () => {
    await world.ask(CLUB, 'connect', {});
    expect(await codeOf(CLUB, 'connect', {})).toBe('busy');
    expect((await world.connect(SHOP)).did).toMatch(/^did:jwk:/);
  });

  it.each([
    [15_000, 1],
    [15_001, 0],
  ])('pauses after three refusals %i ms apart: %i', async (gap, paused) => {
    for (let refusal = 0; refusal < 3; refusal++) {
      world.clock.time += gap;
      await world.queue.deny((await world.ask(CLUB, 'connect', {})).id);
    }
    world.restart();
    world.clock.time += 59_999;
    await world.ask(CLUB, 'connect', {});
    expect(await world.queue.prompts()).toHaveLength(1 - paused);
    world.clock.time += 1;
    await world.ask(CLUB, 'connect', {});
    expect(await world.queue.prompts()).toHaveLength(1);
  });

  it('keeps room for small requests beside large ones', async () => {
    const large = { reason: 'x'.repeat(3_500_000) };
    await world.ask('https://a.example', 'connect', large);
    expect(await codeOf('https://b.example', 'connect', large)).toBe('busy');
    expect((await world.connect(SHOP)).did).toMatch(/^did:jwk:/);
  });
});

it.each([
  ['ASCII', 'x'],
  ['Latin-1', 'é'],
  ['Chinese', '語'],
  ['mostly ASCII', `${'x'.repeat(99)}€`],
])('leaves the session room for unlocking under requests in %s', async (_, text) => {
  await world.wallet.vault.lock();
  for (const [index, length] of [1_300_000, 1_300_000, 1_300_000, 1_300_000, ...Array(96).fill(32_000)].entries()) {
    await world.ask(`https://${index}.example`, 'connect', { reason: ''.padEnd(length, text) });
  }
  const stored = [...world.session.items.values()];
  const total = (bytesOf) => stored.reduce((sum, item) => sum + bytesOf(item), 0);
  const inChrome = total((item) => Buffer.byteLength(item));
  const inFirefox = total((item) => item.length * (/[\u0100-\uffff]/.test(item) ? 2 : 1));
  expect(Math.max(inChrome, inFirefox)).toBeGreaterThan(5 * 2 ** 20);
  expect(Math.max(inChrome, inFirefox)).toBeLessThan(9.1 * 2 ** 20);
});

describe('connections', () => {
  it("gives each site its own identity, and never offers it another site's", async () => {
    const { did } = await world.connect(CLUB);
    const call = await world.ask(SHOP, 'connect', {});
    expect((await call.view()).options).toMatchObject([{ scope: 'new', identity: { derivedFor: { origin: SHOP } } }]);
    await expect(world.queue.approve(call.id, { did })).rejects.toThrow('not on offer');
  });

  it('learns only on unlocking that a site is not connected', async () => {
    await world.wallet.vault.lock();
    const call = await world.ask(CLUB, 'sign', { message: 'hello' });
    await world.wallet.vault.unlock(QUICK_SECRET);
    expect(await call.view()).toBeUndefined();
    expect((await call.outcome).failure.code).toBe('notConnected');
  });

  it('honours a disconnection made while locked', async () => {
    await world.connect(CLUB);
    await world.wallet.vault.lock();
    await disconnectNowOrLater(world.wallet, CLUB);
    await world.wallet.vault.unlock(QUICK_SECRET);
    expect(await connectedIdentity(await recordsForSites(world.wallet), CLUB)).toBeUndefined();
  });

  it('hands out no DID whose key it could not save', async () => {
    const call = await world.ask(CLUB, 'connect', {});
    const { identity } = (await call.view()).options[0];
    const full = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(() => {
      throw new DOMException('', 'QuotaExceededError');
    });
    await expect(world.queue.approve(call.id, identity)).rejects.toMatchObject({ reason: 'storageFull' });
    full.mockRestore();
    await world.queue.deny(call.id);
    expect(await call.outcome).toEqual({ failure: DENIED });
  });
});
