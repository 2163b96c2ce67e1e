import { applyChanges, readLastPosition } from './apply-changes.ts';
import type { Change, Collection, Entry, Index } from './collection.ts';
import {
  type Alongside,
  type Database,
  readHeader,
  type SealedRecord,
  type Transaction,
  type WriteTransaction,
  wholeStore,
} from './database.ts';
import { vaultError } from './errors.ts';
import { openIndex, type RowChange, rebuildIndexes, rowFor } from './indexes.ts';
import type { RecordCipher } from './record-cipher.ts';

export interface Page<Item> {
  items: Item[];
  /** Pass it as `cursor` for the next page. Null at the end. */
  next: number | null;
}

export interface PageQuery {
  cursor?: number | undefined;
  /** How many to pass over first, unopened. */
  skip?: number | undefined;
  limit: number;
}

/** What some collections held at one moment. */
export interface Snapshot {
  /** Oldest first. */
  entries: (Entry<unknown> & { store: string })[];
  /** How many of their records could not be opened. */
  damaged: number;
  /** Any record added later has a higher position. */
  lastPosition: number;
}

type ByName = Map<string, Entry<unknown>>;

const byName = (entries: Entry<unknown>[]): ByName => new Map(entries.map((entry) => [entry.name, entry]));
const newestFirst = (entries: ByName): Entry<unknown>[] =>
  [...entries.values()].sort((one, other) => other.position - one.position);

/** Most stores have fewer records, and take one request. */
const FEW = 64;

/** Ids are hashes in base64url, so these cut a store into even parts. */
const CUTS = [...'37BFJNRVZcgkosw'];

function partsOf(store: string): IDBKeyRange[] {
  return [-Infinity, ...CUTS].map((cut, index) =>
    IDBKeyRange.bound([store, cut], [store, CUTS[index] ?? []], false, true),
  );
}

/** A failure is not kept. */
function remember<Value>(
  known: Map<string, Promise<Value>>,
  store: string,
  read: () => Promise<Value>,
): Promise<Value> {
  let reading = known.get(store);
  if (!reading) {
    reading = read();
    known.set(store, reading);
    reading.catch(() => known.delete(store));
  }
  return reading;
}

/** By store. */
export type Counts = Map<string, Promise<number>>;

/** Counting needs no key, so it can be begun before the vault is open. */
export function startCounting(database: Database, collections: readonly Collection<unknown>[]): Counts {
  const counts: Counts = new Map();
  for (const { store } of collections) {
    remember(counts, store, () => database.read((read) => read.objectStore('records').count(wholeStore(store))));
  }
  return counts;
}

/** The contents of an unlocked vault. Values are shared with its cache: never change one in place. */
export class Records {
  readonly #database: Database;
  readonly #cipher: RecordCipher;
  readonly #onChange: (store: string) => void;
  readonly #loaded = new Map<string, Promise<ByName>>();
  /** IndexedDB counts by walking, and a list asks with each page. */
  readonly #counts: Counts;
  readonly #damaged = new Set<string>();
  #closed = false;

  constructor(database: Database, cipher: RecordCipher, onChange: (store: string) => void, counts: Counts = new Map()) {
    this.#counts = counts;
    this.#database = database;
    this.#cipher = cipher;
    this.#onChange = onChange;
  }

  /** How many of the records read so far could not be opened. */
  get damagedCount(): number {
    return this.#damaged.size;
  }

  async get<Value>(collection: Collection<Value>, name: string): Promise<Value | undefined> {
    return (await this.getMany(collection, [name]))[0]?.value;
  }

