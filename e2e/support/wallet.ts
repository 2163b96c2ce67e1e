import { mkdir, mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { BrowserContext } from '@playwright/test';
import type { CallName, InputOf, OutputOf } from '../../lib/protocol/screen-calls/index.ts';
import type { BrowserName } from '../scripts/browsers.ts';
import type { BrowserDriver } from './driver.ts';
import { eventually } from './eventually.ts';
import { launch } from './launch.ts';
import type { Name } from './locator.ts';
import { html, type Network } from './network.ts';
import { screenCallFrom } from './screen-call.ts';
import { Site } from './site.ts';
import { Tab } from './tab.ts';

export const PASSWORD = 'quartz meadow lantern 47 orbit';

export type Decision = 'Connect' | 'Save' | 'Share' | 'Sign' | 'Decrypt' | 'Deny';

export interface WalletOptions {
  browser: BrowserName;
  network: Network;
  /** The folder of an unpacked extension, in place of the build in .output. */
  extension?: string | undefined;
  alwaysPrivate?: boolean | undefined;
  language?: string | undefined;
  everyFrame?: boolean | undefined;
}

/** Sets the password, on the wallet page or inside a prompt. */
export async function createWalletIn(tab: Tab, password = PASSWORD): Promise<void> {
  await tab.field('Password').fill(password);
  await tab.field('Confirm password').fill(password);
  await tab.button('Create wallet').press();
}

export async function unlockIn(tab: Tab, password = PASSWORD): Promise<void> {
  await tab.field('Password').fill(password);
  await tab.button('Unlock').press();
}

/** A headless browser on a profile of its own, with the extension installed. */
export class Wallet {
  readonly #options: WalletOptions;
  readonly #folder: string;
  #driver: BrowserDriver;
  /** Only the extension's own pages can lock it, so most tests need no check afterwards. */
  #mayBeLocked = false;

  private constructor(options: WalletOptions, folder: string, driver: BrowserDriver) {
    this.#options = options;
    this.#folder = folder;
    this.#driver = driver;
  }

  static async install(options: WalletOptions): Promise<Wallet> {
    const folder = await mkdtemp(path.join(tmpdir(), 'lanyard-'));
    return new Wallet(options, folder, await Wallet.#launch(options, folder));
  }

  static #launch({ browser, network, ...options }: WalletOptions, folder: string): Promise<BrowserDriver> {
    return launch(browser, { ...options, folder, headless: true, proxyPort: network.port });
  }

  get extensionOrigin(): string {
    return this.#driver.extensionOrigin;
  }

  /** Playwright's context, for a spec that runs in Chromium alone. */
  get native(): BrowserContext {
    if (!this.#driver.native) throw new Error('Only Chromium is driven by Playwright');
    return this.#driver.native;
  }

  /** With no address, an empty page on an https origin that no test has used. */
  async openSite(url = this.#options.network.mountFresh('site', () => html('<h1>A site</h1>'))): Promise<Site> {
    const site = new Site(await this.#driver.newPage(), url);
    await site.goto(url);
    return site;
  }

  /** One of the extension's pages, such as `popup.html`. */
  async openPage(page = 'wallet.html'): Promise<Tab> {
    this.#mayBeLocked = true;
    const tab = new Tab(await this.#driver.newPage());
    await tab.goto(`${this.extensionOrigin}/${page}`);
    return tab;
  }

  /** The popup, in a tab that stays behind the site's. Pressing in it would bring it to the front. */
  async openPopupOver(site: Site): Promise<Tab> {
    const popup = await this.openPage('popup.html');
    await popup.resize(368, 600);
    await site.pressKeys('Shift');
    await this.#driver.grantActiveTab(await site.url());
    await popup.evaluate(() => {
      // So that nothing is found in the page that is going.
      document.body.replaceChildren();
      setTimeout(() => location.reload());
    });
    await popup.role('region', 'This site').shows(site.host);
    return popup;
  }

  /** The tabs and windows open now whose address starts so. */
  async tabs(prefix = ''): Promise<Tab[]> {
    const tabs = (await this.#driver.pages()).map((page) => new Tab(page));
    // A page that is closing or loading has no address to give.
    const urls = await Promise.all(tabs.map((tab) => tab.evaluate(() => location.href).catch(() => undefined)));
    return tabs.filter((_, index) => urls[index]?.startsWith(prefix));
  }

  waitForTab(prefix: string): Promise<Tab> {
    return eventually(`for a page at ${prefix}`, async () => {
      const [tab] = await this.tabs(prefix);
      if (!tab) throw new Error('none is open');
      return tab;
    });
  }

  prompts(): Promise<Tab[]> {
    return this.tabs(`${this.extensionOrigin}/consent.html`);
  }

  /** Waits for the consent window. */
  prompt(): Promise<Tab> {
    return this.waitForTab(`${this.extensionOrigin}/consent.html`);
  }

  /** Waits for a consent window with this button, passing over one that is still closing. */
  promptWith(button: Name): Promise<Tab> {
    return eventually(`for a prompt with ${button}`, async () => {
      const shown: string[] = [];
      for (const prompt of await this.prompts()) {
        if (await prompt.captioned(button).count()) return prompt;
        shown.push(await prompt.evaluate(() => document.body.textContent));
      }
      throw new Error(`the open ones show ${JSON.stringify(shown)}`);
    });
  }

  /** Answers the one waiting request, and waits until its window has gone, so that the next prompt is a new one. */
  async decide(decision: Decision): Promise<void> {
    const prompt = await this.promptWith(decision);
    await prompt.captioned(decision).press();
    await prompt.waitUntilClosed();
  }

  /** Makes a call, approves it with the defaults, and gives its result. */
  async approve<T = unknown>(site: Site, decision: Decision, method: string, ...args: unknown[]): Promise<T> {
    const call = await site.start<T>(method, ...args);
    await eventually(`for the prompt of ${method}`, async () => {
      if ((await call.isPending()) && (await this.prompts()).length === 0) throw new Error('none is open');
    });
    if (!(await call.isPending())) throw new Error(`${method} ended unasked: ${JSON.stringify(await call.outcome())}`);
    await this.decide(decision);
    return call.result();
  }

  /** Creates the wallet on the page that opens on install. */
  async onboard(password = PASSWORD): Promise<Tab> {
    const tab = await this.waitForTab(`${this.extensionOrigin}/wallet.html`);
    await createWalletIn(tab, password);
    await tab.button('Lock').waitFor();
    return tab;
  }

  async lock(): Promise<void> {
    const tab = await this.openPage();
    await tab.captioned('Lock').press();
    await tab.captioned('Unlock').waitFor();
    await tab.close();
  }

  /** Does nothing where the wallet is unlocked. */
  async unlock(password = PASSWORD): Promise<void> {
    const tab = await this.openPage();
    await tab.captioned(/^(Lock|Unlock)$/).waitFor();
    if (await tab.captioned('Unlock').count()) await unlockIn(tab, password);
    await tab.captioned('Lock').waitFor();
    await tab.close();
  }

  /** Calls a handler of the screens, to set up or look at what a test is not about. */
  async screenCall<Call extends CallName>(call: Call, input: InputOf<Call>): Promise<OutputOf<Call>> {
    const tab = await this.openPage();
    return screenCallFrom(tab, call, input).finally(() => tab.close());
  }

  /** The file that the action makes the browser save. */
  async download(action: () => Promise<void>): Promise<{ name: string; content: Buffer }> {
    const folder = path.join(this.#folder, 'downloads');
    await rm(folder, { recursive: true, force: true });
    await mkdir(folder);
    await action();
    return eventually('for a download', async () => {
      const names = await readdir(folder);
      const [name] = names;
      if (!name || names.some((it) => it.endsWith('.part'))) throw new Error('none has finished');
      const content = await readFile(path.join(folder, name));
      if (content.length === 0) throw new Error(`${name} is empty`);
      return { name, content };
    });
  }

  killBackground(): Promise<void> {
    return this.#driver.killBackground();
  }

  isBackgroundRunning(): Promise<boolean> {
    return this.#driver.isBackgroundRunning();
  }

  /** As an update does. It locks the wallet. */
  reinstall(): Promise<void> {
    this.#mayBeLocked = true;
    return this.#driver.reinstall();
  }

  /** Quits the browser, or kills it with SIGKILL, and starts it on the same profile. Earlier tabs are gone. */
  async restart(how: 'close' | 'kill' = 'close'): Promise<void> {
    await this.#driver[how]();
    this.#driver = await Wallet.#launch(this.#options, this.#folder);
  }

  /** Leaves the wallet unlocked, and only the blank tab that the browser started with. */
  async tidyUp(): Promise<void> {
    for (const tab of await this.tabs('http')) await tab.close();
    // A prompt goes with its site. Closing it here could deny the next request instead.
    for (const prompt of await this.prompts()) await prompt.waitUntilClosed();
    const screens = await this.tabs(this.extensionOrigin);
    // Asking a page that is open already is much cheaper than opening one.
    const status = screens[0] && (await screenCallFrom(screens[0], 'vault.status', {}).catch(() => undefined));
    for (const tab of screens) await tab.close();
    if (this.#mayBeLocked && status?.state !== 'unlocked') await this.unlock();
    this.#mayBeLocked = false;
  }

  async close(): Promise<void> {
    await this.#driver.close();
    await rm(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
