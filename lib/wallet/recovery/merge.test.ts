import { describe, expect, it, vi } from 'vitest';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { patch, put, remove } from '../../vault/collection.ts';
import { credentials } from '../cards/stored.ts';
import { identities } from '../identities/stored.ts';
import { editCertificates } from '../settings/trusted-certificates.ts';
import { disconnectSite } from '../sites/connections.ts';
import { PHRASE } from '../wallet.fixture.ts';
import { backupStatus } from './last-backup.ts';
import { checkBackup, mergeBackup } from './merge.ts';
import { mergeCredential, mergeIdentity } from './merge-rules.ts';
import { preferencesOf } from './preferences.ts';
import {
  backUp,
  commit,
  contentsOf,
  damage,
  OTHER_PHRASE,
  opensWith,
  PASSWORD,
  realWallet,
  storedCredential,
} from './recovery.fixture.ts';
import { revealPhrases, rotateVaultKey } from './ways-in.ts';

vi.mock('@noble/hashes/argon2.js', () => import('../../vault/cheap-argon2.fixture.ts'));

const [CLUB, SHOP] = ['https://club.example', 'https://shop.example'];
const OTHER_DID = 'did:web:other.example';
const [myRoot, theirRoot] = ['Mine', 'Theirs'].map((name) => makeCertificate(name).pem);
const namesIn = async (wallet, store) =>
  (await contentsOf(wallet)).filter((one) => one.store === store).map(({ name }) => name);
const statusOf = async (wallet) => backupStatus(wallet, await wallet.vault.records());

describe('two computers with different phrases', () => {
  async function both() {
    const [home, work] = [await realWallet(PHRASE), await realWallet(OTHER_PHRASE)];
    const dids = [(await home.connect(CLUB)).did, (await work.connect(CLUB)).did];
    await work.connect(SHOP);
    await commit(home.wallet, storedCredential('both'), storedCredential('home'));
    await commit(work.wallet, storedCredential('both'), storedCredential('work'));
    return { home, work, dids };
  }

  it('end up with the same records, each once, and each keeps its own phrase', async () => {
    const { home, work } = await both();
    expect(await mergeBackup(home.wallet, await backUp(work.wallet))).toMatchObject({
      added: { credentials: 1, identities: 2, sites: 1 },
      otherPhrase: true,
    });
    await mergeBackup(work.wallet, await backUp(home.wallet));
    for (const [store, count] of Object.entries({ credentials: 3, identities: 3, keys: 3, sites: 2, activity: 3 })) {
      expect((await namesIn(home.wallet, store)).sort()).toEqual((await namesIn(work.wallet, store)).sort());
      expect(await namesIn(home.wallet, store)).toHaveLength(count);
    }
    expect(await revealPhrases(home.wallet, PASSWORD)).toEqual({ own: PHRASE, others: [OTHER_PHRASE] });
    expect(await revealPhrases(work.wallet, PASSWORD)).toEqual({ own: OTHER_PHRASE, others: [PHRASE] });
    expect((await mergeBackup(home.wallet, await backUp(work.wallet))).changed).toBe(0);
  });

  it('keep a site connected as it was, with the other identity on offer and able to sign', async () => {
    const { home, work, dids } = await both();
    await mergeBackup(home.wallet, await backUp(work.wallet));
    expect((await home.connect(CLUB)).did).toBe(dids[0]);
    await disconnectSite(home.wallet, await home.wallet.vault.records(), CLUB);
    const answer = await home.approve(CLUB, 'connect', { challenge: 'c' }, () => ({ did: dids[1] }));
    expect(answer).toMatchObject({ did: dids[1], proof: expect.stringMatching(/^ey/) });
  });

  it('do not open each other’s vault', async () => {
    const { home, work } = await both();
    await mergeBackup(home.wallet, await backUp(work.wallet));
    await rotateVaultKey(home.wallet, await home.wallet.vault.records(), PASSWORD);
    await expect(opensWith(home.wallet, OTHER_PHRASE)).rejects.toMatchObject({ reason: 'wrongPhrase' });
    expect(await opensWith(home.wallet, PHRASE)).toBe('unlocked');
  });
});

