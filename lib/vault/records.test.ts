import * as v from 'valibot';
import { expect, test, vi } from 'vitest';
import { defineCollection, put, remove } from './collection.ts';
import { Database } from './database.ts';
import { RecordCipher } from './record-cipher.ts';
import { memorySession, resetIndexedDb } from './vault.fixture.ts';
import { Vault } from './vault.ts';

const [notes, others] = [defineCollection('notes', v.any()), defineCollection('notes2', v.any())];

async function vaultOf(names) {
  resetIndexedDb();
  const options = { session: memorySession(), now: Date.now, autoLockMs: async () => 60_000_000, onChange() {} };
  const vault = new Vault({ database: new Database(), ...options });
  const contents = [...names.map((name) => put(notes, name, name)), put(others, 'other', 0)];
  await vault.create([{ kind: 'phrase', seed: new Uint8Array(64) }], contents);
  return vault;
}

const recordsOf = async (names) => (await vaultOf(names)).records();

test('a store that is read in parts and opened in batches comes whole and in order', async () => {
  const names = Array.from({ length: 300 }, (_, index) => `note ${index}`);
  const records = await recordsOf(names);
  expect((await records.all(notes)).map(({ value }) => value)).toEqual(names.toReversed());
  expect((await records.snapshot([notes.store])).entries.map(({ value }) => value)).toEqual(names);
});

test('a count follows each change, also one that was under way when it was asked for', async () => {
  const records = await recordsOf(['one', 'two']);
  await Promise.all([records.commit([put(notes, 'three', 3)]), records.count(notes)]);
  expect(await records.count(notes)).toBe(3);
  await records.commit([remove(notes, 'one')]);
  expect(await Promise.all([0, 2].map((position) => records.countSince(notes, position)))).toEqual([2, 1]);
});

test('a count that was begun while unlocking serves until the next change', async () => {
  const secret = { kind: 'phrase', seed: new Uint8Array(64) };
  const vault = await vaultOf(['one', 'two', 'three']);
  await vault.lock();
  await vault.unlock(secret, [notes]);
  const count = vi.spyOn(IDBObjectStore.prototype, 'count');
  expect(await (await vault.records()).count(notes)).toBe(3);
  expect(count).not.toHaveBeenCalled();
  await (await vault.records()).commit([remove(notes, 'one')]);
  expect(await (await vault.records()).count(notes)).toBe(2);
  count.mockRestore();
});

test('two commits while a store is being loaded leave the cache as the disk', async () => {
  const records = await recordsOf(['one']);
  let finishLoading = () => {};
  const held = new Promise((resolve) => {
    finishLoading = resolve;
  });
  const { openMany } = RecordCipher.prototype;
  vi.spyOn(RecordCipher.prototype, 'openMany').mockImplementationOnce(async function (sealed) {
    await held;
    return openMany.call(this, sealed);
  });
  const loading = records.all(notes);
  const commits = [
    records.commit(['a', 'b', 'c', 'one'].map((name) => put(notes, name, 'earlier'))),
    records.commit([put(notes, 'one', 'later'), remove(notes, 'c')]),
  ];
  await records.get(notes, 'one');
  finishLoading();
  await Promise.all([loading, ...commits]);
  const cached = (await records.all(notes)).map(({ name, value }) => `${name} ${value}`);
  expect(cached).toEqual(['b earlier', 'a earlier', 'one later']);
});
