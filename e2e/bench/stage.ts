import { cardIdOf } from '../../lib/wallet/cards/stored.ts';
import { html, type Network } from '../support/network.ts';
import { releasedBuild } from '../support/release.ts';
import { screenCallFrom } from '../support/screen-call.ts';
import type { Site } from '../support/site.ts';
import { connect } from '../support/steps.ts';
import { Wallet } from '../support/wallet.ts';
import { bundle } from './bundle.ts';
import type { Contender } from './compare.ts';
import type { Works } from './page/library.ts';
import { issueCredentials } from './workload.ts';

/** These give the page a clock that is good to 5 µs. */
const ISOLATED = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
const IMPORTED_AT_ONCE = 1000;
/** For a browser to finish opening or closing a page, before a clock starts. */
export const SETTLE_MS = 500;

type InputOf<Run> = Run extends (input: infer Input) => unknown ? Input : never;

/** The browsers that the rows share. Each starts when it is first asked for. */
export class Stage {
  readonly network: Network;
  readonly withPeers: boolean;
  readonly #wallets = new Map<string, Wallet>();
  #library: Site | undefined;
  browserVersion: string | undefined;

  constructor(network: Network, withPeers: boolean) {
    this.network = network;
    this.withPeers = withPeers;
  }

  /** A browser whose unlocked wallet holds this many credentials, brought in as the wallet page imports them. */
  async walletWith(size: number, build: 'current' | 'released' = 'current'): Promise<Wallet> {
    const known = this.#wallets.get(`${build} ${size}`);
    if (known) return known;
    const extension = build === 'released' ? await releasedBuild('chromium') : undefined;
    const wallet = await Wallet.install({ browser: 'chromium', network: this.network, extension });
    this.#wallets.set(`${build} ${size}`, wallet);
    this.browserVersion = wallet.native.browser()?.version();
    await (await wallet.onboard()).close();
    const tokens = await issueCredentials(size, await connect(wallet, await wallet.openSite()));
    const tab = await wallet.openPage('wallet.html#/settings');
    for (let start = 0; start < size; start += IMPORTED_AT_ONCE) {
      const some = tokens.slice(start, start + IMPORTED_AT_ONCE);
      await screenCallFrom(tab, 'credentials.import', {
        inputs: [{ text: some.join('\n') }],
        ids: some.map(cardIdOf),
      });
    }
    await wallet.tidyUp();
    await wallet.native.addInitScript(await bundle('probes'));
    return wallet;
  }

  /** A browser whose unlocked wallet holds what `fill` gives it. */
  async walletFilledBy(fill: (wallet: Wallet) => Promise<unknown>): Promise<Wallet> {
    const wallet = await Wallet.install({ browser: 'chromium', network: this.network });
    this.#wallets.set(`filled ${this.#wallets.size}`, wallet);
    this.browserVersion = wallet.native.browser()?.version();
    await (await wallet.onboard()).close();
    await fill(wallet);
    await wallet.tidyUp();
    await wallet.native.addInitScript(await bundle('probes'));
    return wallet;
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
    for (const wallet of this.#wallets.values()) await wallet.close();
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
