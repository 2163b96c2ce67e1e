import { base32crockford } from '@scure/base';
import { generateMnemonic, mnemonicToSeedWebcrypto, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import * as v from 'valibot';
import { toBase64Url, utf8 } from '../../common/bytes.ts';
import { type Change, defineCollection, put } from '../../vault/collection.ts';
import { vaultError } from '../../vault/errors.ts';
import type { Secret } from '../../vault/key-slots.ts';
import type { Records } from '../../vault/records.ts';
import { deriveKey } from '../../vault/sealing.ts';

const phraseSchema = v.object({
  words: v.pipe(
    v.string(),
    v.check((words) => validateMnemonic(words, wordlist), 'must be a recovery phrase'),
  ),
  /** The person has shown that they wrote it down. */
  confirmed: v.boolean(),
});

export type Phrase = v.InferOutput<typeof phraseSchema>;

export const phrases = defineCollection('phrases', phraseSchema);

/** The name of the phrase from which this wallet derives identities. */
export const OWN_PHRASE = 'own';

/** The name of a phrase that came with another wallet's backup. */
export function otherPhraseName(words: string): string {
  return toBase64Url(deriveKey(utf8(words), 'phrase/name'));
}

/** For telling wallets apart, such as `7KQF-2M9X`. People keep it on paper, so it never changes. It opens nothing. */
export function walletCodeOf(words: string): string {
  const code = base32crockford.encode(deriveKey(utf8(words), 'phrase/wallet-code').subarray(0, 5));
  return `${code.slice(0, 4)}-${code.slice(4)}`;
}

export function generatePhrase(): string {
  return generateMnemonic(wordlist);
}

export async function phraseSecret(words: string): Promise<Secret> {
  return { kind: 'phrase', seed: await seedOf(words) };
}

export function seedOf(words: string): Promise<Uint8Array> {
  return mnemonicToSeedWebcrypto(words);
}

export function savePhrase(words: string, confirmed: boolean): Change {
  return put(phrases, OWN_PHRASE, { words, confirmed });
}

/** False where its record is damaged. What needs no new identity goes on working without it. */
export async function hasOwnPhrase(records: Records): Promise<boolean> {
  return (await records.get(phrases, OWN_PHRASE)) !== undefined;
}

export async function ownPhrase(records: Records): Promise<Phrase> {
  const phrase = await records.get(phrases, OWN_PHRASE);
  if (!phrase) throw vaultError('vaultDamaged');
  return phrase;
}

export async function ownSeed(records: Records): Promise<Uint8Array> {
  return seedOf((await ownPhrase(records)).words);
}
