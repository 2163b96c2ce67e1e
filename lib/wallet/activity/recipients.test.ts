import { expect, it } from 'vitest';
import { SCREEN_CALLS } from '../../protocol/screen-calls/index.ts';
import { walletWithIssuer } from '../cards/cards.fixture.ts';
import { cardIdOf } from '../cards/stored.ts';
import { activity, logActivity } from './log.ts';

const [SHOP, BAR] = ['https://shop.example.com', 'https://bar.example.com'];

it('renames a card, finds it by that name, and tells with whom it alone was shared', async () => {
  const { world, issuer, save, context } = await walletWithIssuer();
  const { records } = await context();
  const call = (name, input) => SCREEN_CALLS[`credentials.${name}`].run(input, world);
  const tokens = [await issuer.issue(), await issuer.issue()];
  await save(tokens);
  const [id, otherId] = tokens.map(cardIdOf);

  await call('rename', { id, name: '  Für den Ruderclub ' });
  expect((await call('list', { search: 'fur den', limit: 10 })).items).toMatchObject([
    { id, name: 'Für den Ruderclub' },
  ]);

  const presentationDefinition = {
    id: 'd',
    input_descriptors: [{ id: 'any', constraints: { fields: [{ path: ['$.iss'] }] } }],
  };
  for (const site of [SHOP, BAR, SHOP]) {
    world.clock.time += 1000;
    await world.approve(site, 'share', { presentationDefinition, challenge: 'n' }, ({ defaults: [pick] }) => ({
      selections: [{ ...pick, credentialId: id }],
    }));
  }
  expect(await call('recipients', { id })).toMatchObject([
    { origin: SHOP, times: 2, lastAt: world.clock.time, uncertain: false },
    { origin: BAR, times: 1 },
  ]);
  expect(await call('recipients', { id: otherId })).toEqual([]);
  const [{ value: entry }] = await records.all(activity);
  expect(entry.credentials).toMatchObject([{ id, name: 'Für den Ruderclub' }]);

  const [{ types, issuer: named }] = entry.credentials;
  await records.commit([
    logActivity(world.wallet, { kind: 'shared', origin: BAR, credentials: [{ types, issuer: named }] }),
  ]);
  expect(await call('recipients', { id: otherId })).toMatchObject([{ origin: BAR, times: 1, uncertain: true }]);

  await call('rename', { id, name: ' ' });
  expect((await call('get', { id })).name).toBeUndefined();
});
