import * as v from 'valibot';
import { type Change, defineCollection, put } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { credentials } from '../cards/stored.ts';
import { identities } from '../identities/stored.ts';
import { keys } from '../keys.ts';
import { sites } from '../sites/connections.ts';
import type { Wallet } from '../wallet.ts';
import type { BackupContents } from './backup-cipher.ts';
import { revisionOf } from './merge-rules.ts';
import { phrases } from './phrases.ts';
import { completed, differing, preferencesOf, preferencesSchema } from './preferences.ts';

const markSchema = v.object({
  createdAt: v.number(),
  damaged: v.number(),
  /** Records after this position are not in the backup. */
  position: v.number(),
  /** Of the identities that can be updated, by DID. */
  revisions: v.array(v.tuple([v.string(), v.number()])),
  settings: v.partial(preferencesSchema),
});

const lastBackup = defineCollection('lastBackup', markSchema);
const MARK = 'mark';

/** Notes that the vault, up to `position`, is in a backup. */
export function markBackedUp({ records, createdAt, damaged, settings }: BackupContents, position: number): Change {
  const revisions = records
    .filter(({ store }) => store === identities.store)
    .map(({ name, value }): [string, number] => [name, revisionOf(v.parse(identities.schema, value))])
    .filter(([, revision]) => revision >= 0);
  return put(lastBackup, MARK, { createdAt, damaged, position, revisions, settings });
}

export interface BackupStatus {
  /** Null where none has been made. */
  last: { createdAt: number; damaged: number } | null;
  /** What no backup holds and the recovery phrase would not bring back. */
  atRisk: { credentials: number; identities: number };
  /** Anything has been added since, or a setting changed. Activity, status checks and deletions do not count. */
  outOfDate: boolean;
}

export async function backupStatus(wallet: Wallet, records: Records): Promise<BackupStatus> {
  const mark = await records.get(lastBackup, MARK);
  const since = mark?.position ?? 0;
  const revisions = new Map(mark?.revisions);
  const unsaved = (await records.all(identities)).filter(
    ({ name, position, value }) => position > since || revisionOf(value) > (revisions.get(name) ?? -1),
  );
  const [newCredentials = 0, ...others] = await Promise.all(
    [credentials, keys, sites, phrases].map((collection) => records.countSince(collection, since)),
  );
  const changedSettings = differing(await preferencesOf(wallet, records), completed(mark?.settings));
  return {
    last: mark ? { createdAt: mark.createdAt, damaged: mark.damaged } : null,
    atRisk: {
      credentials: newCredentials,
      identities: unsaved.filter(({ value }) => !value.derivedFor && !value.singleUse).length,
    },
    outOfDate: mark !== undefined && [newCredentials, ...others, unsaved.length, changedSettings.length].some(Boolean),
  };
}