  /** In the order of `names`, without those that are absent or damaged. */
  async getMany<Value>({ store }: Collection<Value>, names: readonly string[]): Promise<Entry<Value>[]> {
    const found = await this.#read((transaction) =>
      Promise.all(names.map((name) => transaction.objectStore('records').get([store, this.#cipher.idOf(store, name)]))),
    );
    return (await this.#openMany(found.filter((record) => record !== undefined))) as Entry<Value>[];
  }

  count({ store }: Collection<unknown>): Promise<number> {
    return remember(this.#counts, store, () =>
      this.#read((transaction) => transaction.objectStore('records').count(wholeStore(store))),
    );
  }

  /** How many of its records were added after `position` was given out. */
  countSince(collection: Collection<unknown>, position: number): Promise<number> {
    if (position === 0) return this.count(collection);
    const { store } = collection;
    const range = IDBKeyRange.bound([store, position], [store, []], true);
    return this.#read((transaction) => transaction.objectStore('records').index('order').count(range));
  }

  /** Newest first. A collection read whole stays in memory until the vault locks. */
  async all<Value>({ store }: Collection<Value>): Promise<Entry<Value>[]> {
    return newestFirst(await remember(this.#loaded, store, () => this.#load(store))) as Entry<Value>[];
  }

  /** The rows of one of a collection's indexes, newest first. They stay in memory until the vault locks. */
  async rows<Value, Row>(collection: Collection<Value>, index: Index<Value, Row>): Promise<Entry<Row>[]> {
    return newestFirst(
      await remember(this.#loaded, index.store, () => this.#loadIndex(collection, index)),
    ) as Entry<Row>[];
  }

  /** Makes a collection's indexes anew, as a part of the caller's transaction. */
  reindex(
    transaction: WriteTransaction,
    collection: Collection<unknown>,
    onProgress?: (share: number) => void,
  ): Promise<void> {
    return rebuildIndexes(transaction, this.#cipher, collection, onProgress);
  }

  /** Newest first. Adding and removing other records between pages neither drops nor repeats one. */
  async page<Value>({ store }: Collection<Value>, { cursor, skip, limit }: PageQuery): Promise<Page<Entry<Value>>> {
    const range = IDBKeyRange.bound([store], [store, cursor ?? Number.POSITIVE_INFINITY], false, true);
    const { found, more } = await this.#read(async (transaction) => {
      // Each step of a cursor is a trip to the browser, so it finds only the two ends.
      const order = transaction.objectStore('records').index('order');
      let at = await order.openKeyCursor(range, 'prev');
      if (at && skip) at = await at.advance(skip);
      if (!at) return { found: [], more: false };
      const newest = at.key;
      const beyond = await at.advance(limit);
      const found = await order.getAll(IDBKeyRange.bound(beyond?.key ?? [store], newest, true));
      return { found: found.reverse(), more: beyond !== null };
    });
    const items = (await this.#openMany(found)) as Entry<Value>[];
    return { items, next: (more && found.at(-1)?.position) || null };
  }

  /** From the disk and in one transaction, so that no record is there without those that it needs. */
  async snapshot(stores: readonly string[]): Promise<Snapshot> {
    const [lastPosition, found] = await this.#read((transaction) =>
      Promise.all([
        readLastPosition(transaction),
        Promise.all(stores.map((store) => transaction.objectStore('records').getAll(wholeStore(store)))),
      ]),
    );
    const opened = await Promise.all(
      stores.map(async (store, index) =>
        (await this.#openMany(found[index] ?? [])).map((entry) => ({ ...entry, store })),
      ),
    );
    const entries = opened.flat().sort((one, other) => one.position - other.position);
    return { entries, damaged: found.flat().length - entries.length, lastPosition };
  }

  /** All or nothing. */
  async commit(changes: readonly Change[], alongside?: Alongside): Promise<void> {
    const { places, rows } = await this.#database.write(async (transaction) => {
      await this.#assertCurrent(transaction);
      await alongside?.(transaction);
      return applyChanges(transaction, this.#cipher, changes);
    });
    const stores = new Set(places.map(({ store }) => store));
    for (const store of stores) {
      this.#counts.delete(store);
      this.#updateCache(
        store,
        places.filter((place) => place.store === store),
      );
    }
    for (const [store, changed] of rows) this.#updateCache(store, changed);
    for (const store of stores) this.#onChange(store);
    if (places.filter(({ id }) => this.#damaged.delete(id)).length > 0) this.#onChange('vault');
  }

  /** Work that is still under way fails from here on. */
  close(): void {
    this.#closed = true;
    this.#loaded.clear();
    this.#counts.clear();
  }

  /** A large store is read in parts, so that one is being opened while the browser reads the next. */
  async #load(store: string): Promise<ByName> {
    const parts = await this.#read(async (transaction) => {
      const records = transaction.objectStore('records');
      const first = await records.getAll(wholeStore(store), FEW);
      if (first.length < FEW) return [await this.#openMany(first)];
      return Promise.all(partsOf(store).map(async (part) => this.#openMany(await records.getAll(part))));
    });
    return byName(parts.flat());
  }

  async #loadIndex(collection: Collection<unknown>, index: Index<unknown>): Promise<ByName> {
    const read = async (): Promise<Entry<unknown>[] | undefined> => {
      const sealed = await this.#read((transaction) =>
        transaction.objectStore('records').getAll(wholeStore(index.store)),
      );
      return openIndex(this.#cipher, index, sealed);
    };
    const stored = await read();
    if (stored) return byName(stored);
    // Where the disk takes no more, the records themselves still answer.
    await this.commit([], (transaction) => this.reindex(transaction, collection)).catch(() => undefined);
    return byName((await read()) ?? (await this.all(collection)).map((entry) => rowFor(index, entry)));
  }

  /** Behind a load that is under way, and behind earlier commits: whoever asks from now on gets the changes. */
  #updateCache(store: string, changes: readonly RowChange[]): void {
    const loading = this.#loaded.get(store);
    if (!loading) return;
    this.#loaded.delete(store);
    remember(this.#loaded, store, async () => {
      const loaded = await loading;
      for (const { name, entry } of changes) {
        if (entry) loaded.set(name, entry);
        else loaded.delete(name);
      }
      return loaded;
    });
  }

  async #openMany(records: SealedRecord[]): Promise<Entry<unknown>[]> {
    const entries = await this.#cipher.openMany(records);
    this.#noteDamaged(records.filter((_, index) => !entries[index]));
    return entries.filter((entry) => entry !== undefined);
  }

  #noteDamaged(records: SealedRecord[]): void {
    const known = this.#damaged.size;
    for (const { id } of records) this.#damaged.add(id);
    if (this.#damaged.size > known) this.#onChange('vault');
  }

  #read<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return this.#database.read(async (transaction) => {
      const [result] = await Promise.all([work(transaction), this.#assertCurrent(transaction)]);
      return result;
    });
  }

  /** Under a key that has been rotated away, records would look absent and new ones would be lost. */
  async #assertCurrent(transaction: Transaction | WriteTransaction): Promise<void> {
    if (this.#closed || (await readHeader(transaction))?.keyId !== this.#cipher.keyId) throw vaultError('locked');
  }
}
