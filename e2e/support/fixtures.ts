import './loopback-only.ts';
import { writeFile } from 'node:fs/promises';
import { test as base, type TestInfo } from '@playwright/test';
import { type Demo, startDemo } from '../../demo/demo.ts';
import type { BrowserName } from '../scripts/browsers.ts';
import { type Network, startNetwork } from './network.ts';
import type { Site } from './site.ts';
import { Wallet, type WalletOptions } from './wallet.ts';

export { expect } from '@playwright/test';

interface TestFixtures {
  network: Network;
  /** The worker's wallet, onboarded and unlocked. It holds what earlier tests saved. */
  wallet: Wallet;
  /** An empty page in `wallet`'s browser, on an origin that no test has used. */
  site: Site;
  /** The club and the shop, on origins and with an issuer that no test has used. */
  demo: Demo;
  /** Starts another browser on a new profile, not yet onboarded. That takes seconds: prefer `wallet`. */
  installWallet: (extension?: string, options?: Pick<WalletOptions, 'alwaysPrivate' | 'language'>) => Promise<Wallet>;
}

interface WorkerFixtures {
  workerNetwork: Network;
  workerWallet: Wallet;
}

async function attachScreenshots(wallet: Wallet, info: TestInfo): Promise<void> {
  if (info.status === info.expectedStatus) return;
  for (const [index, tab] of (await wallet.tabs(wallet.extensionOrigin)).entries()) {
    const path = info.outputPath(`screen-${index}.png`);
    await writeFile(path, await tab.screenshot());
    await info.attach(await tab.url(), { path });
  }
}

const demoOrigins = new Set<string>();

/** The system may hand out a port again, and the wallet would remember that origin. */
async function startFreshDemo(): Promise<Demo> {
  const demo = await startDemo(0);
  if (demoOrigins.has(demo.club)) return startFreshDemo().finally(demo.close);
  demoOrigins.add(demo.club);
  return demo;
}

const browserOf = ({ name }: { name: string }): BrowserName => (name === 'firefox' ? 'firefox' : 'chromium');

export const test = base.extend<TestFixtures, WorkerFixtures>({
  workerNetwork: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const network = await startNetwork();
      await use(network);
      await network.close();
    },
    { scope: 'worker' },
  ],

  workerWallet: [
    async ({ workerNetwork }, use, { project }) => {
      const wallet = await Wallet.install({ browser: browserOf(project), network: workerNetwork });
      try {
        await wallet.onboard();
        await wallet.tidyUp();
        await use(wallet);
      } finally {
        await wallet.close();
      }
    },
    { scope: 'worker', timeout: 180_000 },
  ],

  network: async ({ workerNetwork }, use) => {
    workerNetwork.reset();
    await use(workerNetwork);
  },

  wallet: async ({ workerWallet, network: _ }, use, info) => {
    await use(workerWallet);
    await attachScreenshots(workerWallet, info);
    // After a failure Playwright starts a new worker, and so a new wallet.
    if (info.status !== info.expectedStatus) return;
    await workerWallet.tidyUp();
  },

  site: async ({ wallet }, use) => use(await wallet.openSite()),

  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  demo: async ({}, use) => {
    const demo = await startFreshDemo();
    await use(demo);
    await demo.close();
  },

  installWallet: async ({ network }, use, info) => {
    const wallets: Wallet[] = [];
    await use(async (extension, options) => {
      const wallet = await Wallet.install({ browser: browserOf(info.project), network, extension, ...options });
      wallets.push(wallet);
      return wallet;
    });
    for (const wallet of wallets) await attachScreenshots(wallet, info).finally(() => wallet.close());
  },
});
