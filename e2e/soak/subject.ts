import assert from 'node:assert/strict';
import type { Browser } from 'webextension-polyfill';
import { LIMITS } from '../../lib/common/limits.ts';
import type { CallName, InputOf, OutputOf } from '../../lib/protocol/screen-calls/index.ts';
import { inBackground } from '../support/background.ts';
import type { Network } from '../support/network.ts';
import { mountIssuer } from '../support/openid.ts';
import { Interrupted, screenCallFrom } from '../support/screen-call.ts';
import type { Site } from '../support/site.ts';
import type { Tab } from '../support/tab.ts';
import type { Wallet } from '../support/wallet.ts';
import { type Disk, readDisk, writeDisk } from './disk.ts';
import { type Aim, setTrap, WITNESS } from './trap.ts';

declare const chrome: Browser;

/** Shown as text, a small file of the extension is a page with its rights that draws and asks nothing. */
const IDLE_PAGE = 'hide-provider.js';

/** The wallet under test, with one site, and one page through which the person acts. */
export class Subject {
  readonly wallet: Wallet;
  readonly #network: Network;
  site!: Site;
  #screen!: Tab;
  #parked: { at: number; window: Tab } | undefined;

  constructor(wallet: Wallet, network: Network) {
    this.wallet = wallet;
    this.#network = network;
  }

  /** For after each start of the browser. */
  async openTabs(origin: string): Promise<void> {
    this.#screen = await this.wallet.waitForTab(`${this.wallet.extensionOrigin}/wallet.html`);
    await this.#screen.goto(`${this.wallet.extensionOrigin}/${IDLE_PAGE}`);
    this.site = await this.wallet.openSite(origin);
    this.#parked = undefined;
  }

  /** While a pasted link waits in it, the consent window stays, and is not opened and drawn for each request. */
  async parkConsentWindow(): Promise<void> {
    if (this.#parked && Date.now() - this.#parked.at < LIMITS.promptLifetimeMs / 2) return;
    await this.insist('requests.denyAll', {});
    await this.#parked?.window.waitUntilClosed();
    await this.call('links.open', { text: (await mountIssuer(this.#network).createOffer()).link });
    this.#parked = { at: Date.now(), window: await this.wallet.promptWith('Save') };
    await this.#parked.window.goto(`${this.wallet.extensionOrigin}/${IDLE_PAGE}`);
  }

  /** Rejects with `Interrupted` where the background dies first. */
  call<Name extends CallName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
    return screenCallFrom(this.#screen, name, input);
  }

  /** Asks again after an interruption, as the screens do for calls that may be repeated. */
  async insist<Name extends CallName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.call(name, input);
      } catch (error) {
        if (!(error instanceof Interrupted) || attempt === 5) throw error;
      }
    }
  }

  async promptOfSite(): Promise<string | undefined> {
    const prompts = (await this.call('requests.list', {})).filter(({ pasted }) => !pasted);
    assert.ok(prompts.length <= 1, 'One call opened two prompts');
    return prompts[0]?.id;
  }

  async restartBackground(): Promise<void> {
    await this.wallet.killBackground();
    await this.insist('vault.touch', {});
  }

  /** It lasts until the background stops. */
  setTrap(aim: Aim | null): Promise<void> {
    return inBackground(this.wallet, this.#screen, setTrap, WITNESS, aim);
  }

  trapSprung(): Promise<void> {
    return inBackground(this.wallet, this.#screen, ({ trap }) => trap.sprung);
  }

  writesByTransaction(): Promise<number[]> {
    return inBackground(this.wallet, this.#screen, ({ trap }) => trap.committed);
  }

  readDisk(): Promise<Disk> {
    return this.#screen.evaluate(readDisk);
  }

  async vaultKey(): Promise<string> {
    return Object((await this.#screen.evaluate(() => chrome.storage.session.get('vaultKey'))).vaultKey).key;
  }

  /** Without a key the vault is left locked. The background is stopped, since it remembers what was there. */
  async putBack(disk: Disk, key?: string): Promise<void> {
    await this.#screen.evaluate(writeDisk, disk);
    const hold = (key?: string): Promise<void> =>
      key
        ? chrome.storage.session.set({ vaultKey: { key, lastUsed: Date.now() } })
        : chrome.storage.session.remove('vaultKey');
    await this.#screen.evaluate(hold, key);
    await this.restartBackground();
  }
}
