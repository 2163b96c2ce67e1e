import { readFileSync } from 'node:fs';
import { openDB } from 'idb';
import { describe, expect, it, vi } from 'vitest';
import { fromBase64Url } from '../../common/bytes.ts';
import { readBackupFile } from '../../protocol/backup-text.ts';
import { withRawDatabase } from '../../vault/vault.fixture.ts';
import { allCards, credentials } from '../cards/stored.ts';
import { keyUrisOf } from '../identities/held-keys.ts';
import { identities } from '../identities/stored.ts';
import { keyManagerOf } from '../keys.ts';
import { passwordSecret } from '../setup.ts';
import { openWallet } from '../wallet.ts';
import { openBackup } from './backup-cipher.ts';
import { checkBackup, mergeBackup } from './merge.ts';
import { phraseSecret } from './phrases.ts';
import { preferencesOf } from './preferences.ts';
import { contentsOf, damage, emptyProfile } from './recovery.fixture.ts';
import { restoreFromBackup } from './restore.ts';

// The built extension of each version made its fixtures from one throw-away wallet, whose secrets are in wallet-1.json.

const read = (name) => readFileSync(new URL(`fixtures/${name}.json`, import.meta.url));
const { password, phrase, passkey, counts, settings } = JSON.parse(read('wallet-1'));

/** Writes the database as that version did, without the product's code. */
async function profileWithVault(version = 1) {
  const wallet = emptyProfile();
  const { meta, records } = JSON.parse(read(`vault-${version}`));
  const database = await openDB('lanyard', 1, {
    upgrade(created) {
      const metaStore = created.createObjectStore('meta');
      for (const [key, value] of Object.entries(meta)) metaStore.put(value, key);
      created.createObjectStore('damaged', { autoIncrement: true });
      const store = created.createObjectStore('records', { keyPath: ['store', 'id'] });
      store.createIndex('order', ['store', 'position']);
      for (const record of records) store.put({ ...record, sealed: fromBase64Url(record.sealed, 'A record') });
    },
  });
  database.close();
  return wallet;
}

async function openedVault(version = 1) {
  const wallet = await profileWithVault(version);
  await wallet.vault.unlock(await phraseSecret(phrase));
  return wallet;
}

describe.each([1, 2])('a vault of version %i', (version) => {
  it.each([
    passwordSecret(password),
    { kind: 'passkey', ...passkey, output: fromBase64Url(passkey.output, 'The output') },
  ])('opens with its $kind', async (secret) => {
    const { vault } = await profileWithVault(version);
    await vault.unlock(secret);
    expect(await vault.state()).toBe('unlocked');
  });

  it('opens whole with its phrase', async () => {
    const wallet = await openedVault(version);
    const { entries, damaged } = await (await wallet.vault.records()).snapshot(Object.keys(counts));
    const countOf = (store) => [store, entries.filter((entry) => entry.store === store).length];
    expect({ damaged, ...Object.fromEntries(Object.keys(counts).map(countOf)) }).toEqual({
      damaged: 0,
      ...counts,
      identities: counts.identities - 1,
    });
    // That one was a card's own key.
    expect(entries.filter(({ value }) => value.token && value.keyUri)).toHaveLength(1);
    expect(await preferencesOf(wallet, await wallet.vault.records())).toMatchObject({
      ...settings,
      trustedCertificates: { length: version === 1 ? 0 : 1 },
    });
  });

  it('has credentials that decode, and all the keys of an identity of each method', async () => {
    const records = await (await openedVault(version)).vault.records();
    const formats = (await allCards(records)).map(({ credential }) => credential.format);
    expect(new Set(formats).size).toBe(2);
    const held = await records.all(identities);
    expect(new Set(held.map(({ name }) => name.split(':')[1]))).toEqual(
      new Set(['jwk', 'key', 'web', 'webvh', 'dht', 'ion']),
    );
    for (const { name, value } of held) {
      const owned = await Promise.all(
        (await keyUrisOf(value)).map((keyUri) => keyManagerOf(records).hasKey({ keyUri })),
      );
      expect(new Set(owned), name).toEqual(new Set([true]));
    }
  });
});

