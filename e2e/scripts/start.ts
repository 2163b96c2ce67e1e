import { spawnSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { type Demo, startDemo } from '../../demo/demo.ts';
import { launch } from '../support/launch.ts';
import { startNetwork } from '../support/network.ts';
import { askForMemberPrice, joinClub, verifiedBy } from '../support/story.ts';
import { Wallet } from '../support/wallet.ts';
import { BROWSER_NAMES, type BrowserName, ensureBrowsers, findBrowser } from './browsers.ts';

function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION, CI } = process.env;
  if (CI) return false;
  return Boolean(DISPLAY || WAYLAND_DISPLAY) || (['darwin', 'win32'].includes(process.platform) && !SSH_CONNECTION);
}

function chooseBrowser(asked: string | undefined): BrowserName {
  const named = BROWSER_NAMES.find((name) => name === asked);
  if (asked && !named) throw new Error(`Usage: npm start [-- ${BROWSER_NAMES.join(' | ')}]`);
  const name = named ?? BROWSER_NAMES.find((it) => findBrowser(it)) ?? 'chromium';
  ensureBrowsers([name]);
  return name;
}

async function playStory(browser: BrowserName, demo: Demo): Promise<void> {
  console.log(`There is no display, so the story plays in headless ${browser}.\n`);
  const network = await startNetwork();
  const wallet = await Wallet.install({ browser, network });
  try {
    await wallet.onboard();
    console.log('1. A password is set, and the wallet is created.');
    await joinClub(wallet, demo, 'Night Owl');
    console.log(`2. The club, ${demo.club}, is connected, and its membership card is saved.`);
    const shop = await askForMemberPrice(wallet, demo);
    await wallet.decide('Share');
    console.log(`3. The card is shared with the shop, ${demo.shop}.`);
    console.log(`4. The shop's server verified the presentation:\n${JSON.stringify(await verifiedBy(shop), null, 2)}`);
  } finally {
    await wallet.close();
    await network.close();
  }
}

async function openBrowser(name: BrowserName, demo: Demo): Promise<void> {
  const folder = await mkdtemp(path.join(tmpdir(), 'lanyard-'));
  const browser = await launch(name, { folder, headless: false, proxyPort: undefined });
  let interrupted = false;
  process.once('SIGINT', () => {
    interrupted = true;
  });
  try {
    const [first = await browser.newPage()] = await browser.pages();
    await first.goto(demo.club);
    console.log(`Set a password, join the club at ${demo.club}, then visit the shop at ${demo.shop}.`);
    console.log('This wallet is for trying out: it is erased when you close the browser or press Ctrl+C.');
    while (!interrupted && (await browser.pages().catch(() => [])).length > 0) await pause(500);
  } finally {
    await browser.close();
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

try {
  const browser = chooseBrowser(process.argv[2]);
  if (spawnSync('npm run build', { shell: true, stdio: 'inherit' }).status !== 0) throw new Error('The build failed.');
  const demo = await startDemo();
  await (hasDisplay() ? openBrowser : playStory)(browser, demo).finally(demo.close);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
