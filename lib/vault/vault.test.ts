import { openDB } from 'idb';
import * as v from 'valibot';
import { beforeEach, describe, expect, it } from 'vitest';
import { defineCollection, patch, put, remove, update } from './collection.ts';
import { Database } from './database.ts';
import { memorySession, resetIndexedDb, withRawDatabase } from './vault.fixture.ts';
import { Vault } from './vault.ts';

const notes = defineCollection('notes', v.any());
const phrase = { kind: 'phrase', seed: new Uint8Array(64).fill(1) };
const password = (text) => ({ kind: 'password', password: text });
const MINUTE = 60_000;

let session;
let time;
const start = () =>
  new Vault({ database: new Database(), session, now: () => time, autoLockMs: async () => 15 * MINUTE, onChange() {} });

async function created(contents = [put(notes, 'first', { text: 'one' })]) {
  const vault = start();
  await vault.create([phrase], contents);
  return [vault, await vault.records()];
}

beforeEach(() => {
  resetIndexedDb();
  session = memorySession();
  time = 1_800_000_000_000;
});

describe('locking', () => {
  it('opens with its password in any Unicode form, and with no other', async () => {
    const vault = start();
    expect(await vault.state()).toBe('new');
    await vault.create([password('Mu\u0308ller ﬁve')], []);
    expect((await vault.slots())[0].argon2id).toMatchObject({ m: 65_536, t: 3, p: 4 });
    await vault.lock();
    await expect(vault.unlock(password('Muller five'))).rejects.toMatchObject({ reason: 'wrongPassword' });
    expect(await vault.state()).toBe('locked');
    await vault.unlock(password('Müller five'));
    expect(await vault.state()).toBe('unlocked');
  });

  it('stays open across a restart of the background, but not of the browser', async () => {
    await created();
    expect(await (await start().records()).get(notes, 'first')).toEqual({ text: 'one' });
    session = memorySession();
    expect(await start().state()).toBe('locked');
  });

  it('is locked at the next use after the computer slept past the time', async () => {
    const [vault, records] = await created();
    time += 14 * MINUTE;
    await vault.touch();
    time += 14 * MINUTE;
    expect(await vault.state()).toBe('unlocked');
    time += MINUTE;
    await vault.touch();
    expect(await vault.state()).toBe('locked');
    expect(session.items.size).toBe(0);
    await expect(records.get(notes, 'first')).rejects.toMatchObject({ reason: 'locked' });
  });

  it('locks when the clock is set back', async () => {
    const [vault] = await created();
    time -= 60 * MINUTE;
    expect(await vault.state()).toBe('locked');
  });
});

describe('records', () => {
  it('commits all or nothing', async () => {
    const [, records] = await created();
    await records.all(notes);
    const failing = update(notes, 'third', () => {
      throw new Error('no');
    });
    await expect(records.commit([put(notes, 'second', 2), remove(notes, 'first'), failing])).rejects.toThrow('no');
    for (const reader of [records, await start().records()]) {
      expect((await reader.all(notes)).map(({ name }) => name)).toEqual(['first']);
    }
  });

  it('loses no concurrent update, and patches no removed record back', async () => {
    const [, records] = await created();
    await Promise.all(Array.from({ length: 20 }, () => records.commit([update(notes, 'count', (n = 0) => n + 1)])));
    await records.commit([remove(notes, 'first'), patch(notes, 'first', { text: 'two' })]);
    expect(await records.all(notes)).toMatchObject([{ name: 'count', value: 20 }]);
  });

  it('pages without dropping or repeating while others come and go', async () => {
    const names = Array.from({ length: 20 }, (_, index) => `note ${index}`);
    const [, records] = await created(names.map((name) => put(notes, name, 0)));
    const seen = [];
    for (let cursor: number | null | undefined; cursor !== null; ) {
      const { items, next } = await records.page(notes, { cursor, limit: 3 });
      seen.push(...items.map(({ name }) => name));
      await records.commit([remove(notes, seen.at(-1)), put(notes, `new ${next}`, 0), put(notes, names[0], next)]);
      cursor = next;
    }
    expect(seen).toEqual(names.toReversed());
  });

  it('reads the others around a damaged record, and sets that one aside rather than overwrite it', async () => {
    const [, records] = await created([put(notes, 'first', 1), put(notes, 'second', 2)]);
    const damaged = await withRawDatabase(async (database) => {
      const [record] = await database.getAllFromIndex('records', 'order');
      record.sealed[15] ^= 1;
      await database.put('records', record);
      return record;
    });
    expect(await records.all(notes)).toMatchObject([{ name: 'second' }]);
    expect(records.damagedCount).toBe(1);
    await records.commit([put(notes, 'first', 3)]);
    expect(await withRawDatabase((database) => database.getAll('damaged'))).toEqual([damaged]);
  });

  it('does not open a record that was moved to the place of another', async () => {
    const [, records] = await created([put(notes, 'first', 1), put(notes, 'second', 2)]);
    await withRawDatabase(async (database) => {
      const [one, other] = await database.getAllFromIndex('records', 'order');
      await database.put('records', { ...one, sealed: other.sealed });
    });
    expect(await records.get(notes, 'first')).toBeUndefined();
  });
});

