import { Serial } from '../../common/serial.ts';
import type { RequestQueue } from '../requests/request-queue.ts';
import { recordsForSites } from '../sites/deferred-disconnects.ts';
import type { Wallet } from '../wallet.ts';
import { keepDelivery, type Receiving, type Stage, verifyDelivery } from './stage.ts';
import { readUnsaved, type UnsavedDelivery } from './unsaved.ts';

const turns = new Serial();

function stageFor({ id, party, url, credentials }: UnsavedDelivery): Receiving {
  const exchange = { url, referrers: [] };
  return { id, party, turn: 0, isBack: true, delivered: { type: 'delivered', exchange, credentials, rest: {} } };
}

/** For each unlocking: asks again about credentials that were issued, and neither saved nor denied. */
export function bringBackUnsaved(wallet: Wallet, queue: RequestQueue): Promise<void> {
  return turns.run(async () => {
    const records = await recordsForSites(wallet);
    if (!records) return;
    const waiting = ((await queue.requestsOf('interaction')) as Stage[]).filter((stage) => 'delivered' in stage);
    // These may have come before there was a wallet to keep them.
    for (const stage of waiting) await keepDelivery(wallet.database, stage);
    for (const unsaved of await readUnsaved(wallet.database, records)) {
      if (waiting.some(({ id }) => id === unsaved.id)) continue;
      const stage = await verifyDelivery(stageFor(unsaved), await wallet.network.forSite(unsaved.party));
      await queue.addPasted('interaction', unsaved.party, stage);
    }
  });
}
