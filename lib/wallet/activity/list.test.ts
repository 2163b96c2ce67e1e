import { expect, it } from 'vitest';
import { SCREEN_CALLS } from '../../protocol/screen-calls/index.ts';
import { ISSUER, openidWorld } from '../openid/openid.fixture.ts';
import { logActivity } from './log.ts';

const [SHOP, SERVICE] = ['https://shop.example', 'https://service.example'];

it('filters by site and by card, page by page, under the name that a card has today', async () => {
  const world = await openidWorld();
  const run = (name, input = {}) => SCREEN_CALLS[name].run(input, world);
  await world.takeOffer();
  const [card] = (await run('activity.list')).items[0].credentials;
  const older = { types: ['Ticket'], issuer: { id: 'did:example:theatre' } };
  const records = await world.wallet.vault.records();
  for (const entry of [
    { kind: 'shared', origin: SHOP, credentials: [older] },
    { kind: 'shared', origin: SHOP, recipient: SERVICE, credentials: [card] },
    { kind: 'connected', origin: SHOP },
  ]) {
    await records.commit([logActivity(world.wallet, entry)]);
  }
  await run('credentials.rename', { id: card.id, name: 'My ID' });

  const { sites, cards } = await run('activity.choices');
  expect(sites).toEqual([SHOP, SERVICE, ISSUER]);
  expect(cards.map((choice) => choice.card.name)).toEqual(['My ID', undefined]);
  const kinds = async (filter) => (await run('activity.list', filter)).items.map(({ kind }) => kind);
  expect(await kinds({ site: SERVICE })).toEqual(['shared']);
  expect(await kinds({ card: card.id })).toEqual(['shared', 'saved']);
  expect(await kinds({ card: cards[1].key })).toEqual(['shared']);
  expect(await kinds({ card: cards[1].key, site: ISSUER })).toEqual([]);

  const first = await run('activity.list', { site: SHOP, limit: 2 });
  expect(first.items[1].credentials[0].name).toBe('My ID');
  const rest = await run('activity.list', { site: SHOP, limit: 2, cursor: first.next });
  expect(rest).toMatchObject({ items: [{ credentials: [older] }], next: null });
});
