import browser from 'webextension-polyfill';
import { Serial } from '../common/serial.ts';
import { issuances } from '../wallet/openid/issuances.ts';
import { collectDue } from '../wallet/openid/pending.ts';
import { failureOf } from '../wallet/requests/outcome.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { wakeAt } from './wake-at.ts';

const ALARM = 'deferred-issuance';

/** Wakes the background to collect credentials that their issuers put off. Unlocking sets the alarm anew. */
export function collectDeferred(wallet: Wallet): void {
  const turns = new Serial();
  const collect = async (): Promise<void> => wakeAt(ALARM, await collectDue(wallet));
  const collectInTurn = (): void => void wallet.keepAlive(turns.run(collect)).catch(failureOf);

  browser.alarms.onAlarm.addListener(({ name }) => name === ALARM && collectInTurn());
  wallet.onChange((topic) => ['vault', issuances.store].includes(topic) && collectInTurn());
  collectInTurn();
}
