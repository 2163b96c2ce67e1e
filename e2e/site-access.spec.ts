import type { Browser } from 'webextension-polyfill';
import { PAGE_MATCHES } from '../lib/provider/page-matches.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import type { Wallet } from './support/wallet.ts';

declare const chrome: Browser & { developerPrivate: { updateExtensionConfiguration(change: object): Promise<void> } };

/** What the browser's page of extensions does when the person takes site access away. */
async function withholdSiteAccess(wallet: Wallet): Promise<void> {
  const tab = await wallet.openPage('popup.html');
  if (test.info().project.name === 'firefox') {
    await tab.evaluate((origins) => chrome.permissions.remove({ origins }), PAGE_MATCHES);
    return;
  }
  await tab.goto('chrome://extensions');
  const change = { extensionId: new URL(wallet.extensionOrigin).host, hostAccess: 'ON_CLICK' };
  await tab.evaluate((to) => chrome.developerPrivate.updateExtensionConfiguration(to), change);
}

test('where site access is withheld, the popup says so and offers to ask for it', async ({ installWallet }) => {
  const wallet = await installWallet();
  await withholdSiteAccess(wallet);
  const site = await wallet.openSite();
  await expect.poll(() => site.goto(site.origin).then(() => site.evaluate(() => 'web5' in window))).toBe(false);

  const popup = await wallet.openPage('popup.html');
  await popup.shows('Lanyard has no access to some sites');
  expect(await popup.button('Allow access').isEnabled()).toBe(true);
  await inspect(popup, 'no-access');
});
