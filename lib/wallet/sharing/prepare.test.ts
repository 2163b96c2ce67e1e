import { expect, it } from 'vitest';
import { parseDefinition } from '../../exchange/presentation-exchange/definition.ts';
import { matchDefinition } from '../../exchange/presentation-exchange/match.ts';
import { SITE, walletWithIssuer } from '../cards/cards.fixture.ts';
import { cardIdOf } from '../cards/stored.ts';
import { DENIED } from '../requests/outcome.ts';
import { prepareSharing } from './prepare.ts';

const SHOP = 'https://shop.example.com';
const MiB = 1024 * 1024;

const asking = (count, field = {}) => ({
  id: 'definition',
  input_descriptors: Array.from({ length: count }, (_, index) => ({
    id: `query ${index}`,
    constraints: { fields: [{ path: ['$.credentialSubject'], ...field }] },
  })),
});

async function holding(count, claims) {
  const { world, issuer, context, save } = await walletWithIssuer();
  const tokens = [];
  for (let serial = 0; serial < count; serial++) tokens.push(await issuer.issue({ claims: { serial, ...claims } }));
  for (const token of tokens) await save([token]);
  /** Each credential takes the matcher `costMs` on the wallet's clock. */
  const prepare = async (json, { limit = 10, costMs = 0, onSlice = () => {} } = {}) => {
    const definition = parseDefinition(json);
    const match = (credentials) => {
      world.clock.time += costMs * credentials.length;
      onSlice(credentials);
      return matchDefinition(definition, credentials);
    };
    return prepareSharing(match, { ...(await context()), origin: SITE }, limit);
  };
  return { world, prepare, newestFirst: tokens.map(cardIdOf).reverse() };
}

it('matches in slices, between which other work goes on, and loses nothing by it', async () => {
  const { prepare, newestFirst } = await holding(12, { note: 'n'.repeat(10_000) });
  const events = [];
  const onSlice = ({ length }) => {
    if (length === 0) return;
    events.push('slice');
    setTimeout(() => events.push('other work'));
  };
  const view = await prepare(asking(2), { limit: 20, costMs: 100, onSlice });
  expect(events).toEqual(Array(12).fill(['slice', 'other work']).flat());
  expect(view.queries.map(({ offers }) => offers.map((offer) => offer.credentialId))).toEqual([
    newestFirst,
    newestFirst,
  ]);
});

it('stops matching after a few seconds', async () => {
  const { prepare } = await holding(12, { note: 'n'.repeat(10_000) });
  const seen = [];
  const preparing = prepare(asking(1), { costMs: 1000, onSlice: (slice) => seen.push(...slice) });
  await expect(preparing).rejects.toMatchObject({ code: 'tooLarge', reason: 'tooMuchToShow' });
  expect(seen).toHaveLength(4);
});

it('lists fewer alternatives where they are large, and more on request', async () => {
  const { prepare, newestFirst } = await holding(4, { portrait: 'p'.repeat(MiB) });
  const view = await prepare(asking(100));
  expect(view.defaults).toHaveLength(100);
  expect(JSON.stringify(view).length).toBeLessThan(5 * MiB);
  expect(view.queries[0]).toMatchObject({ offers: { length: 3 }, more: 1 });
  const [longer] = (await prepare(asking(100), { limit: 30 })).queries;
  expect(longer.offers.map(({ credentialId }) => credentialId)).toEqual(newestFirst);
});

it('names only as many withheld credentials as there is room for', async () => {
  const { world, issuer, save } = await walletWithIssuer();
  await save([await issuer.issue({ issuer: { id: issuer.did.uri, name: 'n'.repeat(MiB) } })]);
  const presentationDefinition = { ...asking(100), format: { 'dc+sd-jwt': {} } };
  const view = await (await world.ask(SHOP, 'share', { presentationDefinition, challenge: 'challenge' })).view();
  expect(view.queries.flatMap(({ withheld }) => withheld)).toHaveLength(4);
});

it.each([
  ['many claims for many descriptors', { list: Array(5000).fill(0) }, asking(100)],
  ['a long purpose over many claims', { list: Array(1000).fill(0) }, asking(1, { purpose: 'p'.repeat(MiB) })],
  ['a long name over many claims', { ['n'.repeat(MiB / 2)]: Array(1000).fill(0) }, asking(1)],
])('tells the person, and not the site, that %s is too much to show', async (_, claims, presentationDefinition) => {
  const { world } = await holding(1, claims);
  const call = await world.ask(SHOP, 'share', { presentationDefinition, challenge: 'challenge' });
  await expect(call.view()).rejects.toMatchObject({ reason: 'tooMuchToShow' });
  await world.queue.deny(call.id);
  expect(await call.outcome).toEqual({ failure: DENIED });
});

it.each([
  ['more than a view can hold', 140_000],
  ['nearly all that a view can hold', 110_000],
])('offers the real card first, although a newer one that looks like it has %s', async (_, length) => {
  const { world, issuer, save } = await walletWithIssuer();
  const real = await issuer.issue();
  await save([real]);
  await save([await issuer.issue({ claims: { list: Array(length).fill(0) } })]);
  const call = await world.ask(SHOP, 'share', { presentationDefinition: asking(1), challenge: 'challenge' });
  const { defaults, queries } = await call.view();
  expect([defaults[0], queries[0].offers[0]]).toMatchObject(Array(2).fill({ credentialId: cardIdOf(real) }));
  await world.queue.approve(call.id, { selections: defaults });
  expect(await call.outcome).toHaveProperty('result');
});
