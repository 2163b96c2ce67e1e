import { expect, test, vi } from 'vitest';
import { HOUR, SITE, walletWithIssuer } from '../wallet/cards/cards.fixture.ts';
import { QUICK_SECRET } from '../wallet/wallet.fixture.ts';
import { refreshStatuses } from './status-refresh.ts';

const alarms = vi.hoisted(() => ({
  set: undefined,
  ring: undefined,
  get: async () => alarms.set,
  create: async (name, { when }) => void Object.assign(alarms, { set: { name, scheduledTime: when } }),
  clear: async () => void Object.assign(alarms, { set: undefined }),
  onAlarm: { addListener: (ring) => Object.assign(alarms, { ring }) },
}));
vi.mock('webextension-polyfill', () => ({ default: { alarms } }));

test('only the alarm starts a refresh; unlocking and requests put it off, and locking clears it', async () => {
  const { world, issuer, save, states, pass } = await walletWithIssuer();
  await save([await issuer.issueListed(0)]);
  issuer.set.revocation = [0];
  await pass(7 * HOUR);
  refreshStatuses(world.wallet, world.queue);
  const wait = () => alarms.set?.scheduledTime - world.clock.time;

  await world.wallet.vault.unlock(QUICK_SECRET);
  await expect.poll(wait).toBeGreaterThanOrEqual(60_000);
  expect(wait()).toBeLessThan(600_000);
  world.clock.time = alarms.set.scheduledTime - 1;
  await world.connect(SITE);
  await expect.poll(wait).toBeGreaterThanOrEqual(60_000);
  expect(issuer.requests).toEqual([]);

  alarms.ring(alarms.set);
  await expect.poll(states).toEqual(['revoked']);
  await world.wallet.vault.lock();
  await expect.poll(() => alarms.set).toBeUndefined();
});
