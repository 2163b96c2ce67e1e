import { Web5Error } from '../../common/errors.ts';
import { Serial } from '../../common/serial.ts';
import type { Records } from '../../vault/records.ts';
import { readSession } from '../../vault/session-store.ts';
import type { Wallet } from '../wallet.ts';
import { disconnectSite } from './connections.ts';
import { drainBox, readBox, sealOrigin } from './sealed-origins.ts';

// A site may sign out while the wallet is locked and its record cannot be touched. That is noted for the unlocking:
// sealed on the disk, and in the session, which tells a repeated note and serves where there is no box yet.

const SESSION_KEY = 'disconnects';
const MAX_NOTED = 500;
const turns = new Serial();
/** Each unlocking, and each start of the background, gives another `Records`. */
const drained = new WeakSet<Records>();

export function disconnectNowOrLater(wallet: Wallet, origin: string): Promise<void> {
  return turns.run(async () => {
    const records = await wallet.vault.recordsIfUnlocked();
    if (records) return disconnectSite(wallet, records, origin);
    const noted = (await readSession<string[]>(wallet.session, SESSION_KEY)) ?? [];
    if (noted.includes(origin)) return;
    const box = await readBox(wallet.database);
    if (Math.max(noted.length, box?.sealed.length ?? 0) >= MAX_NOTED) {
      throw new Web5Error('busy', 'Too many sites are waiting to be disconnected');
    }
    if (box) await sealOrigin(wallet.database, box, origin);
    await wallet.session.set({ [SESSION_KEY]: [...noted, origin] });
  });
}

/** The records as a site may see them: with every noted disconnection applied. */
export function recordsForSites(wallet: Wallet): Promise<Records | undefined> {
  return turns.run(async () => {
    const records = await wallet.vault.recordsIfUnlocked();
    const noted = records && (await readSession<string[]>(wallet.session, SESSION_KEY));
    if (records && (noted || !drained.has(records))) {
      const disconnect = (origin: string): Promise<void> => disconnectSite(wallet, records, origin);
      for (const origin of noted ?? []) await disconnect(origin);
      await drainBox(wallet.database, records, disconnect);
      if (noted) await wallet.session.remove(SESSION_KEY);
      drained.add(records);
    }
    return records;
  });
}
