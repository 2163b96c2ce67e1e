import { expect, it } from 'vitest';
import { withRawDatabase } from '../../vault/vault.fixture.ts';
import { QUICK_SECRET, testWallet } from '../wallet.fixture.ts';
import { connectedIdentity } from './connections.ts';
import { disconnectNowOrLater, recordsForSites } from './deferred-disconnects.ts';

const SITE = 'https://club.example';

it('signs a site out that asked while the wallet was locked, across a restart of the background', async () => {
  const world = await testWallet();
  await world.connect(SITE);
  await world.wallet.vault.lock();
  await disconnectNowOrLater(world.wallet, SITE);
  world.restart();
  await world.wallet.vault.unlock(QUICK_SECRET);
  expect(await connectedIdentity(await recordsForSites(world.wallet), SITE)).toBeUndefined();
});

it('never tells a site that it is signed out when there was no room to note it', async () => {
  const { wallet } = await testWallet();
  await wallet.vault.lock();
  for (let count = 0; count < 500; count++) await disconnectNowOrLater(wallet, `https://${count}.flood.example`);
  await expect(disconnectNowOrLater(wallet, SITE)).rejects.toMatchObject({ code: 'busy' });
  await expect(disconnectNowOrLater(wallet, 'https://0.flood.example')).resolves.toBeUndefined();
});

it('signs it out after the browser has closed, once, and leaves no origin on the disk meanwhile', async () => {
  const world = await testWallet();
  const stays = 'https://a-much-longer-name.example';
  const reopen = async () => {
    world.session.items.clear();
    world.restart();
    await world.wallet.vault.unlock(QUICK_SECRET);
    const records = await recordsForSites(world.wallet);
    return Promise.all([SITE, stays].map(async (origin) => Boolean(await connectedIdentity(records, origin))));
  };
  await world.connect(SITE);
  await world.connect(stays);
  await world.wallet.vault.lock();
  for (const origin of [SITE, SITE, 'https://never-connected.example'])
    await disconnectNowOrLater(world.wallet, origin);

  const { sealed } = await withRawDatabase((database) => database.get('meta', 'disconnects'));
  expect(sealed.map(({ length }) => length)).toEqual([sealed[0].length, sealed[0].length]);
  const parts = sealed.flatMap((jwe) => jwe.split('.'));
  expect(parts.map((part) => part + Buffer.from(part, 'base64url')).join()).not.toContain('.example');

  expect(await reopen()).toEqual([false, true]);
  await world.connect(SITE);
  expect(await reopen()).toEqual([true, true]);
});
