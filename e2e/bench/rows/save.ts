import { setTimeout as pause } from 'node:timers/promises';
import type { Browser } from 'webextension-polyfill';
import { cardIdOf } from '../../../lib/wallet/cards/stored.ts';
import { screenCallFrom } from '../../support/screen-call.ts';
import type { Wallet } from '../../support/wallet.ts';
import { type Contender, compare } from '../compare.ts';
import type { Sample } from '../page/sample.ts';
import { SETTLE_MS, type Stage } from '../stage.ts';
import { duration, type Line, ratioAtMost } from '../table.ts';
import { issueCredentials } from '../workload.ts';

declare const chrome: Browser;

/** By a background that has just started. The card is deleted again, since the other rows count the cards. */
async function saveOne(wallet: Wallet): Promise<Sample> {
  await wallet.killBackground();
  const tab = await wallet.openPage('wallet.html#/activity');
  const [holder] = (await screenCallFrom(tab, 'identities.list', {})).items;
  const [text = ''] = await issueCredentials(1, `${holder?.did}`, 1);
  const id = cardIdOf(text);
  // The page counts the cards as it opens, and a write would wait for that.
  await screenCallFrom(tab, 'credentials.count', {});
  await pause(SETTLE_MS);
  const ms = await tab.evaluate(
    async (input) => {
      const start = performance.now();
      await chrome.runtime.sendMessage({ call: 'credentials.import', input });
      return performance.now() - start;
    },
    { inputs: [{ text }], ids: [id] },
  );
  const answer = await screenCallFrom(tab, 'credentials.count', {});
  await screenCallFrom(tab, 'credentials.delete', { id });
  await tab.close();
  return { ms, answer };
}

export async function save(stage: Stage): Promise<Line[]> {
  const contenders: Record<string, Contender> = {};
  for (const size of [3, 10_000]) {
    const wallet = await stage.walletWith(size);
    contenders[size] = { run: () => saveOne(wallet), expected: size + 1 };
  }
  const ms = await compare(contenders, { warmUp: 1, timed: 9 });
  return [
    {
      work: 'Save one more card among 10,000',
      lanyard: duration(ms('10000')),
      beside: [`among 3 ${duration(ms('3'))}`],
      target: ratioAtMost(1.5, ms('10000') / ms('3'), 'that among 3'),
    },
  ];
}
