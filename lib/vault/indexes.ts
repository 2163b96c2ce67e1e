import type { Collection, Entry, Index } from './collection.ts';
import { type SealedRecord, type WriteTransaction, wholeStore } from './database.ts';
import type { RecordCipher } from './record-cipher.ts';

// An index is a head and a few large pages, sealed like any record. A page has the rows of one span of positions. The
// last few changes wait in the head, so most writes touch no page. An index that is not whole is made again.

const POSITIONS_PER_PAGE = 256;
const MOST_RECENT = 8;
const HEAD = 'head';
const REBUILT_AT_ONCE = 250;

interface Head {
  edition: number;
  pages: number[];
  /** These stand for what the pages have at their positions. Null is a row that has gone. */
  recent?: [position: number, row: Row | null][];
}

type Row = [position: number, name: string, value: unknown];

/** One record's row comes or changes, or without `entry` goes. */
export interface RowChange {
  name: string;
  entry: Entry<unknown> | undefined;
  formerPosition?: number | undefined;
}

const pageAt = (position: number): number => Math.floor(position / POSITIONS_PER_PAGE);

function withChanges(rows: Row[], changes: [position: number, row: Row | null][]): Row[] {
  const changed = new Set(changes.map(([position]) => position));
  return [...rows.filter(([position]) => !changed.has(position)), ...changes.flatMap(([, row]) => (row ? [row] : []))];
}

export function rowFor({ rowOf }: Index<unknown>, entry: Entry<unknown>): Entry<unknown> {
  return { ...entry, value: rowOf(entry.value) };
}

/** The rows in an index's records. Undefined where it is of another edition, or a part is missing or damaged. */
export async function openIndex(
  cipher: RecordCipher,
  { edition }: Index<unknown>,
  records: readonly SealedRecord[],
): Promise<Entry<unknown>[] | undefined> {
  const parts = new Map((await cipher.openMany(records)).map((entry) => [entry?.name, entry?.value]));
  const head = parts.get(HEAD) as Head | undefined;
  if (head?.edition !== edition || !head.pages.every((page) => parts.has(`${page}`))) return undefined;
  const paged = head.pages.flatMap((page) => parts.get(`${page}`) as Row[]);
  return withChanges(paged, head.recent ?? []).map(([position, name, value]) => ({ name, position, value }));
}

/** Inside the transaction that changes the records. With `isFirst`, the changes are all that there is to index. */
export async function writeIndex(
  transaction: WriteTransaction,
  cipher: RecordCipher,
  { store, edition }: Index<unknown>,
  changes: readonly RowChange[],
  isFirst: () => Promise<boolean>,
): Promise<void> {
  const records = transaction.objectStore('records');
  const read = async <Value>(name: string): Promise<Value | undefined> => {
    const record = await records.get([store, cipher.idOf(store, name)]);
    return record && (cipher.open(record)?.value as Value | undefined);
  };
  const write = (name: string, value: unknown): Promise<unknown> =>
    records.put(cipher.seal(store, { name, position: 0, value }));

  const head = await read<Head>(HEAD);
  const isKept = head?.edition === edition;
  if (!isKept) {
    await records.delete(wholeStore(store));
    if (!(await isFirst())) return;
  }
  const listed = isKept ? head.pages : [];
  const byPosition = new Map(isKept ? head.recent : []);
  for (const { entry, formerPosition } of changes) {
    if (formerPosition !== undefined) byPosition.set(formerPosition, null);
    if (entry) byPosition.set(entry.position, [entry.position, entry.name, entry.value]);
  }
  const recent = [...byPosition];
  if (recent.length <= MOST_RECENT) return void (await write(HEAD, { edition, pages: listed, recent } satisfies Head));

  const touched = new Set(recent.map(([position]) => pageAt(position)));
  for (const page of touched) {
    const rows = listed.includes(page) ? await read<Row[]>(`${page}`) : [];
    if (!rows) return records.delete(wholeStore(store));
    await write(
      `${page}`,
      withChanges(
        rows,
        recent.filter(([position]) => pageAt(position) === page),
      ),
    );
  }
  await write(HEAD, { edition, pages: [...new Set([...listed, ...touched])] } satisfies Head);
}

/** Makes a collection's indexes anew from its records. `onProgress` is given the share that is done. */
export async function rebuildIndexes(
  transaction: WriteTransaction,
  cipher: RecordCipher,
  { store, indexes }: Collection<unknown>,
  onProgress?: (share: number) => void,
): Promise<void> {
  const records = transaction.objectStore('records');
  const total = await records.count(wholeStore(store));
  const built = indexes.map((index) => ({ index, changes: [] as RowChange[] }));
  for (let done = 0, after = 0; done < total; done += REBUILT_AT_ONCE) {
    const some = await records
      .index('order')
      .getAll(IDBKeyRange.bound([store, after], [store, []], true), REBUILT_AT_ONCE);
    for (const entry of some.flatMap((record) => cipher.open(record) ?? [])) {
      for (const { index, changes } of built) changes.push({ name: entry.name, entry: rowFor(index, entry) });
    }
    after = some.at(-1)?.position ?? after;
    onProgress?.((done + some.length) / total);
  }
  for (const { index, changes } of built) {
    await records.delete(wholeStore(index.store));
    await writeIndex(transaction, cipher, index, changes, async () => true);
  }
}
