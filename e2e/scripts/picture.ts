import { writeFile } from 'node:fs/promises';
import { createDid } from 'lanyard-wallet';
import { createClub } from '../../demo/club.ts';
import { createShop } from '../../demo/shop.ts';
import { eventually } from '../support/eventually.ts';
import { startNetwork } from '../support/network.ts';
import { askForMemberPrice, joinClub } from '../support/story.ts';
import type { Tab } from '../support/tab.ts';
import { Wallet } from '../support/wallet.ts';
import { ensureBrowsers } from './browsers.ts';

const PICTURE = new URL('../../docs/consent.png', import.meta.url);
const WIDTH = 440;
const LARGEST_BYTES = 150_000;

/** The whole prompt, at twice its size so that it is sharp on a dense screen. */
async function photograph(prompt: Tab): Promise<Buffer> {
  await prompt.native.emulateMedia({ colorScheme: 'light', reducedMotion: 'reduce' });
  await prompt.resize(WIDTH, 100);
  const height = await prompt.evaluate(() => document.documentElement.scrollHeight);
  await prompt.resize(WIDTH, height);
  await eventually('for Share to be armed', async () => {
    if (!(await prompt.button('Share').isEnabled())) throw new Error('it is disabled');
  });
  const session = await prompt.native.context().newCDPSession(prompt.native);
  const { data } = await session.send('Page.captureScreenshot', {
    clip: { x: 0, y: 0, width: WIDTH, height, scale: 2 },
  });
  return Buffer.from(data, 'base64');
}

ensureBrowsers(['chromium']);
const network = await startNetwork();
// The demo's sites, under names in place of loopback addresses.
const demo = { club: 'https://nightowls.example', shop: 'https://records.example', close: network.close };
const issuer = await createDid();
network.mount(new URL(demo.club).host, createClub({ origin: demo.club, issuer }));
network.mount(new URL(demo.shop).host, createShop({ origin: demo.shop, clubDid: issuer.uri }));
const wallet = await Wallet.install({ browser: 'chromium', network });
try {
  await wallet.onboard();
  await joinClub(wallet, demo, 'Night Owl');
  await askForMemberPrice(wallet, demo);
  const picture = await photograph(await wallet.promptWith('Share'));
  if (picture.length > LARGEST_BYTES) throw new Error(`The picture has ${picture.length} bytes`);
  await writeFile(PICTURE, picture);
  console.log('Saved docs/consent.png');
} finally {
  await wallet.close();
  await demo.close();
}
