import { randomBytes, toBase64Url } from '../../common/bytes.ts';
import { readBackupFile, writeBackupFile } from '../../protocol/backup-text.ts';
import { put } from '../../vault/collection.ts';
import { memorySession, resetIndexedDb, withRawDatabase } from '../../vault/vault.fixture.ts';
import { cardIdOf, credentials } from '../cards/stored.ts';
import { testWallet } from '../wallet.fixture.ts';
import { openWallet } from '../wallet.ts';
import { openBackup } from './backup-cipher.ts';
import { BACKED_UP } from './collections.ts';
import { makeBackup } from './make-backup.ts';
import { checkBackup } from './merge.ts';
import { phraseSecret } from './phrases.ts';
import { restoreFromPhrase } from './restore.ts';

/** The second English vector of BIP-39. */
export const OTHER_PHRASE = 'legal winner thank year wave sausage worth useful legal winner thank yellow';
export const PASSWORD = 'quartz meadow lantern 47 orbit';

export function emptyProfile() {
  resetIndexedDb();
  return openWallet({ session: memorySession(), fetch, now: Date.now });
}

/** As `testWallet`, but its own phrase and `PASSWORD` open it. Earlier wallets keep their profiles. */
export async function realWallet(phrase) {
  const world = await testWallet();
  await restoreFromPhrase(world.wallet, phrase, { password: PASSWORD, replace: true });
  return world;
}

/** A restore decodes a credential, and leaves its signature to whoever it is shown to. */
export function storedCredential(name, members = {}) {
  const vc = {
    '@context': ['https://www.w3.org/2018/credentials/v1'],
    type: ['VerifiableCredential'],
    credentialSubject: { name },
  };
  const parts = [{ alg: 'EdDSA' }, { iss: 'did:web:club.example', nbf: 1_700_000_000, vc }];
  const token = [...parts.map((part) => toBase64Url(JSON.stringify(part))), 'A'.repeat(86)].join('.');
  return put(credentials, cardIdOf(token), {
    token,
    savedAt: 1,
    status: 'valid',
    statusCheckedAt: 1,
    ...members,
  });
}

export async function commit(wallet, ...changes) {
  await (await wallet.vault.records()).commit(changes);
}

/** All that a backup would hold, oldest first. */
export async function contentsOf(wallet) {
  const { entries } = await (await wallet.vault.records()).snapshot([...BACKED_UP.keys()]);
  return entries.map(({ store, name, value }) => ({ store, name, value }));
}

/** Makes a backup, and opens it from its text. */
export async function backUp(wallet) {
  const secret = { kind: 'phrase', seed: randomBytes(64) };
  const { file, mark } = await makeBackup(wallet, await wallet.vault.records(), secret);
  await commit(wallet, mark);
  return checkBackup(await openBackup(readBackupFile(writeBackupFile(file)), secret));
}

export async function opensWith(wallet, words) {
  await wallet.vault.lock();
  await wallet.vault.unlock(await phraseSecret(words));
  return wallet.vault.state();
}

/** Flips a bit in the oldest record of a store, in the newest profile. */
export function damage(store) {
  return withRawDatabase(async (database) => {
    const record = (await database.getAllFromIndex('records', 'order')).find((one) => one.store === store);
    record.sealed[15] ^= 1;
    await database.put('records', record);
  });
}