describe('the migration from version 1', () => {
  const dump = () => withRawDatabase((database) => Promise.all([database.getAll('meta'), database.getAll('records')]));
  const versionOnDisk = () => withRawDatabase(async (database) => (await database.get('meta', 'header')).version);

  it('runs once for all who ask, with progress, where the vault is found unlocked too', async () => {
    const wallet = openWallet({ session: (await openedVault()).session, fetch, now: Date.now });
    const progress = [];
    wallet.onChange((topic) => topic === 'migration' && progress.push(wallet.vault.migration.progress));
    expect(await versionOnDisk()).toBe(1);
    await Promise.all([wallet.vault.records(), wallet.vault.records()]);
    await wallet.vault.records();
    expect([progress, await versionOnDisk()]).toEqual([[0, 1, undefined], 2]);
  });

  it('leaves the old vault whichever write it is stopped at, and then runs again', async () => {
    const wallet = await openedVault();
    const before = await dump();
    const { put } = IDBObjectStore.prototype;
    let [stops, left] = [0, 0];
    const stopping = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (...written) {
      if (left-- === 0) this.transaction.abort();
      return put.apply(this, written);
    });
    for (; !(await wallet.vault.records().catch(() => undefined)); left = ++stops) expect(await dump()).toEqual(before);
    stopping.mockRestore();
    expect(stops).toBeGreaterThan(5);
    expect(await contentsOf(wallet)).toEqual(await contentsOf(await openedVault()));
  });

  it('seals the trusted certificates, even after a new key and a setting that was changed while locked', async () => {
    const wallet = await profileWithVault();
    await withRawDatabase((database) => database.put('meta', { trustedCertificates: ['a certificate'] }, 'settings'));
    await wallet.settings.change(() => ({ autoLockMinutes: 5 }));
    await wallet.vault.rotateKey(await phraseSecret(phrase), [await phraseSecret(phrase)]);
    const preferences = await preferencesOf(wallet, await wallet.vault.records());
    expect(preferences).toMatchObject({ autoLockMinutes: 5, trustedCertificates: ['a certificate'] });
    expect(JSON.stringify((await dump())[0])).not.toContain('a certificate');
  });

  it('keeps a damaged record, and a slot and a store that it does not know', async () => {
    const wallet = await profileWithVault();
    await damage('credentials');
    await withRawDatabase(async (database) => {
      const header = await database.get('meta', 'header');
      await database.put('meta', { ...header, slots: [...header.slots, { kind: 'unknown' }] }, 'header');
      await database.put('records', { store: 'passports', id: 'one', position: 1, sealed: new Uint8Array(40) });
    });
    const [, before] = await dump();
    await wallet.vault.unlock(await phraseSecret(phrase));
    expect(await allCards(await wallet.vault.records())).toHaveLength(counts.credentials - 1);
    const [meta, after] = await dump();
    const kept = new Set(after.map(({ sealed }) => sealed.join()));
    const changed = before.filter(({ sealed }) => !kept.has(sealed.join())).map(({ store }) => store);
    expect(changed).toEqual(['credentials', 'identities']);
    expect(JSON.stringify(meta)).toContain('{"kind":"unknown"}');
  });
});

it.each(credentials.indexes)(
  'reads from $store the rows that it would write, or has raised its edition',
  async (index) => {
    const records = await (await openedVault(2)).vault.records();
    const written = (await records.all(credentials)).map(({ value }) => index.rowOf(value));
    expect((await records.rows(credentials, index)).map(({ value }) => value)).toEqual(written);
  },
);

describe.each([1, 2])('a backup of version %i', (version) => {
  const open = async (secret) => checkBackup(await openBackup(readBackupFile(read(`backup-${version}`)), secret));

  it('opens with its password, and restores all that the vault holds', async () => {
    const wallet = emptyProfile();
    await restoreFromBackup(wallet, await open(passwordSecret(password)), { password, replace: false });
    const original = await openedVault(version);
    expect(await contentsOf(wallet)).toEqual(await contentsOf(original));
    const preferences = async (one) => preferencesOf(one, await one.vault.records());
    expect(await preferences(wallet)).toEqual(await preferences(original));
  });

  it('opens with the phrase, and adds nothing to the vault that it came from', async () => {
    const report = await mergeBackup(await openedVault(version), await open(await phraseSecret(phrase)));
    expect(report).toMatchObject({ changed: 0, damaged: 0, settingsLeft: [] });
  });
});
