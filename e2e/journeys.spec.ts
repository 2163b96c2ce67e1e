import { expect, test } from './support/fixtures.ts';
import { focused, inspect } from './support/inspect.ts';
import { holdIdentityCard, mountIssuer, mountVerifier } from './support/openid.ts';
import { screenshotOfCode, showCodes } from './support/qr.ts';
import { openGuarded, setNewPassword } from './support/recovery.ts';
import { PASSWORD } from './support/wallet.ts';

/** A window of 1280 by 800 at 200%. */
const ZOOMED = [640, 400] as const;

test('a site that shows only a QR code is answered from the popup', async ({ wallet, network, site }) => {
  const verifier = await mountVerifier(network, await holdIdentityCard(wallet, network));
  const request = await verifier.createLink();
  const popup = await wallet.openPopupOver(site);
  const scan = async (...codes: string[]): Promise<void> => {
    await showCodes(site, ...codes);
    await expect.poll(() => popup.button('Read the QR code on this page').isEnabled()).toBe(true);
    await popup.evaluate(() => document.querySelector<HTMLElement>('main > .primary')?.click());
  };
  await scan();
  await popup.shows('No QR code is in view');
  await scan(...['one', 'two'].map((id) => `openid4vp://?client_id=${id}&request_uri=https://shop.example/${id}`));
  await popup.shows('Several codes for a wallet');
  await scan('https://shop.example/app');
  await popup.shows('not an offer or a request');

  await scan('https://shop.example/app', request.link);
  const prompt = await wallet.promptWith('Share');
  await prompt.role('heading').containing(site.host).waitFor();
  await prompt.shows(verifier.host);
  await wallet.decide('Share');
  expect(verifier.outcome(request.id).status).toBe('verified');
  await inspect(popup, 'popup');

  const tab = await wallet.openPage('wallet.html#/activity');
  await tab.field('Site').select(verifier.host);
  await expect.poll(() => tab.css('.activity').count()).toBe(1);
  await tab.css('.activity').shows(`Asked for on ${site.host}`);
  await tab.resize(...ZOOMED);
  await inspect(tab, 'activity');
  await popup.button('Lock').press();
  await popup.button('Unlock').waitFor();
  await inspect(popup, 'locked-popup');
});

test('a first run, a first credential from a screenshot, and a restore', async ({ installWallet, network }) => {
  const wallet = await installWallet();
  const tab = await wallet.onboard();
  await tab.resize(1200, 800);
  await tab.shows('Get your first credential');
  await inspect(tab, 'first-steps');
  const dialog = await openGuarded(tab, 'Write it down');
  await dialog.button('Continue').press();
  const words = (await dialog.role('list').text()).match(/[a-z]+/g) ?? [];
  const code = await dialog.css('.wallet-code').text();
  await dialog.button('I have written them down').press();
  await dialog.button('Confirm').waitFor();
  for (const [, place] of (await dialog.text()).matchAll(/^Word (\d+)$/gm)) {
    await dialog.field(`Word ${place}`).fill(words[Number(place) - 1] ?? '');
  }
  await tab.pressKeys('Enter');
  await tab.shows('Your recovery phrase is written down');
  await expect.poll(() => focused(tab)).toBe('Show the phrase');
  await tab.pressKeys('Tab');
  await tab.pressKeys('Enter');
  await expect.poll(() => focused(tab)).toBe('Add to your wallet');

  await test.step('Add says what is wrong with a picture, and opens the offer in one', async () => {
    const field = tab.css('input[type=file]');
    const menu = await screenshotOfCode(tab, 'https://shop.example/menu', { width: 400, height: 300, module: 5 });
    await field.setFiles(menu);
    await tab.shows('That QR code holds no offer');
    const absurd = Buffer.from(menu.content);
    absurd.writeUInt32BE(60_000, 16);
    await field.setFiles({ name: 'absurd.png', content: absurd });
    await tab.shows('That picture is too large');
    await tab.resize(...ZOOMED);
    await inspect(tab, 'add');
    const { link } = await mountIssuer(network).createOffer();
    await field.setFiles(
      await screenshotOfCode(tab, link, { width: 3840, height: 2160, module: 3.3, dark: true, type: 'jpeg' }),
    );
    await wallet.decide('Save');
    await tab.role('link', 'Credentials').press();
    await tab.shows('You have no backup');
    await inspect(tab, 'banner');
  });

  await test.step('the phrase shows the wallet’s code, and what is missing', async () => {
    await tab.button('Lock').press();
    await tab.button('Unlock').waitFor();
    await wallet.screenCall('vault.erase', {});
    await tab.button('I have a wallet already').press();
    await tab.role('link', /^Use my recovery phrase/).press();
    await tab.field('Recovery phrase').fill(words.join(' '));
    await tab.shows(`These words are of the wallet ${code}`);
    await inspect(tab, 'restore');
    await setNewPassword(tab, PASSWORD);
    await tab.button('Restore').press();
    await tab.shows(`This is the wallet ${code}`);
    await tab.shows('Only a backup file brings back your credentials');
    await inspect(tab, 'restored');
  });
});
