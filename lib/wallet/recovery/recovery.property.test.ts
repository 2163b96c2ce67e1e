import { entropyToMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Web5Error } from '../../common/errors.ts';
import { DISGUISES } from '../../common/text-input.fixture.ts';
import { readBackupFile, writeBackupFile } from '../../protocol/backup-text.ts';
import { requirePhrase } from '../../protocol/read-phrase.ts';
import { QUICK_SECRET } from '../wallet.fixture.ts';
import { openBackup, sealBackup } from './backup-cipher.ts';
import { BACKED_UP, changeFor } from './collections.ts';
import { completed } from './preferences.ts';

const disguise = fc.constantFrom(...DISGUISES.map(([, apply]) => apply));
const phrase = fc.uint8Array({ minLength: 16, maxLength: 16 }).map((bytes) => entropyToMnemonic(bytes, wordlist));
const value = fc.json({ maxDepth: 3 }).map((text) => JSON.parse(text));
const contentsWith = (records) => ({ createdAt: 1, damaged: 0, settings: completed(), records });

async function valueOrTypedError(work) {
  try {
    return await work();
  } catch (error) {
    expect(error).toBeInstanceOf(Web5Error);
  }
}

it('reads any phrase, numbered in any order', () => {
  const order = fc.shuffledSubarray([...Array(12).keys()], { minLength: 12 });
  fc.assert(
    fc.property(phrase, order, disguise, (words, places, apply) => {
      const text = places.map((index) => `${index + 1}. ${words.split(' ')[index]}`).join('\n');
      expect(requirePhrase(apply(text))).toBe(words);
      expect(requirePhrase(apply(words))).toBe(words);
    }),
  );
});

it('gives a value or a typed error for any input', () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(fc.string({ unit: 'binary' }), fc.uint8Array(), fc.json()), async (input) => {
      await valueOrTypedError(() => requirePhrase(input));
      await valueOrTypedError(() => readBackupFile(input));
    }),
  ));

it('gives a change or a typed error for any record', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...BACKED_UP.keys(), '__proto__'),
      fc.string(),
      value,
      async (store, name, value) => {
        await valueOrTypedError(() => changeFor({ store, name, value }, 0));
      },
    ),
  ));

it('gets any records back from a backup, however its file was saved', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ store: fc.string(), name: fc.string({ unit: 'binary' }), value }), { maxLength: 5 }),
      disguise,
      async (records, apply) => {
        const text = writeBackupFile(await sealBackup(contentsWith(records), [QUICK_SECRET]));
        const opened = await openBackup(readBackupFile(apply(text)), QUICK_SECRET);
        expect(JSON.stringify(opened)).toBe(JSON.stringify(contentsWith(records)));
      },
    ),
  ));

it('opens a backup with any character changed as it was, or not at all', async () => {
  const contents = contentsWith([{ store: 'notes', name: 'one', value: 1 }]);
  const text = writeBackupFile(await sealBackup(contents, [QUICK_SECRET]));
  await fc.assert(
    fc.asyncProperty(fc.nat(text.length - 1), fc.string({ maxLength: 2 }), async (at, typed) => {
      const changed = text.slice(0, at) + typed + text.slice(at + 1);
      const opened = await valueOrTypedError(() => openBackup(readBackupFile(changed), QUICK_SECRET));
      if (opened) expect(opened).toEqual(contents);
    }),
  );
});
