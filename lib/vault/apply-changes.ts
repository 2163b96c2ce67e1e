import type { Change, Entry } from './collection.ts';
import { type SealedRecord, type Transaction, type WriteTransaction, wholeStore } from './database.ts';
import { type RowChange, rowFor, writeIndex } from './indexes.ts';
import type { RecordCipher } from './record-cipher.ts';

interface Place {
  store: string;
  name: string;
  id: string;
  existing: SealedRecord | undefined;
  before: Entry<unknown> | undefined;
  entry: Entry<unknown> | undefined;
}

export interface Applied {
  places: Place[];
  /** By the store of each index. */
  rows: Map<string, RowChange[]>;
}

export async function readLastPosition(transaction: Transaction | WriteTransaction): Promise<number> {
  return Number(await transaction.objectStore('meta').get('position')) || 0;
}

async function updateIndexes(
  transaction: WriteTransaction,
  cipher: RecordCipher,
  changes: readonly Change[],
  changed: readonly Place[],
): Promise<Applied['rows']> {
  const rows: Applied['rows'] = new Map();
  for (const [store, indexes] of new Map(changes.map(({ store, indexes }) => [store, indexes]))) {
    const places = changed.filter((place) => place.store === store);
    if (places.length === 0) continue;
    const isFirst = async (): Promise<boolean> =>
      (await transaction.objectStore('records').count(wholeStore(store))) ===
      places.filter(({ entry }) => entry).length;
    for (const index of indexes) {
      const some = places.map(({ name, entry, existing }) => ({
        name,
        entry: entry && rowFor(index, entry),
        formerPosition: existing?.position,
      }));
      await writeIndex(transaction, cipher, index, some, isFirst);
      rows.set(index.store, some);
    }
  }
  return rows;
}

/**
 * Applies changes in order, inside the caller's transaction, and gives what they changed. The reads go out together
 * and so do the writes: a restore has tens of thousands.
 */
export async function applyChanges(
  transaction: WriteTransaction,
  cipher: RecordCipher,
  changes: readonly Change[],
): Promise<Applied> {
  const records = transaction.objectStore('records');
  let lastPosition = await readLastPosition(transaction);
  const steps = await Promise.all(
    changes.map(async (change) => {
      const id = cipher.idOf(change.store, change.name);
      return { ...change, id, existing: await records.get([change.store, id]) };
    }),
  );
  const places = new Map<string, Place>();
  for (const { store, name, id, existing, apply } of steps) {
    const before = existing && cipher.open(existing);
    const place = places.get(id) ?? { store, name, id, existing, before, entry: before };
    places.set(id, place);
    const value = apply(place.entry?.value);
    if (value === place.entry?.value) continue;
    place.entry = value === undefined ? undefined : { name, position: place.entry?.position ?? ++lastPosition, value };
  }
  const changed = [...places.values()].filter(({ before, entry }) => entry !== before);
  await Promise.all(
    changed.map(async ({ store, id, existing, before, entry }) => {
      if (existing && !before) await transaction.objectStore('damaged').add(existing);
      await (entry ? records.put(cipher.seal(store, entry)) : records.delete([store, id]));
    }),
  );
  await transaction.objectStore('meta').put(lastPosition, 'position');
  return { places: changed, rows: await updateIndexes(transaction, cipher, changes, changed) };
}
