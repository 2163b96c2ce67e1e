import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { base64Url, keySlotSchema } from '../../vault/key-slots.ts';

// The outside of a backup, as described in docs/stored-formats.md.

export const BACKUP_FORMAT = 'lanyard-backup';
export const BACKUP_VERSION = 2;

export const backupHeadSchema = v.object({
  format: v.literal(BACKUP_FORMAT),
  version: v.picklist([1, BACKUP_VERSION]),
  slots: v.pipe(v.array(keySlotSchema), v.nonEmpty(), v.maxLength(8)),
});

/** Far more than a part ever has, and well within what one message between screen and background can carry. */
export const partSchema = v.pipe(base64Url, v.maxLength(32 * 1024 * 1024));

export const backupFileSchema = v.object({
  ...backupHeadSchema.entries,
  parts: v.pipe(v.array(partSchema), v.nonEmpty()),
});

export type BackupFile = v.InferOutput<typeof backupFileSchema>;

export function backupDamaged(cause: string): Web5Error {
  return new Web5Error('invalidRequest', `The backup is damaged: ${cause}`, { reason: 'backupDamaged' });
}
