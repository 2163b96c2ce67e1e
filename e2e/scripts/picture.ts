import { writeFile } from 'node:fs/promises';
import { createDid } from 'lanyard-wallet';
import { bar } from '../../demo/bar.ts';
import { selfCertify } from '../../demo/certificate.ts';
import { createClub } from '../../demo/club.ts';
import { OFFICE } from '../../demo/licence.ts';
import { licenceOffice } from '../../demo/licence-office.ts';
import { createShop } from '../../demo/shop.ts';
import { eventually } from '../support/eventually.ts';
import { startNetwork } from '../support/network.ts';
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
const demo = { club: 'https://licences.example', shop: 'https://bar.example' };
const issuer = await createDid();
const office = selfCertify(OFFICE);
const gate = bar(demo.shop, office.certificate.toString());
network.mount(new URL(demo.club).host, createClub({ origin: demo.club, issuer }, licenceOffice(demo.club, office)));
network.mount(new URL(demo.shop).host, createShop({ origin: demo.shop, clubDid: issuer.uri }, gate));
const wallet = await Wallet.install({ browser: 'chromium', network });
try {
  await wallet.onboard();
  await (await wallet.openSite(`${demo.club}/licence`)).button('Get a driving licence').press();
  await wallet.decide('Save');
  await (await wallet.openSite(`${demo.shop}/bar`)).button('Prove that I am over 21').press();
  const picture = await photograph(await wallet.promptWith('Share'));
  if (picture.length > LARGEST_BYTES) throw new Error(`The picture has ${picture.length} bytes`);
  await writeFile(PICTURE, picture);
  console.log('Saved docs/consent.png');
} finally {
  await wallet.close();
  await network.close();
}
