import browser from 'webextension-polyfill';
import { randomBetween } from '../common/random.ts';
import { Serial } from '../common/serial.ts';
import { refreshDue } from '../wallet/cards/refresh.ts';
import { refillDue } from '../wallet/openid/refill.ts';
import { failureOf } from '../wallet/requests/outcome.ts';
import type { RequestQueue } from '../wallet/requests/request-queue.ts';
import type { Wallet } from '../wallet/wallet.ts';

const ALARM = 'status';
const PERIOD_MINUTES = 30;
/** The longest ends before the wallet locks itself, unless the person has shortened that time. */
const [SHORTEST_WAIT_MS, LONGEST_WAIT_MS] = [60_000, 10 * 60_000];

/**
 * Refreshes statuses and refills cards while the wallet is unlocked. Only the alarm starts a refresh. An unlocking or a request puts it
 * off by a random time and never brings it forward, so that an issuer cannot tie a fetch to a presentation.
 */
export function refreshStatuses(wallet: Wallet, queue: RequestQueue): void {
  const [scheduling, refreshing] = [new Serial(), new Serial()];
  /** A request that has come and gone since the round began ends it too. */
  let wasAsked = false;
  const isAsked = async (): Promise<boolean> => wasAsked || (await queue.prompts()).length > 0;

  const putOff = async (): Promise<void> => {
    if ((await wallet.vault.state()) !== 'unlocked') return void (await browser.alarms.clear(ALARM));
    const when = wallet.now() + randomBetween(SHORTEST_WAIT_MS, LONGEST_WAIT_MS);
    if (((await browser.alarms.get(ALARM))?.scheduledTime ?? 0) >= when) return;
    await browser.alarms.create(ALARM, { when, periodInMinutes: PERIOD_MINUTES });
  };
  const refresh = async (): Promise<void> => {
    wasAsked = false;
    const records = await wallet.vault.recordsIfUnlocked();
    if (!records) return;
    await refreshDue({ wallet, records, isAsked });
    await refillDue({ wallet, records, isAsked });
  };

  browser.alarms.onAlarm.addListener(
    ({ name }) => name === ALARM && wallet.keepAlive(refreshing.run(refresh)).catch(failureOf),
  );
  wallet.onChange((topic) => {
    wasAsked ||= topic === 'requests';
    if (['vault', 'requests'].includes(topic)) scheduling.run(putOff).catch(failureOf);
  });
}
