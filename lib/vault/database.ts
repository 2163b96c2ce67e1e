import { type DBSchema, deleteDB, type IDBPDatabase, type IDBPTransaction, openDB } from 'idb';
import * as v from 'valibot';
import type { Bytes } from '../common/bytes.ts';
import { isJsonObject } from '../common/json.ts';
import { vaultError } from './errors.ts';
import { keySlotSchema } from './key-slots.ts';

/** Of what is stored, as the header gives it. The database's own version counts its object stores. */
export const FORMAT_VERSION = 2;
const DATABASE_VERSION = 1;
const DATABASE_NAME = 'lanyard';

const headerSchema = v.object({
  version: v.picklist([1, FORMAT_VERSION]),
  /** Derived from the vault key, to tell whether a key in hand is still the vault's. */
  keyId: v.string(),
  // One damaged slot must not bar the other ways in.
  slots: v.pipe(
    v.array(v.unknown()),
    v.transform((slots) => slots.filter((slot) => v.is(keySlotSchema, slot))),
    v.nonEmpty(),
  ),
});

export type VaultHeader = v.InferOutput<typeof headerSchema>;

export interface SealedRecord {
  store: string;
  /** A keyed hash of the record's name. */
  id: string;
  /** Counts up over the whole vault and is never reused, so it serves as a cursor. */
  position: number;
  sealed: Bytes;
}

interface Schema extends DBSchema {
  meta: { key: 'header' | 'position' | 'settings' | 'disconnects' | 'unsaved'; value: unknown };
  records: { key: [store: string, id: string]; value: SealedRecord; indexes: { order: [string, number] } };
  /** Unreadable records that a write would have replaced. */
  damaged: { key: number; value: SealedRecord };
}

const STORES = ['meta', 'records', 'damaged'] as const;

export type Transaction<Mode extends IDBTransactionMode = 'readonly'> = IDBPTransaction<Schema, typeof STORES, Mode>;
export type WriteTransaction = Transaction<'readwrite'>;

/** Work on what is not a record, to be done in the same transaction as a change of records. */
export type Alongside = (transaction: WriteTransaction) => Promise<unknown>;

export const wholeStore = (store: string): IDBKeyRange => IDBKeyRange.bound([store], [store, []]);

function explain(error: unknown): unknown {
  if (!(error instanceof DOMException)) return error;
  if (error.name === 'VersionError') return vaultError('newerFormat', error);
  return vaultError(error.name === 'QuotaExceededError' ? 'storageFull' : 'storageUnavailable', error);
}

/** The connection to IndexedDB. It opens on first use, and again after a failure. */
export class Database {
  #connection: Promise<IDBPDatabase<Schema>> | undefined;

  read<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return this.#transact('readonly', work);
  }

  /** All or nothing, and on the disk when it resolves. `work` may wait for nothing but the transaction. */
  write<Result>(work: (transaction: WriteTransaction) => Promise<Result>): Promise<Result> {
    return this.#transact('readwrite', work);
  }

  /** Deletes the database, which also works where it will not open. */
  async destroy(): Promise<void> {
    this.#connection = undefined;
    try {
      await deleteDB(DATABASE_NAME);
    } catch (error) {
      throw vaultError('storageUnavailable', error);
    }
  }

  async #transact<Mode extends IDBTransactionMode, Result>(
    mode: Mode,
    work: (transaction: Transaction<Mode>) => Promise<Result>,
  ): Promise<Result> {
    let transaction: Transaction<Mode>;
    try {
      this.#connection ??= this.#connect();
      transaction = (await this.#connection).transaction(STORES, mode, { durability: 'strict' });
    } catch (error) {
      this.#connection = undefined;
      throw error instanceof DOMException ? explain(error) : vaultError('storageUnavailable', error);
    }
    try {
      const [result] = await Promise.all([work(transaction), transaction.done]);
      return result;
    } catch (error) {
      const cause = transaction.error ?? error;
      try {
        transaction.abort();
      } catch {
        // It has ended already.
      }
      throw explain(cause);
    }
  }

  async #connect(): Promise<IDBPDatabase<Schema>> {
    const forget = (): void => {
      this.#connection = undefined;
    };
    const connection = await openDB<Schema>(DATABASE_NAME, DATABASE_VERSION, {
      upgrade(database) {
        database.createObjectStore('meta');
        database.createObjectStore('damaged', { autoIncrement: true });
        database.createObjectStore('records', { keyPath: ['store', 'id'] }).createIndex('order', ['store', 'position']);
      },
      blocking() {
        forget();
        connection.close();
      },
      terminated: forget,
    });
    return connection;
  }
}

/** Undefined only where there is no vault at all: records without a header are damage, not an empty wallet. */
export async function readHeader(transaction: Transaction | WriteTransaction): Promise<VaultHeader | undefined> {
  const stored = await transaction.objectStore('meta').get('header');
  if (stored === undefined && (await transaction.objectStore('records').count()) === 0) return undefined;
  if (isJsonObject(stored) && Number(stored.version) > FORMAT_VERSION) throw vaultError('newerFormat');
  const header = v.safeParse(headerSchema, stored);
  if (!header.success) throw vaultError('vaultDamaged');
  return header.output;
}
