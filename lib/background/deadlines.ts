import browser from 'webextension-polyfill';
import { failureOf } from '../wallet/requests/outcome.ts';
import type { RequestQueue } from '../wallet/requests/request-queue.ts';
import { deadlineOf } from '../wallet/requests/waiting-list.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { wakeAt } from './wake-at.ts';

const ALARM = 'deadline';

/** How long the pages of waiting requests get to come back after the background has restarted. */
const RECONNECT_GRACE_MS = 5000;

/** Wakes the background to lock the vault and to end requests that have waited too long. */
export function keepDeadlines(wallet: Wallet, queue: RequestQueue): void {
  const enforce = async (): Promise<void> => {
    await queue.expire();
    const promptDeadlines = (await queue.prompts()).map(deadlineOf);
    const when = Math.min((await wallet.vault.locksAt()) ?? Number.POSITIVE_INFINITY, ...promptDeadlines);
    await wakeAt(ALARM, Number.isFinite(when) ? when : undefined);
  };
  const enforceSoon = (): void => void enforce().catch(failureOf);

  browser.alarms.onAlarm.addListener(({ name }) => name === ALARM && enforceSoon());
  wallet.onChange((topic) => ['vault', 'settings', 'requests'].includes(topic) && enforceSoon());
  enforceSoon();
  setTimeout(() => queue.dropOrphans().catch(failureOf), RECONNECT_GRACE_MS);
}
