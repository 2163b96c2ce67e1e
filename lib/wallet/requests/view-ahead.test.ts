import { beforeEach, expect, test, vi } from 'vitest';
import { walletWithIssuer } from '../cards/cards.fixture.ts';
import { prepareViewsAhead, viewOf } from './view-ahead.ts';

const presentationDefinition = { id: 'any', input_descriptors: [{ id: 'one', constraints: {} }] };

let world, issuer, save, id, prepare;
const offered = async (limit = 10) =>
  Object.keys((await viewOf(world.wallet, world.queue, id, limit)).view.credentials).length;

beforeEach(async () => {
  ({ world, issuer, save } = await walletWithIssuer());
  await save([await issuer.issue(), await issuer.issue()]);
  ({ id } = await world.ask('https://other.example.com', 'share', { presentationDefinition, challenge: 'challenge' }));
  prepare = vi.spyOn(world.queue, 'view');
  prepareViewsAhead(world.wallet, world.queue)({ id, kind: 'share' });
  await prepare.mock.results[0].value;
});

test('the view that was prepared is handed out once, and asked the network nothing', async () => {
  expect(await offered()).toBe(2);
  expect(prepare).toHaveBeenCalledTimes(1);
  expect(await offered()).toBe(2);
  expect(prepare).toHaveBeenCalledTimes(2);
  expect(issuer.requests).toEqual([]);
});

test('it does not stand in for another request or another length of list', async () => {
  expect(await viewOf(world.wallet, world.queue, 'another', 10)).toBeNull();
  prepareViewsAhead(world.wallet, world.queue)({ id, kind: 'share' });
  expect(await offered(1)).toBe(1);
});

test('a card that is saved meanwhile is offered', async () => {
  await save([await issuer.issue()]);
  expect(await offered()).toBe(3);
});

test('it is not handed out once the auto-lock time has passed', async () => {
  world.clock.time += 16 * 60_000;
  await expect(offered()).rejects.toMatchObject({ reason: 'locked' });
});
