import * as v from 'valibot';
import { Web5Error } from '../common/errors.ts';
import type { Reason } from '../common/reasons.ts';
import type { Secret } from '../vault/key-slots.ts';
import type { VaultState } from '../vault/vault.ts';
import { generatePhrase, phraseSecret, savePhrase } from './recovery/phrases.ts';
import type { Wallet } from './wallet.ts';

export const newPasswordSchema = v.pipe(v.string(), v.minLength(8, 'must have at least 8 characters'));

export type WalletStatus =
  | { state: VaultState; damagedRecords: number }
  /** Nothing is written while the vault cannot be read. */
  | { state: 'unreadable'; reason: Reason | undefined };

export async function walletStatus({ vault }: Wallet): Promise<WalletStatus> {
  try {
    return { state: await vault.state(), damagedRecords: (await vault.recordsIfUnlocked())?.damagedCount ?? 0 };
  } catch (error) {
    return { state: 'unreadable', reason: error instanceof Web5Error ? error.reason : undefined };
  }
}

export function passwordSecret(password: string): Secret {
  return { kind: 'password', password };
}

/** The two ways into every vault. */
export async function waysIn(password: string, words: string): Promise<Secret[]> {
  return [passwordSecret(password), await phraseSecret(words)];
}

export async function createWallet({ vault }: Wallet, password: string): Promise<void> {
  const words = generatePhrase();
  await vault.create(await waysIn(password, words), [savePhrase(words, false)]);
}

export async function eraseWallet({ vault, settings }: Wallet): Promise<void> {
  await vault.erase();
  settings.reload();
}
