import * as v from 'valibot';
import { afterEach, expect, it, vi } from 'vitest';
import { defineCollection, put, remove, update } from './collection.ts';
import { Database } from './database.ts';
import { memorySession, resetIndexedDb, withRawDatabase } from './vault.fixture.ts';
import { Vault } from './vault.ts';

const secret = { kind: 'phrase', seed: new Uint8Array(64) };
const indexedBy = (edition, rowOf) => defineCollection('notes', v.any(), [{ store: 'rows', edition, rowOf }]);
const notes = indexedBy(1, (text) => text.length);
const NAMES = Array.from({ length: 300 }, (_, index) => `note ${index}`);

let session;
const start = () =>
  new Vault({ database: new Database(), session, now: Date.now, autoLockMs: async () => 60_000_000, onChange() {} });

async function created() {
  resetIndexedDb();
  session = memorySession();
  await start().create(
    [secret],
    NAMES.map((name) => put(notes, name, name)),
  );
  return start().records();
}

/** As a background that has just started finds them. */
async function expectRowsOfAll(collection = notes) {
  const [records, [index]] = [await start().records(), collection.indexes];
  const rows = await records.rows(collection, index);
  expect(rows).toEqual((await records.all(collection)).map((entry) => ({ ...entry, value: index.rowOf(entry.value) })));
  expect(records.damagedCount).toBe(0);
}

const onDisk = () =>
  withRawDatabase(async (database) => (await database.getAll('records')).filter(({ store }) => store === 'rows'));

afterEach(() => vi.restoreAllMocks());

it('is written with the records, and read without them', async () => {
  const records = await created();
  await records.commit([put(notes, 'note 0', ''), remove(notes, 'note 299'), put(notes, 'new', 'text')]);
  const failing = update(notes, 'other', () => {
    throw new Error('no');
  });
  await expect(records.commit([remove(notes, 'note 1'), failing])).rejects.toThrow('no');
  const rowOf = vi.spyOn(notes.indexes[0], 'rowOf');
  expect(await (await start().records()).rows(notes, notes.indexes[0])).toHaveLength(300);
  expect(rowOf).not.toHaveBeenCalled();
  await expectRowsOfAll();
});

it('has only its head rewritten for one more record', async () => {
  const records = await created();
  const before = new Set((await onDisk()).map(({ sealed }) => sealed.join()));
  await records.commit([put(notes, 'new', 'text')]);
  expect((await onDisk()).map(({ sealed }) => before.has(sealed.join())).sort()).toEqual([false, true, true]);
});

it('follows a long run of small changes, which pass from its head into its pages', async () => {
  const records = await created();
  for (let step = 0; step < 12; step++) {
    await records.commit([
      put(notes, `new ${step}`, 'text'),
      remove(notes, `new ${step - 2}`),
      put(notes, `note ${step * 25}`, ''),
    ]);
    if (step % 4 === 3) await expectRowsOfAll();
  }
});

const faults = {
  missing: (database, { store, id }) => database.delete('records', [store, id]),
  damaged: (database, record) => database.put('records', { ...record, sealed: record.sealed.slice(1) }),
};

it.each(Object.keys(faults))('is made again where any part is %s, also after a further write', async (fault) => {
  const records = await created();
  for (const [place, record] of [...(await onDisk()), ...(await onDisk())].entries()) {
    await withRawDatabase((database) => faults[fault](database, record));
    if (place >= 3) await records.commit(NAMES.slice(-10).map((name) => put(notes, name, `${place}`.repeat(place))));
    await expectRowsOfAll();
    expect(await onDisk()).toHaveLength(3);
  }
});

it('is made again for another edition, and outlasts a new key', async () => {
  await created();
  const edited = indexedBy(2, (text) => text.at(-1));
  await expectRowsOfAll(edited);
  await start().rotateKey(secret, [secret]);
  await expectRowsOfAll(edited);
});

it('answers from the records where a full disk keeps it from being made again', async () => {
  await created();
  vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(() => {
    throw new DOMException('', 'QuotaExceededError');
  });
  await expectRowsOfAll(indexedBy(2, (text) => text.at(-1)));
});
