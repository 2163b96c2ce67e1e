import { decodeJwt } from 'jose';
import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import { askFor, type Connection, connect, holdCredential } from './support/steps.ts';
import { createWalletIn, unlockIn } from './support/wallet.ts';

test('a prompt survives the death of the background', async ({ wallet, site }) => {
  const { did, type } = await holdCredential(wallet, site);
  const sharing = await askFor(site, type);
  const prompt = await wallet.promptWith('Share');

  await wallet.killBackground();
  expect(await sharing.isPending()).toBe(true);
  await prompt.button('Share').press();

  const { presentations } = await sharing.result();
  expect(presentations.map((token) => decodeJwt(token).iss)).toEqual([did]);
  await prompt.waitUntilClosed();
  expect(await site.call('did.current')).toEqual({ did });
  expect(await wallet.prompts()).toEqual([]);
});

test('the wallet stays unlocked across a restart of the background', async ({ wallet, site }) => {
  const did = await connect(wallet, site);
  await wallet.killBackground();
  expect(await site.call('did.current')).toEqual({ did });

  await wallet.killBackground();
  await (await wallet.openPage('popup.html')).button('Lock').waitFor();
});

test('a new user onboards inside the prompt, and the wallet locks when the browser closes', async ({
  installWallet,
}) => {
  const wallet = await installWallet();
  await (await wallet.waitForTab(`${wallet.extensionOrigin}/wallet.html`)).close();
  const site = await wallet.openSite();
  expect(await site.call('did.current')).toBeNull();

  const connecting = await site.start<Connection>('did.request');
  const onboarding = await wallet.promptWith('Create wallet');
  await inspect(onboarding, 'onboarding');
  await createWalletIn(onboarding);
  await wallet.decide('Connect');
  const { did } = await connecting.result();

  await wallet.restart();
  const again = await wallet.openSite(site.origin);
  expect(await again.call('did.current')).toBeNull();
  const reconnecting = await again.start<Connection>('did.request');
  await unlockIn(await wallet.promptWith('Unlock'));
  await wallet.decide('Connect');
  expect(await reconnecting.result()).toMatchObject({ did });
});
