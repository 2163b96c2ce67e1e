import { openDB } from 'idb';
import { describe, expect, it, vi } from 'vitest';
import { withRawDatabase } from '../../vault/vault.fixture.ts';
import { DEFAULT_SETTINGS } from '../settings/settings.ts';
import { createWallet, eraseWallet, passwordSecret, walletStatus } from '../setup.ts';
import { PHRASE } from '../wallet.fixture.ts';
import { openBackup } from './backup-cipher.ts';
import { backupStatus } from './last-backup.ts';
import { makeBackup } from './make-backup.ts';
import { mergeBackup } from './merge.ts';
import { phraseSecret } from './phrases.ts';
import {
  backUp,
  commit,
  contentsOf,
  damage,
  emptyProfile,
  OTHER_PHRASE,
  opensWith,
  PASSWORD,
  realWallet,
  storedCredential,
} from './recovery.fixture.ts';
import { restoreFromBackup, restoreFromPhrase } from './restore.ts';
import { confirmPhrase, revealPhrases, rotateVaultKey } from './ways-in.ts';

vi.mock('@noble/hashes/argon2.js', () => import('../../vault/cheap-argon2.fixture.ts'));

const CLUB = 'https://club.example';
const NEW = { password: 'a new password', replace: false };
const REPLACE = { ...NEW, replace: true };
const PASSKEY = { kind: 'passkey', credentialId: 'id', salt: 'salt', output: new Uint8Array(32).fill(7) };
const reasonOf = (promise) => promise.then(() => 'done').catch(({ reason }) => reason);
const tryPassword = (wallet, password) => reasonOf(wallet.vault.unlock(passwordSecret(password)));
const editHeader = (edit) =>
  withRawDatabase(async (database) => database.put('meta', edit(await database.get('meta', 'header')), 'header'));

async function usedWallet(phrase = PHRASE) {
  const { wallet, connect } = await realWallet(phrase);
  await connect(CLUB);
  await commit(wallet, storedCredential(phrase));
  await wallet.settings.change(() => ({ autoLockMinutes: 5, ionNode: 'https://ion.example' }));
  return wallet;
}

describe('the phrase', () => {
  it('is shown only for the password, and confirmed only by itself', async () => {
    const wallet = emptyProfile();
    await createWallet(wallet, PASSWORD);
    expect(await reasonOf(revealPhrases(wallet, 'a guess'))).toBe('wrongPassword');
    const { own } = await revealPhrases(wallet, PASSWORD);
    expect(await reasonOf(confirmPhrase(await wallet.vault.records(), PHRASE))).toBe('wrongPhrase');
    expect(await contentsOf(wallet)).toMatchObject([{ value: { confirmed: false } }]);
    await confirmPhrase(await wallet.vault.records(), own);
    expect(await contentsOf(wallet)).toMatchObject([{ value: { words: own, confirmed: true } }]);
  });

  it('replaces a forgotten password and keeps everything, where it is the wallet’s own', async () => {
    const wallet = await usedWallet();
    const before = await contentsOf(wallet);
    await wallet.vault.lock();
    expect(await reasonOf(restoreFromPhrase(wallet, OTHER_PHRASE, NEW))).toBe('wrongPhrase');
    expect(await wallet.vault.state()).toBe('locked');
    await restoreFromPhrase(wallet, PHRASE, NEW);
    expect(await contentsOf(wallet)).toEqual(before);
    expect([await tryPassword(wallet, PASSWORD), await tryPassword(wallet, NEW.password)]).toEqual([
      'wrongPassword',
      'done',
    ]);
  });

  it('opens a backup, as does its password and no phrase that a merge brought', async () => {
    const [wallet, other] = [await usedWallet(), await usedWallet(OTHER_PHRASE)];
    await mergeBackup(wallet, await backUp(other));
    const { file } = await makeBackup(wallet, await wallet.vault.records(), passwordSecret('of the file'));
    const secrets = [
      passwordSecret('of the file'),
      await phraseSecret(PHRASE),
      passwordSecret(PASSWORD),
      await phraseSecret(OTHER_PHRASE),
    ];
    const outcomes = await Promise.all(secrets.map((secret) => reasonOf(openBackup(file, secret))));
    expect(outcomes).toEqual(['done', 'done', 'wrongPassword', 'wrongPhrase']);
  });
});