describe('a merge', () => {
  it('brings back what was deleted, but not a connection that was ended or blocked', async () => {
    const { wallet, connect, clock } = await realWallet(PHRASE);
    await Promise.all([connect(CLUB), commit(wallet, storedCredential('card'))]);
    const other = await realWallet(PHRASE);
    await other.connect(SHOP);
    const backups = [await backUp(wallet), await backUp(other.wallet)];
    clock.time++;
    await disconnectSite(wallet, await wallet.vault.records(), CLUB);
    await wallet.settings.change(() => ({ blockedHosts: ['shop.example'] }));
    await commit(wallet, remove(credentials, storedCredential('card').name));
    for (const backup of backups) await mergeBackup(wallet, backup);
    expect(await namesIn(wallet, 'sites')).toEqual([]);
    expect(await namesIn(wallet, 'credentials')).toHaveLength(1);
  });

  it('adds blocks, and takes servers and certificates only when asked', async () => {
    const [here, there] = [await realWallet(PHRASE), await realWallet(PHRASE)];
    await here.connect(CLUB);
    await commit(
      here.wallet,
      editCertificates(() => [myRoot]),
    );
    const theirs = { universalResolver: 'https://resolver.example', autoLockMinutes: 1440 };
    const blockedHosts = ['club.example', 'ads.example'];
    await there.wallet.settings.change(() => ({ ...theirs, blockedHosts }));
    await commit(
      there.wallet,
      editCertificates(() => ['unreadable', theirRoot]),
    );
    const preferences = async () => preferencesOf(here.wallet, await here.wallet.vault.records());
    const [before, backup] = [await preferences(), await backUp(there.wallet)];

    const { settingsLeft } = await mergeBackup(here.wallet, backup);
    expect(settingsLeft).toEqual(['autoLockMinutes', 'universalResolver', 'trustedCertificates']);
    expect(await preferences()).toEqual({ ...before, blockedHosts: ['ads.example'] });

    expect((await mergeBackup(here.wallet, backup, true)).settingsLeft).toEqual([]);
    expect(await preferences()).toMatchObject({ ...theirs, trustedCertificates: [myRoot, theirRoot] });
  });

  it("judges the other wallet's credentials by the certificates that are trusted here", async () => {
    const [here, there] = [await realWallet(PHRASE), await realWallet(PHRASE)];
    const root = makeCertificate('Root', { ca: true });
    const { signer, x5c } = makeCertificate('Registry', { issuer: root, dnsNames: ['registry.example'] });
    const token = await issueSdJwtVc({
      issuer: 'https://registry.example',
      signer,
      x5c,
      vct: 'card',
      claims: { a: 1 },
    });
    await commit(
      there.wallet,
      editCertificates(() => [root.pem]),
    );
    await there.approve(CLUB, 'save', { credentials: [token] });
    const backup = await backUp(there.wallet);
    const domains = async () =>
      (await (await here.wallet.vault.records()).all(credentials)).map(({ value }) => value.issuerDomain);

    await mergeBackup(here.wallet, backup);
    expect(await domains()).toEqual([undefined]);
    await mergeBackup(here.wallet, backup, true);
    expect(await domains()).toEqual(['registry.example']);
  });

  it('changes nothing, settings included, when a write fails', async () => {
    const [here, there] = [await realWallet(PHRASE), await realWallet(OTHER_PHRASE)];
    await there.connect(CLUB);
    await there.wallet.settings.change(() => ({ blockedHosts: ['ads.example'] }));
    const [before, backup] = [await contentsOf(here.wallet), await backUp(there.wallet)];
    const { put } = IDBObjectStore.prototype;
    const full = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (value, key) {
      if (value.store === 'activity') throw new DOMException('', 'QuotaExceededError');
      return put.call(this, value, key);
    });
    await expect(mergeBackup(here.wallet, backup)).rejects.toMatchObject({ reason: 'storageFull' });
    full.mockRestore();
    here.wallet.settings.reload();
    expect(await contentsOf(here.wallet)).toEqual(before);
    expect((await here.wallet.settings.get()).blockedHosts).toEqual([]);
  });

  it.each([
    ['keys', (value) => ({ ...value, d: 'A'.repeat(43) }), /record 2, in keys: The private key does not belong/],
    ['identities', (value) => ({ ...value, did: OTHER_DID, document: { id: OTHER_DID } }), /its name does not fit/],
    ['identities', (value) => ({ ...value, document: { id: OTHER_DID } }), /its document is that of another DID/],
    [
      'identities',
      (value) => ({ ...value, document: { ...value.document, authentication: [{}] } }),
      /in identities: value.document.authentication\[0\].id is missing/,
    ],
    ['sites', (value) => ({ ...value, origin: 'javascript:alert(1)' }), /value.origin must be a site's origin/],
    ['credentials', (value) => ({ ...value, token: 'no token' }), /in credentials/],
    ['phrases', (value) => ({ ...value, words: 'not a phrase' }), /value.words must be a recovery phrase$/],
  ])('is refused for one bad record in %s', async (store, spoil, message) => {
    const { wallet, connect } = await realWallet(PHRASE);
    await connect(CLUB);
    await commit(wallet, storedCredential('card'));
    const backup = await backUp(wallet);
    const records = backup.records.map((one) => (one.store === store ? { ...one, value: spoil(one.value) } : one));
    await expect(checkBackup({ ...backup, records })).rejects.toThrow(message);
  });

  it('is refused rather than drop a kind of record that it does not know', async () => {
    const records = [{ store: 'passports', name: 'one', value: {} }];
    await expect(checkBackup({ records })).rejects.toMatchObject({ reason: 'newerFormat' });
  });

  it.each(['credentials', 'phrases'])(
    'mends a damaged record in %s, which a new backup says it lacks',
    async (store) => {
      const { wallet } = await realWallet(PHRASE);
      await commit(wallet, storedCredential('card'));
      const [whole, older] = [await contentsOf(wallet), await backUp(wallet)];
      await damage(store);
      expect(await backUp(wallet)).toMatchObject({ damaged: 1, records: { length: 1 } });
      expect((await statusOf(wallet)).last.damaged).toBe(1);
      await mergeBackup(wallet, older);
      expect(await contentsOf(wallet)).toEqual(expect.arrayContaining(whole));
      expect((await wallet.vault.records()).damagedCount).toBe(0);
    },
  );
});

