import { randomBytes } from '../common/bytes.ts';
import { Web5Error } from '../common/errors.ts';
import { Serial } from '../common/serial.ts';
import { applyChanges } from './apply-changes.ts';
import type { Change, Collection } from './collection.ts';
import { type Alongside, type Database, FORMAT_VERSION, readHeader, type VaultHeader } from './database.ts';
import { vaultError } from './errors.ts';
import { createSlot, type KeySlot, openSlots, type Secret } from './key-slots.ts';
import { Migration } from './migration.ts';
import { RecordCipher } from './record-cipher.ts';
import { type Records, startCounting } from './records.ts';
import { KEY_BYTES } from './sealing.ts';
import { VaultLock, type VaultOptions } from './vault-lock.ts';

export type VaultState = 'new' | 'locked' | 'unlocked';

interface CreateOptions {
  alongside?: Alongside | undefined;
  /** Erases the vault that is there. Only for a person who has asked for just that. */
  replace?: boolean | undefined;
}

async function newKey(secrets: Secret[]): Promise<{ key: Uint8Array; cipher: RecordCipher; header: VaultHeader }> {
  const key = randomBytes(KEY_BYTES);
  const cipher = new RecordCipher(key);
  const slots = await Promise.all(secrets.map((secret) => createSlot(key, secret)));
  return { key, cipher, header: { version: FORMAT_VERSION, keyId: cipher.keyId, slots } };
}

/** The life of the vault: making it, the ways in, and its key. Each change is one transaction. */
export class Vault {
  readonly #options: VaultOptions;
  readonly #database: Database;
  readonly #lock: VaultLock;
  /** Stretching a password takes long enough for another change of the header to come between. */
  readonly #turns = new Serial();
  readonly migration: Migration;
  /** As the header was when it was last read. */
  #version = FORMAT_VERSION;

  constructor(options: VaultOptions) {
    this.#options = options;
    this.#database = options.database;
    this.#lock = new VaultLock(options);
    this.migration = new Migration(options.planMigration, options.onChange);
  }

  /** It throws where the storage fails, is damaged or is of a newer format: none of those is `new`. */
  async state(): Promise<VaultState> {
    const state = await this.#state();
    if (state !== 'stale') return state;
    // A rotation is between its transaction and holding the new key, or the background died there.
    const settled = await this.#turns.run(() => this.#state());
    return settled === 'stale' ? 'locked' : settled;
  }

