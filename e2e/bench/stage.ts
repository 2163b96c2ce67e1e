import { rm } from 'node:fs/promises';
import { cardIdOf } from '../../lib/wallet/cards/stored.ts';
import type { BrowserName } from '../scripts/browsers.ts';
import { html, type Network } from '../support/network.ts';
import { currentBuild, releasedBuild } from '../support/release.ts';
import { screenCallFrom } from '../support/screen-call.ts';
import type { Site } from '../support/site.ts';
import { connect } from '../support/steps.ts';
import { Wallet } from '../support/wallet.ts';
import { bundle } from './bundle.ts';
import type { Contender } from './compare.ts';
import { issueMixed } from './mixed-workload.ts';
import type { Works } from './page/library.ts';
import { probedCopyOf } from './probed-build.ts';
import { issueCredentials } from './workload.ts';

/** These give the page a clock that is good to 5 µs, or 20 in Firefox. */
const ISOLATED = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
const IMPORTED_AT_ONCE = 1000;
/** For a browser to finish opening or closing a page, before a clock starts. */
export const SETTLE_MS = 400;

type InputOf<Run> = Run extends (input: infer Input) => unknown ? Input : never;
type Build = 'current' | 'released';

/** As the wallet page imports files: JWTs by the thousand in one, and each larger card in its own. */
async function importCards(wallet: Wallet, issue: (subject: string) => Promise<string[]>, inOneFile: boolean) {
  const tokens = await issue(await connect(wallet, await wallet.openSite()));
  const tab = await wallet.openPage('wallet.html#/settings');
  const step = inOneFile ? IMPORTED_AT_ONCE : IMPORTED_AT_ONCE / 10;
  for (let start = 0; start < tokens.length; start += step) {
    const some = tokens.slice(start, start + step);
    const inputs = (inOneFile ? [some.join('\n')] : some).map((text) => ({ text }));
    await screenCallFrom(tab, 'credentials.import', { inputs, ids: some.map(cardIdOf) });
  }
}

function once<Value>(known: Map<string, Promise<Value>>, name: string, make: () => Promise<Value>): Promise<Value> {
  if (!known.has(name)) known.set(name, make());
  return known.get(name);
}

/** The browsers that the rows share, each with an unlocked wallet. Each starts when it is first asked for. */
export class Stage {
  readonly browser: BrowserName;
  readonly network: Network;
  readonly withPeers: boolean;
  readonly #builds = new Map<Build, Promise<string>>();
  readonly #wallets = new Map<string, Promise<Wallet>>();
  readonly #running: Wallet[] = [];
  #library: Site | undefined;
  /** Undefined until one has been started. */
  browserVersion: string | undefined;

  constructor(browser: BrowserName, network: Network, withPeers: boolean) {
    this.browser = browser;
    this.network = network;
    this.withPeers = withPeers;
  }

  walletWith(size: number, build: Build = 'current'): Promise<Wallet> {
    const fill = (wallet: Wallet) => importCards(wallet, (subject) => issueCredentials(size, subject), true);
    return this.walletFilledBy(`${build} ${size}`, fill, build);
  }

  mixedWallet(): Promise<Wallet> {
    return this.walletFilledBy('mixed', (wallet) => importCards(wallet, issueMixed, false));
  }

  walletFilledBy(name: string, fill: (wallet: Wallet) => Promise<unknown>, build: Build = 'current'): Promise<Wallet> {
    return once(this.#wallets, name, async () => {
      const { browser, network } = this;
      const extension = await once(this.#builds, build, async () =>
        probedCopyOf(build === 'released' ? await releasedBuild(browser) : currentBuild(browser)),
      );
      const wallet = await Wallet.install({ browser, network, extension, everyFrame: true });
      this.#running.push(wallet);
      const tab = await wallet.onboard();
      this.browserVersion = await tab.evaluate(() => navigator.userAgent.match(/(?:Chrome|Firefox)\/(\d+)/)?.[1]);
      await tab.close();
      await fill(wallet);
      await wallet.tidyUp();
      return wallet;
    });
  }

  /** One of the contenders in bench/page. All run in one page. */
  async inPage<Work extends keyof Works, Name extends keyof Works[Work] & string>(
    work: Work,
    name: Name,
    input: InputOf<Works[Work][Name]>,
    expected: unknown,
  ): Promise<Contender> {
    this.#library ??= await this.#openLibrary();
    const page = this.#library;
    const index = await page.evaluate((...entry: Parameters<typeof enter>) => enter(...entry), work, name, input);
    return {
      expected,
      run: () => page.evaluate((at) => runEntered(at), index),
    };
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#wallets.values());
    await Promise.all(this.#running.map((wallet) => wallet.close()));
    for (const copy of await Promise.allSettled(this.#builds.values())) {
      if (copy.status === 'fulfilled') await rm(copy.value, { recursive: true });
    }
  }

  async #openLibrary(): Promise<Site> {
    const script = await bundle('library');
    const origin = this.network.mountFresh('bench', ({ url }) =>
      url.endsWith('.js')
        ? new Response(script, { headers: { 'content-type': 'text/javascript; charset=utf-8' } })
        : html('<script src="/library.js"></script>', ISOLATED),
    );
    return (await this.walletWith(3)).openSite(origin);
  }
}