describe('a backup', () => {
  it('makes the same wallet in an empty profile, in the same order and up to date', async () => {
    const source = await usedWallet();
    await mergeBackup(source, await backUp(await usedWallet(OTHER_PHRASE)));
    const wallet = emptyProfile();
    await restoreFromBackup(wallet, await backUp(source), NEW);
    expect(await contentsOf(wallet)).toEqual(await contentsOf(source));
    expect(await wallet.settings.get()).toEqual(await source.settings.get());
    expect(await opensWith(wallet, PHRASE)).toBe('unlocked');
    expect(await backupStatus(wallet, await wallet.vault.records())).toMatchObject({ last: {}, outOfDate: false });
    await commit(wallet, storedCredential('new'));
    expect((await backupStatus(wallet, await wallet.vault.records())).outOfDate).toBe(true);
  });

  it('opens its own locked wallet, which keeps what it has gained since', async () => {
    const wallet = await usedWallet();
    const backup = await backUp(wallet);
    await commit(wallet, storedCredential('later'));
    const before = await contentsOf(wallet);
    await wallet.vault.lock();
    await restoreFromBackup(wallet, backup, NEW);
    expect(await contentsOf(wallet)).toEqual(before);
    expect(await tryPassword(wallet, NEW.password)).toBe('done');
  });

  it('replaces another wallet only when told to, and not if the new one cannot be written', async () => {
    const [source, wallet] = [await usedWallet(), await usedWallet(OTHER_PHRASE)];
    const [backup, before] = [await backUp(source), await contentsOf(wallet)];
    await wallet.vault.lock();
    expect(await reasonOf(restoreFromBackup(wallet, backup, NEW))).toBe('otherWallet');
    vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementationOnce(() => {
      throw new DOMException('', 'QuotaExceededError');
    });
    expect(await reasonOf(restoreFromBackup(wallet, backup, REPLACE))).toBe('storageFull');
    expect(await tryPassword(wallet, PASSWORD)).toBe('done');
    expect(await contentsOf(wallet)).toEqual(before);
    await restoreFromBackup(wallet, backup, REPLACE);
    expect(await contentsOf(wallet)).toEqual(await contentsOf(source));
  });

  it('that lacks the phrase gives a wallet with a new one, still to be confirmed', async () => {
    const source = await usedWallet();
    await damage('phrases');
    const backup = await backUp(source);
    const wallet = emptyProfile();
    expect(await restoreFromBackup(wallet, backup, NEW)).toMatchObject({ damaged: 1, added: { identities: 1 } });
    expect((await contentsOf(wallet)).at(-1)).toMatchObject({ name: 'own', value: { confirmed: false } });
  });

  it('leaves out a record that would make a restore refuse it, and says so', async () => {
    const wallet = await usedWallet();
    await commit(wallet, storedCredential('odd', { status: 'no such status' }));
    expect((await backUp(wallet)).damaged).toBe(1);
  });
});

describe('the ways in', () => {
  it('include a passkey beside the others, until the key is rotated', async () => {
    const wallet = await usedWallet();
    await wallet.vault.setSecret(passwordSecret(PASSWORD), PASSKEY);
    await wallet.vault.setSecret(passwordSecret(PASSWORD), passwordSecret(NEW.password));
    expect(await reasonOf(wallet.vault.unlock({ ...PASSKEY, output: new Uint8Array(32) }))).toBe('wrongPasskey');
    expect(await reasonOf(wallet.vault.unlock(PASSKEY))).toBe('done');
    await rotateVaultKey(wallet, await wallet.vault.records(), NEW.password);
    expect((await wallet.vault.slots()).map(({ kind }) => kind)).toEqual(['password', 'phrase']);
  });

  it('keep a new password that a rotation under the old one overlaps', async () => {
    const { vault } = await usedWallet();
    const [old, next] = [passwordSecret(PASSWORD), passwordSecret(NEW.password)];
    const outcomes = await Promise.all([vault.setSecret(old, next), vault.rotateKey(old, [old])].map(reasonOf));
    expect(outcomes).toEqual(['done', 'wrongPassword']);
    await vault.unlock(next);
  });

  it('never look locked during a rotation', async () => {
    const wallet = await usedWallet();
    let rotating = true;
    rotateVaultKey(wallet, await wallet.vault.records(), PASSWORD).finally(() => {
      rotating = false;
    });
    const watch = async () => {
      while (rotating) expect(await wallet.vault.state()).toBe('unlocked');
    };
    await Promise.all([watch(), watch(), watch()]);
  });

  it.each([
    ['the password’s slot', (header) => ({ ...header, slots: header.slots.with(0, { kind: 'password' }) })],
    ['the key’s id', (header) => ({ ...header, keyId: 'another' })],
  ])('survive damage to %s', async (_, edit) => {
    const wallet = await usedWallet();
    const before = await contentsOf(wallet);
    await editHeader(edit);
    expect(await opensWith(wallet, PHRASE)).toBe('unlocked');
    expect(await contentsOf(wallet)).toEqual(before);
  });
});

describe('starting over', () => {
  const FAULTS = {
    async vaultDamaged() {
      const wallet = await usedWallet();
      await editHeader(() => '?');
      return wallet;
    },
    async storageUnavailable() {
      const wallet = emptyProfile();
      (await openDB('lanyard', 1)).close();
      return wallet;
    },
  };

  it('erases the records, the key and the settings', async () => {
    const wallet = await usedWallet();
    await eraseWallet(wallet);
    expect(await wallet.vault.state()).toBe('new');
    expect(wallet.session.items.has('vaultKey')).toBe(false);
    expect(await wallet.settings.get()).toEqual(DEFAULT_SETTINGS);
  });

  it.each(Object.entries(FAULTS))('works after %s, but only when asked for', async (reason, broken) => {
    const wallet = await broken();
    expect(await walletStatus(wallet)).toEqual({ state: 'unreadable', reason });
    expect(await reasonOf(restoreFromPhrase(wallet, PHRASE, NEW))).toBe(reason);
    await restoreFromPhrase(wallet, PHRASE, REPLACE);
    expect(await wallet.vault.state()).toBe('unlocked');
    const another = await broken();
    await eraseWallet(another);
    expect(await another.vault.state()).toBe('new');
  });

  it('leaves a vault of a newer version untouched', async () => {
    const wallet = await usedWallet();
    await editHeader((header) => ({ ...header, version: 3 }));
    expect(await reasonOf(eraseWallet(wallet))).toBe('newerFormat');
    expect(await reasonOf(restoreFromPhrase(wallet, PHRASE, REPLACE))).toBe('newerFormat');
    await editHeader((header) => ({ ...header, version: 2 }));
    expect(await contentsOf(wallet)).toHaveLength(6);
  });
});
