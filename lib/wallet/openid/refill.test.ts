import { afterEach, describe, expect, it, vi } from 'vitest';
import { patch } from '../../vault/collection.ts';
import { changedCards, dismissChange } from '../cards/batch-views.ts';
import { deleteCard } from '../cards/delete.ts';
import { credentials, instances, refills } from '../cards/stored.ts';
import { keys } from '../keys.ts';
import { HOUR, QUERIES, SHOP, worldWithBatch } from './batches.fixture.ts';
import { refillDue, refillNow } from './refill.ts';

const DAY = 24 * HOUR;
const fetchMore = async (world, index = 0) => refillNow((await world.cards())[index].id, await world.context());

afterEach(() => vi.useRealTimers());

describe('a refill', () => {
  it('waits until a quarter is left and the last presentation is well past, and leaves no old key', async () => {
    const world = await worldWithBatch({ batchSize: 4 });
    const [{ id }] = await world.cards();
    await world.present();
    await world.present();
    expect(await world.round(3 * HOUR)).toEqual([]);
    await world.present();
    const old = await world.stored(keys);
    expect(await world.round(HOUR / 6 - 1)).toEqual([]);
    expect(await world.round(2 * HOUR)).toContain('/credential');
    expect(await world.batch()).toMatchObject({ size: 4, unsent: 4 });
    expect((await world.cards())[0]).toMatchObject({ id, stored: { display: { name: 'Identity card' } } });
    expect((await world.stored(keys)).map(({ d }) => old.some((key) => key.d === d))).toEqual(Array(4).fill(false));
    expect(await changedCards(await world.records(), 0)).toEqual([]);
    expect(await world.present()).toEqual(expect.any(String));
    expect(await world.round(3 * HOUR)).toEqual([]);
  });

  it.each([undefined, 4])('renews a card before it expires, with a batch size of %s', async (batchSize) => {
    const world = await worldWithBatch({ batchSize });
    const [before] = await world.cards();
    expect(await world.round(330 * DAY)).toEqual([]);
    vi.useFakeTimers({ toFake: ['Date'], now: world.clock.time + 21 * DAY });
    expect(await world.round(21 * DAY)).toContain('/credential');
    expect((await world.cards())[0].credential.validUntil).toBeGreaterThan(before.credential.validUntil + 300 * DAY);
    expect(await world.round(DAY)).toEqual([]);
  });

  it('renews a single credential that has been sent, which may be sent again meanwhile', async () => {
    const world = await worldWithBatch({});
    const signed = async () => (await world.present()).split('~')[0];
    const first = await signed();
    expect(await signed()).toBe(first);
    await world.round(3 * HOUR);
    expect(await signed()).not.toBe(first);
  });

  it('sends nothing while a site asks, stops when one begins to, and goes on later', async () => {
    const world = await worldWithBatch({ batchSize: 2 });
    await world.present();
    await world.present();
    await world.round(0);
    const [{ id }] = await world.cards();
    const { notBefore } = await (await world.records()).get(refills, id);
    await world.round(notBefore - world.clock.time - 1);
    world.clock.time++;
    const waiting = await world.prompt();
    await refillDue(await world.context());
    expect(world.servers.requests).toEqual([]);
    await world.queue.deny(waiting.id);

    let late;
    world.servers.meddle = async ({ url }) => {
      if (url.endsWith('/token')) late ??= await world.prompt(SHOP);
    };
    await refillDue(await world.context());
    expect(world.servers.requests.at(-1)).toMatch(/token$/);
    await world.queue.deny(late.id);
    await world.round(3 * HOUR);
    expect(await world.batch()).toMatchObject({ unsent: 2 });
    expect(await world.stored(keys)).toHaveLength(2);
  });

  it('loses nothing when the background dies before the new instances are checked, and the old ones are revoked', async () => {
    const world = await worldWithBatch({ batchSize: 2 });
    await world.present();
    world.restart();
    await world.dieAt('jwt-vc-issuer', () => fetchMore(world));
    await (await world.records()).commit([patch(credentials, (await world.cards())[0].id, { status: 'revoked' })]);
    expect(await world.round(3 * HOUR)).not.toContain('/credential');
    expect((await world.cards())[0].check.status).toBe('valid');
    expect(await world.batch()).toMatchObject({ unsent: 2 });
    expect(await world.stored(keys)).toHaveLength(2);
  });

  it('passes a rotated refresh token on to the other cards of the offer', async () => {
    const world = await worldWithBatch({ batchSize: 2, dpop: true, scopes: false }, ['identity', 'membership']);
    for (const index of [0, 1, 0]) expect(await fetchMore(world, index)).toEqual({ arrived: true });
    expect(await world.present(SHOP, QUERIES.membership)).toEqual(expect.any(String));
  });

  it('names the claims that have changed, until the person has seen that', async () => {
    let amended = {};
    const world = await worldWithBatch({ batchSize: 2, amend: () => amended });
    amended = { family_name: 'Gabler' };
    await fetchMore(world);
    await fetchMore(world);
    const [{ credential, names }] = await changedCards(await world.records(), world.clock.time);
    expect(names).toEqual([['family_name']]);
    expect((await world.prompt()).offer.changed).toEqual(names);
    await dismissChange(await world.records(), credential.id);
    expect(await changedCards(await world.records(), world.clock.time)).toEqual([]);
  });

  it.each([
    ['disagree', (index) => ({ family_name: `${index}` })],
    ['are of another type', () => ({ vct: 'urn:other' })],
  ])('keeps what the card has where the new instances %s', async (_, later) => {
    let amend = () => ({});
    const world = await worldWithBatch({ batchSize: 2, amend: (index) => amend(index) });
    const before = [await world.stored(instances), await world.stored(keys)];
    amend = later;
    await expect(fetchMore(world)).rejects.toMatchObject({ reason: 'batchDisagrees' });
    expect([await world.stored(instances), await world.stored(keys)]).toEqual(before);
    expect((await world.batch()).failure.reason).toBe('batchDisagrees');
  });

  it('outlasts an issuer that is down, and ends when the refresh token is refused', async () => {
    const world = await worldWithBatch({ batchSize: 2 });
    const answerToken = (answer) => {
      world.servers.meddle = ({ url }) => (url.endsWith('/token') ? answer : undefined);
      return fetchMore(world).catch(() => world.batch());
    };
    expect(await answerToken(new Response(null, { status: 503 }))).toMatchObject({ canFetch: true, unsent: 2 });
    const refusal = Response.json({ error: 'invalid_grant' }, { status: 400 });
    expect(await answerToken(refusal)).toMatchObject({ canFetch: false, unsent: 2 });
  });

  it('brings back nothing of a card that is deleted meanwhile', async () => {
    const world = await worldWithBatch({ batchSize: 2 });
    const [{ id }] = await world.cards();
    world.servers.meddle = async ({ url }) => {
      if (url.endsWith('/credential')) await deleteCard(await world.records(), id);
    };
    await expect(fetchMore(world)).rejects.toThrow();
    for (const collection of [instances, refills, keys]) expect(await world.stored(collection)).toEqual([]);
  });
});