describe('two records of one name', () => {
  const at = (revision, members) => ({ document: { revision }, registration: { state: {}, revision }, ...members });

  it('give the later revision of an identity, with all keys and the label from here', () => {
    const [older, newer] = [at(1, { keyUris: ['a'], label: 'Mine' }), at(2, { keyUris: ['b'], label: 'Theirs' })];
    expect(mergeIdentity(older, newer)).toEqual(at(2, { keyUris: ['a', 'b'], label: 'Mine' }));
    expect(mergeIdentity(newer, older)).toEqual(at(2, { keyUris: ['b', 'a'], label: 'Theirs' }));
  });

  it('undo no deactivation, and prefer the one that can be updated', () => {
    const ended = at(1, { deactivated: true });
    expect([mergeIdentity(ended, at(2)), mergeIdentity(at(2), ended)]).toEqual([ended, ended]);
    expect(mergeIdentity({ registration: { state: null, revision: 5 } }, at(0))).toEqual(at(0));
  });

  it.each([
    [['valid', 1], ['suspended', 2], 'suspended'],
    [['valid', 2], ['suspended', 1], 'valid'],
    [['revoked', 1], ['valid', 2], 'revoked'],
    [['valid', 2], ['revoked', 1], 'revoked'],
  ])('give a credential that is %j here and %j there the status %s', (here, there, expected) => {
    const [held, incoming] = [here, there].map(([status, statusCheckedAt]) => ({ status, statusCheckedAt }));
    expect(mergeCredential(held, incoming).status).toBe(expected);
  });
});

describe('the last backup', () => {
  const did = 'did:web:me.example';
  const registration = (revision) => ({ state: {}, revision, published: true });

  async function backedUp() {
    const world = await realWallet(PHRASE);
    const identity = { did, document: { id: did }, createdAt: 1, registration: registration(0) };
    await commit(world.wallet, storedCredential('card'), put(identities, did, identity));
    expect(await statusOf(world.wallet)).toMatchObject({ last: null, atRisk: { credentials: 1, identities: 1 } });
    await backUp(world.wallet);
    return world;
  }

  it.each([
    ['a credential', ({ wallet }) => commit(wallet, storedCredential('new')), [1, 0]],
    ['an update', ({ wallet }) => commit(wallet, patch(identities, did, { registration: registration(1) })), [0, 1]],
    ['a sign-in', ({ connect }) => connect(CLUB), [0, 0]],
    ['a setting', ({ wallet }) => wallet.settings.change(() => ({ autoLockMinutes: 5 })), [0, 0]],
  ])('is out of date after %s', async (_, change, [credentials, identities]) => {
    const world = await backedUp();
    await change(world);
    expect(await statusOf(world.wallet)).toMatchObject({ outOfDate: true, atRisk: { credentials, identities } });
    await backUp(world.wallet);
    expect(await statusOf(world.wallet)).toMatchObject({ outOfDate: false, atRisk: { credentials: 0, identities: 0 } });
  });

  it('stays up to date through a status check and a rotation', async () => {
    const { wallet } = await backedUp();
    await commit(wallet, patch(credentials, storedCredential('card').name, { statusCheckedAt: 2 }));
    await rotateVaultKey(wallet, await wallet.vault.records(), PASSWORD);
    expect((await statusOf(wallet)).outOfDate).toBe(false);
  });
});
