import { Web5Error } from '../../common/errors.ts';
import { update } from '../../vault/collection.ts';
import { vaultError } from '../../vault/errors.ts';
import type { Records } from '../../vault/records.ts';
import { passwordSecret, waysIn } from '../setup.ts';
import type { Wallet } from '../wallet.ts';
import { OWN_PHRASE, ownPhrase, type Phrase, phraseSecret, phrases, savePhrase } from './phrases.ts';

/** Which of the phrases opens the vault that is there, if any does. */
export async function opensVault({ vault }: Wallet, candidates: readonly Phrase[]): Promise<string | undefined> {
  for (const { words } of candidates) {
    try {
      await vault.confirm(await phraseSecret(words));
      return words;
    } catch (error) {
      if (!(error instanceof Web5Error) || error.reason !== 'wrongPhrase') throw error;
    }
  }
  return undefined;
}

/** `others` came with backups of other wallets. */
export async function revealPhrases({ vault }: Wallet, password: string): Promise<{ own: string; others: string[] }> {
  await vault.confirm(passwordSecret(password));
  const records = await vault.records();
  const others = (await records.all(phrases)).filter(({ name }) => name !== OWN_PHRASE);
  return { own: (await ownPhrase(records)).words, others: others.map(({ value }) => value.words) };
}

export async function confirmPhrase(records: Records, words: string): Promise<void> {
  if ((await ownPhrase(records)).words !== words) throw vaultError('wrongPhrase');
  await records.commit([savePhrase(words, true)]);
}

/** A passkey does not survive it: wrapping the new key would take the authenticator. */
export async function rotateVaultKey({ vault }: Wallet, records: Records, password: string): Promise<void> {
  await vault.rotateKey(passwordSecret(password), await waysIn(password, (await ownPhrase(records)).words));
}

/** Opens the vault that is there, under a new password. Its record of the phrase is written anew if it was damaged. */
export async function resetPassword({ vault }: Wallet, words: string, password: string, typed: boolean): Promise<void> {
  await vault.setSecret(await phraseSecret(words), passwordSecret(password));
  const keep = update(phrases, OWN_PHRASE, (held) => ({ words, confirmed: typed || (held?.confirmed ?? false) }));
  await (await vault.records()).commit([keep]);
}