describe('what cannot be read', () => {
  it.each([
    ['newerFormat', (database) => database.put('meta', { version: 3 }, 'header')],
    ['vaultDamaged', (database) => database.put('meta', { version: 1, slots: 'x' }, 'header')],
    ['vaultDamaged', (database) => database.delete('meta', 'header')],
  ])('is refused as %s and left untouched', async (reason, tamper) => {
    await created();
    await withRawDatabase(tamper);
    const dump = () =>
      withRawDatabase((database) => Promise.all([database.getAll('meta'), database.getAll('records')]));
    const before = await dump();
    await expect(start().state()).rejects.toMatchObject({ reason });
    await expect(start().create([phrase], [])).rejects.toMatchObject({ reason });
    expect(await dump()).toEqual(before);
  });

  it('refuses a database of a newer version', async () => {
    (await openDB('lanyard', 2)).close();
    await expect(start().state()).rejects.toMatchObject({ reason: 'newerFormat' });
  });

  it('says so where there is no IndexedDB, and recovers when it is back', async () => {
    const vault = start();
    globalThis.indexedDB = undefined;
    await expect(vault.state()).rejects.toMatchObject({ reason: 'storageUnavailable' });
    resetIndexedDb();
    expect(await vault.state()).toBe('new');
  });

  it('makes one vault of two at once', async () => {
    const results = await Promise.allSettled([start().create([phrase], []), start().create([phrase], [])]);
    expect(results.map(({ reason }) => reason?.reason)).toEqual([undefined, 'vaultExists']);
  });
});

describe('rotating the key', () => {
  it('keeps every record in its order, under new ids', async () => {
    const [vault, records] = await created([put(notes, 'first', 1), put(notes, 'second', 2)]);
    const ids = () => withRawDatabase(async (database) => (await database.getAll('records')).map(({ id }) => id));
    const [entries, oldIds] = [await records.all(notes), await ids()];
    await vault.rotateKey(phrase, [phrase]);
    expect(await (await vault.records()).all(notes)).toEqual(entries);
    expect(new Set([...oldIds, ...(await ids())]).size).toBe(4);
  });

  it('takes no write under the old key, as after a death in the middle', async () => {
    const [vault] = await created();
    const oldSession = new Map(session.items);
    const staleRecords = await start().records();
    await vault.rotateKey(phrase, [phrase]);
    await expect(staleRecords.commit([put(notes, 'lost', 1)])).rejects.toMatchObject({ reason: 'locked' });
    for (const [key, value] of oldSession) session.items.set(key, value);
    const restarted = start();
    expect(await restarted.state()).toBe('locked');
    await restarted.unlock(phrase);
    expect(await (await restarted.records()).get(notes, 'first')).toEqual({ text: 'one' });
  });
});