  /** Every way to the records leads through here, so nothing reads a vault before it is migrated. */
  async recordsIfUnlocked(): Promise<Records | undefined> {
    if (!(await this.#lock.current()) || (await this.state()) !== 'unlocked') return undefined;
    const records = (await this.#lock.current())?.records;
    if (records && this.#version < FORMAT_VERSION) await this.migration.run(records);
    return records;
  }

  async records(): Promise<Records> {
    const records = await this.recordsIfUnlocked();
    if (!records) throw vaultError('locked');
    return records;
  }

  /** When it locks by itself, if it is unlocked. */
  async locksAt(): Promise<number | undefined> {
    const unlocked = await this.#lock.current();
    return unlocked ? unlocked.lastUsed + (await this.#options.autoLockMs()) : undefined;
  }

  create(secrets: Secret[], contents: readonly Change[], { alongside, replace }: CreateOptions = {}): Promise<void> {
    return this.#turns.run(async () => {
      const { key, cipher, header } = await newKey(secrets);
      if (replace && !(await this.#opensToErase())) await this.#database.destroy();
      await this.#database.write(async (transaction) => {
        if (replace) {
          await Promise.all([...transaction.objectStoreNames].map((name) => transaction.objectStore(name).clear()));
        }
        if (await readHeader(transaction)) throw vaultError('vaultExists');
        await transaction.objectStore('meta').put(header, 'header');
        await alongside?.(transaction);
        await applyChanges(transaction, cipher, contents);
      });
      await this.#lock.unlockWith(key);
    });
  }

  /** The browser counts `toCount` while the password is being stretched. */
  unlock(secret: Secret, toCount: readonly Collection<unknown>[] = []): Promise<void> {
    return this.#turns.run(async () => {
      const header = await this.#header();
      // Only in a locked vault do the counts stay true until the end of this turn.
      const counts = startCounting(this.#database, (await this.#lock.current()) ? [] : toCount);
      const key = await openSlots(header.slots, secret);
      // A slot is authenticated and the key's id is not: where they differ, the id is what was damaged.
      if (new RecordCipher(key).keyId !== header.keyId) await this.#editSlots(key, (slots) => slots);
      await this.#lock.unlockWith(key, counts);
    });
  }

  /** At once, and again after any change that is under way, since each of those ends by unlocking. */
  async lock(): Promise<void> {
    const again = async (): Promise<void> => {
      if (await this.#lock.current()) await this.#lock.release();
    };
    await Promise.all([this.#lock.release(), this.#turns.run(again)]);
  }

  touch(): Promise<void> {
    return this.#lock.touch();
  }

  /** For what needs the password typed again although the vault is open. */
  async confirm(secret: Secret): Promise<void> {
    await this.#keyFor(secret);
  }

  async slots(): Promise<KeySlot[]> {
    return (await this.#header()).slots;
  }

  /** Adds a way in, proven by another, and unlocks. It replaces the slot of the same kind. */
  setSecret(proof: Secret, secret: Secret): Promise<void> {
    return this.#turns.run(async () => {
      const key = await this.#keyFor(proof);
      const slot = await createSlot(key, secret);
      await this.#editSlots(key, (slots) => [...slots.filter(({ kind }) => kind !== slot.kind), slot]);
      await this.#lock.unlockWith(key);
    });
  }

  removePasskey(): Promise<void> {
    return this.#turns.run(async () => {
      const unlocked = await this.#lock.current();
      if (!unlocked || (await this.#state()) !== 'unlocked') throw vaultError('locked');
      await this.#editSlots(unlocked.key, (slots) => slots.filter(({ kind }) => kind !== 'passkey'));
      this.#options.onChange('vault');
    });
  }

  /** Seals every record under a new key, which only `secrets` open. Damaged records stay as they are. */
  rotateKey(proof: Secret, secrets: Secret[]): Promise<void> {
    return this.#turns.run(async () => {
      const old = new RecordCipher(await this.#keyFor(proof));
      const { key, cipher, header } = await newKey(secrets);
      await this.#database.write(async (transaction) => {
        // A reset of the password can come before the migration.
        const { version } = (await readHeader(transaction)) ?? header;
        const records = transaction.objectStore('records');
        const resealing = (await records.getAll()).map(async (record) => {
          const entry = old.open(record);
          if (!entry) return;
          await Promise.all([records.put(cipher.seal(record.store, entry)), records.delete([record.store, record.id])]);
        });
        await Promise.all(resealing);
        await transaction.objectStore('meta').put({ ...header, version }, 'header');
      });
      await this.#lock.unlockWith(key);
    });
  }

  /** Removes everything, readable or not. Only for a person who has asked for just that. */
  erase(): Promise<void> {
    return this.#turns.run(async () => {
      await this.#opensToErase();
      await this.#database.destroy();
      await this.#lock.release();
    });
  }

  async #state(): Promise<VaultState | 'stale'> {
    const [header, unlocked] = await Promise.all([this.#database.read(readHeader), this.#lock.current()]);
    if (!header) return 'new';
    this.#version = header.version;
    if (!unlocked) return 'locked';
    return unlocked.keyId === header.keyId ? 'unlocked' : 'stale';
  }

  /** Whether the database opens. It throws for a vault of a newer version, which an update would still read. */
  async #opensToErase(): Promise<boolean> {
    try {
      await this.#database.read(readHeader);
      return true;
    } catch (error) {
      if (!(error instanceof Web5Error) || error.reason === 'newerFormat') throw error;
      return error.reason === 'vaultDamaged';
    }
  }

  async #header(): Promise<VaultHeader> {
    const header = await this.#database.read(readHeader);
    if (!header) throw vaultError('noVault');
    return header;
  }

  async #keyFor(secret: Secret): Promise<Uint8Array> {
    return openSlots(await this.slots(), secret);
  }

  #editSlots(key: Uint8Array, edit: (slots: KeySlot[]) => KeySlot[]): Promise<void> {
    return this.#database.write(async (transaction) => {
      const header = await readHeader(transaction);
      if (!header) throw vaultError('noVault');
      const edited = { ...header, keyId: new RecordCipher(key).keyId, slots: edit(header.slots) };
      await transaction.objectStore('meta').put(edited, 'header');
    });
  }
}
