import { Web5Error } from '../../common/errors.ts';
import { editSettings } from '../settings/settings.ts';
import { editCertificates } from '../settings/trusted-certificates.ts';
import { waysIn } from '../setup.ts';
import type { Wallet } from '../wallet.ts';
import { markBackedUp } from './last-backup.ts';
import { type CheckedBackup, changesFor, mergeBackup, type RestoreReport, reporting } from './merge.ts';
import { generatePhrase, savePhrase } from './phrases.ts';
import { opensVault, resetPassword } from './ways-in.ts';

// The ways to an open wallet for a person who has none, or cannot open the one that is there.

export interface RestoreOptions {
  /** The wallet's password from now on. */
  password: string;
  /** The person has agreed to lose the wallet that is there. */
  replace: boolean;
}

/** In a new profile each site gets back its identity. A wallet that is there and has this phrase opens whole. */
export async function restoreFromPhrase(wallet: Wallet, words: string, options: RestoreOptions): Promise<void> {
  const { password, replace } = options;
  if (!replace && (await wallet.vault.state()) !== 'new') return resetPassword(wallet, words, password, true);
  await wallet.vault.create(await waysIn(password, words), [savePhrase(words, true)], { replace });
  wallet.settings.reload();
}

async function createFrom(wallet: Wallet, backup: CheckedBackup, options: RestoreOptions): Promise<RestoreReport> {
  // A backup lacks a phrase only where that record was damaged. Its identities keep their keys all the same.
  const [own] = backup.phrases;
  const words = own?.words ?? generatePhrase();
  const [changes, report] = reporting(backup, changesFor(backup, words));
  const trusted = editCertificates(() => backup.settings.trustedCertificates);
  const contents = [
    ...changes,
    trusted,
    markBackedUp(backup, changes.length),
    ...(own ? [] : [savePhrase(words, false)]),
  ];
  await wallet.vault.create(await waysIn(options.password, words), contents, {
    replace: options.replace,
    alongside: editSettings(() => backup.settings),
  });
  wallet.settings.reload();
  return report;
}

/**
 * A backup holds the phrase, and the phrase opens the vault. So the wallet that is there is replaced only if it is
 * another or unreadable: otherwise it keeps all that it has gained since the backup.
 */
export async function restoreFromBackup(
  wallet: Wallet,
  backup: CheckedBackup,
  options: RestoreOptions,
): Promise<RestoreReport> {
  if (options.replace || (await wallet.vault.state()) === 'new') return createFrom(wallet, backup, options);
  const words = await opensVault(wallet, backup.phrases);
  if (words === undefined) {
    throw new Web5Error('invalidRequest', 'The backup is of another wallet', { reason: 'otherWallet' });
  }
  await resetPassword(wallet, words, options.password, false);
  return mergeBackup(wallet, backup);
}
