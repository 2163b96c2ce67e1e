import assert from 'node:assert/strict';
import type { CallName, InputOf, OutputOf } from '../../lib/protocol/screen-calls/index.ts';
import { eventually } from '../support/eventually.ts';
import { Interrupted, screenCallFrom } from '../support/screen-call.ts';
import type { Site } from '../support/site.ts';
import type { Tab } from '../support/tab.ts';
import type { Wallet } from '../support/wallet.ts';

/** All that an operation can change, in a form that can be compared. */
export interface Contents {
  tokens: string[];
  /** One line for each entry of the activity log. */
  activity: string[];
}

/** The wallet under test, with one connected site and one screen through which the person acts. */
export class Subject {
  readonly wallet: Wallet;
  site: Site;
  #screen: Tab;

  constructor(wallet: Wallet, site: Site, screen: Tab) {
    this.wallet = wallet;
    this.site = site;
    this.#screen = screen;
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

  /** Makes a call from the site, and approves it with the defaults as the consent window would. */
  async approved<Result>(method: string, options: object, signal?: AbortSignal): Promise<Result> {
    const call = await this.site.start<Result>(method, options);
    const findPrompts = async () => {
      const waiting = await this.insist('requests.list', {});
      if (waiting.length === 0 && (await call.isPending())) throw new Error('nothing waits');
      return waiting;
    };
    const prompts = await eventually(`for ${method} to reach the person`, findPrompts, signal);
    assert.ok(prompts.length <= 1, 'One call opened two prompts');
    for (const { id } of prompts) {
      const prompt = await this.insist('requests.view', { id, limit: 1 });
      const choice = prompt?.kind === 'share' ? { selections: prompt.view.defaults } : {};
      await this.insist('requests.approve', { id, choice });
    }
    return call.result(signal);
  }

  /** For after the browser has started again. */
  async reopen(): Promise<void> {
    await (await this.wallet.waitForTab(`${this.wallet.extensionOrigin}/wallet.html`)).close();
    this.#screen = await this.wallet.openPage('popup.html');
    this.site = await this.wallet.openSite(this.site.origin);
  }

  async opensWith(password: string): Promise<boolean> {
    await this.insist('vault.lock', {});
    try {
      await this.insist('vault.unlock', { password });
      return true;
    } catch (error) {
      assert.match(String(error), /The password is not right/);
      return false;
    }
  }

  async contents(): Promise<Contents> {
    const [tokens, activity]: [string[], string[]] = [[], []];
    let cursor: number | undefined;
    do {
      const page = await this.insist('credentials.export', { cursor, limit: 100 });
      // The card of a batch exports its next instance, which a kill may have wasted.
      tokens.push(...page.tokens.filter((token) => !token.endsWith('~')));
      cursor = page.next ?? undefined;
    } while (cursor !== undefined);
    do {
      const page = await this.insist('activity.list', { cursor, limit: 100 });
      activity.push(...page.items.map(({ kind, credentials }) => `${kind} ${credentials?.[0]?.types.at(-1) ?? ''}`));
      cursor = page.next ?? undefined;
    } while (cursor !== undefined);
    return sorted({ tokens, activity });
  }
}

export function sorted({ tokens, activity }: Contents): Contents {
  return { tokens: tokens.toSorted(), activity: activity.toSorted() };
}
