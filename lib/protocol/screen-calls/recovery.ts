import * as v from 'valibot';
import { validate } from '../../common/validate.ts';
import { openBackup } from '../../wallet/recovery/backup-cipher.ts';
import { type BackupFile, backupHeadSchema, partSchema } from '../../wallet/recovery/backup-file.ts';
import { backupStatus } from '../../wallet/recovery/last-backup.ts';
import { type MadeBackup, makeBackup } from '../../wallet/recovery/make-backup.ts';
import { type CheckedBackup, checkBackup, mergeBackup } from '../../wallet/recovery/merge.ts';
import { OWN_PHRASE, phraseSecret, phrases, walletCodeOf } from '../../wallet/recovery/phrases.ts';
import { restoreFromBackup, restoreFromPhrase } from '../../wallet/recovery/restore.ts';
import { Transfers } from '../../wallet/recovery/transfer.ts';
import { confirmPhrase, revealPhrases } from '../../wallet/recovery/ways-in.ts';
import { newPasswordSchema, passwordSecret } from '../../wallet/setup.ts';
import { requirePhrase } from '../read-phrase.ts';
import { noInput, screenCall, unlockedCall } from './define.ts';

const outgoing = new Transfers<MadeBackup>();
const incoming = new Transfers<BackupFile>();

const [transfer, password, phrase] = [v.string(), v.string(), v.string()];
const restoreEntries = { password: newPasswordSchema, replace: v.optional(v.boolean(), false) };
const openingSchema = v.object({ transfer, secret: v.union([v.object({ password }), v.object({ phrase })]) });

async function opened({ transfer, secret }: v.InferOutput<typeof openingSchema>): Promise<CheckedBackup> {
  const file = incoming.finish(transfer);
  const key = 'password' in secret ? passwordSecret(secret.password) : await phraseSecret(requirePhrase(secret.phrase));
  return checkBackup(await openBackup(file, key));
}

export const recoveryCalls = {
  'recovery.status': unlockedCall(noInput, async (_, { wallet, records }) => {
    const own = await records.get(phrases, OWN_PHRASE);
    return {
      // A damaged phrase cannot be shown, so there is nothing to remind of.
      phraseConfirmed: own?.confirmed ?? true,
      walletCode: own && walletCodeOf(own.words),
      backup: await backupStatus(wallet, records),
    };
  }),

  'phrase.walletCode': screenCall(v.object({ phrase }), async ({ phrase }) => walletCodeOf(requirePhrase(phrase))),
  'phrase.reveal': unlockedCall(v.object({ password }), ({ password }, { wallet }) => revealPhrases(wallet, password)),
  'phrase.confirm': unlockedCall(v.object({ phrase }), ({ phrase }, { records }) =>
    confirmPhrase(records, requirePhrase(phrase)),
  ),
  'phrase.restore': screenCall(v.object({ phrase, ...restoreEntries }), ({ phrase, ...options }, { wallet }) =>
    restoreFromPhrase(wallet, requirePhrase(phrase), options),
  ),

  /** Then `backup.takePart` for each part, and `backup.saved` once the person has the file. */
  'backup.make': unlockedCall(
    v.object({ password, filePassword: v.optional(newPasswordSchema) }),
    async ({ password, filePassword }, { wallet, records }) => {
      await wallet.vault.confirm(passwordSecret(password));
      const made = await makeBackup(wallet, records, passwordSecret(filePassword ?? password));
      const { parts, ...head } = made.file;
      return { transfer: outgoing.start(made), head, partCount: parts.length };
    },
  ),
  'backup.takePart': unlockedCall(v.object({ transfer, index: v.number() }), async ({ transfer, index }) =>
    validate(v.string(), outgoing.get(transfer).file.parts[index], 'That part'),
  ),
  'backup.saved': unlockedCall(v.object({ transfer }), ({ transfer }, { records }) =>
    records.commit([outgoing.finish(transfer).mark]),
  ),

  /** Then `backup.givePart` for each part in order, and `backup.restore` or `backup.merge`. */
  'backup.give': screenCall(backupHeadSchema, async (head) => incoming.start({ ...head, parts: [] })),
  'backup.givePart': screenCall(v.object({ transfer, part: partSchema }), async ({ transfer, part }) => {
    incoming.get(transfer).parts.push(part);
  }),
  'backup.restore': screenCall(v.object({ ...openingSchema.entries, ...restoreEntries }), async (input, { wallet }) =>
    restoreFromBackup(wallet, await opened(input), input),
  ),
  'backup.merge': unlockedCall(
    v.object({ ...openingSchema.entries, takeSettings: v.optional(v.boolean(), false) }),
    async (input, { wallet }) => mergeBackup(wallet, await opened(input), input.takeSettings),
  ),
};
