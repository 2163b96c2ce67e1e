import browser from 'webextension-polyfill';
import { Serial } from '../common/serial.ts';
import { holdPackets, republish } from '../wallet/identities/republish.ts';
import { failureOf } from '../wallet/requests/outcome.ts';
import type { Wallet } from '../wallet/wallet.ts';

const ALARM = 'republish';

/** More often than a did:dht is due, so that a failure is soon made up for. */
const CHECK_MINUTES = 10;

/** Keeps the person's did:dht identities on the DHT, and tries again to publish what failed. */
export function keepIdentitiesPublished(wallet: Wallet): void {
  const [schedulings, rounds] = [new Serial(), new Serial()];
  const alignAlarm = async (): Promise<void> => {
    if (!(await holdPackets(wallet))) await browser.alarms.clear(ALARM);
    // Creating it again would put it off.
    else if (!(await browser.alarms.get(ALARM))) await browser.alarms.create(ALARM, { periodInMinutes: CHECK_MINUTES });
  };
  const schedule = (): void => void schedulings.run(alignAlarm).catch(failureOf);
  const publish = (): void => void wallet.keepAlive(rounds.run(() => republish(wallet))).catch(failureOf);

  browser.alarms.onAlarm.addListener(({ name }) => name === ALARM && publish());
  wallet.onChange((topic) => {
    if (topic === 'identities' || topic === 'vault') schedule();
    // With other settings there may be other relays, which have never had the packets.
    if (topic === 'vault' || topic === 'settings') publish();
  });
  schedule();
}
