import { Web5Error } from '../../common/errors.ts';
import type { Change } from '../../vault/collection.ts';
import type { Secret } from '../../vault/key-slots.ts';
import type { Records } from '../../vault/records.ts';
import type { Wallet } from '../wallet.ts';
import { type BackupRecord, sealBackup } from './backup-cipher.ts';
import type { BackupFile } from './backup-file.ts';
import { BACKED_UP, changeFor } from './collections.ts';
import { markBackedUp } from './last-backup.ts';
import { OWN_PHRASE, phraseSecret, phrases } from './phrases.ts';
import { preferencesOf } from './preferences.ts';

export interface MadeBackup {
  file: BackupFile;
  /** To commit once the person has the file. */
  mark: Change;
}

/** A restore is all or nothing, so one record that it would refuse must not get in. */
async function restorable(records: readonly BackupRecord[]): Promise<BackupRecord[]> {
  const sound: BackupRecord[] = [];
  for (const [index, record] of records.entries()) {
    try {
      await changeFor(record, index);
      sound.push(record);
    } catch (error) {
      if (!(error instanceof Web5Error)) throw error;
    }
  }
  return sound;
}

/** The caller has checked the wallet's password. The file opens with `secret`, or with the wallet's own phrase. */
export async function makeBackup(wallet: Wallet, records: Records, secret: Secret): Promise<MadeBackup> {
  const { entries, damaged: unreadable, lastPosition } = await records.snapshot([...BACKED_UP.keys()]);
  const sound = await restorable(entries);
  const damaged = unreadable + entries.length - sound.length;
  const contents = { createdAt: wallet.now(), damaged, settings: await preferencesOf(wallet, records), records: sound };
  const own = await records.get(phrases, OWN_PHRASE);
  const file = await sealBackup(contents, own ? [secret, await phraseSecret(own.words)] : [secret]);
  return { file, mark: markBackedUp(contents, lastPosition) };
}
