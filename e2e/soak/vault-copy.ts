import assert from 'node:assert/strict';
import type { Collection, Entry } from '../../lib/vault/collection.ts';
import type { SealedRecord } from '../../lib/vault/database.ts';
import { openIndex, rowFor } from '../../lib/vault/indexes.ts';
import { RecordCipher } from '../../lib/vault/record-cipher.ts';
import { activity } from '../../lib/wallet/activity/log.ts';
import { isUnsent } from '../../lib/wallet/cards/batch.ts';
import { credentials, instances, refills } from '../../lib/wallet/cards/stored.ts';
import { keyUrisOf } from '../../lib/wallet/identities/held-keys.ts';
import { identities } from '../../lib/wallet/identities/stored.ts';
import { keys } from '../../lib/wallet/keys.ts';
import { issuances, keyUrisFor } from '../../lib/wallet/openid/issuances.ts';
import { certificates } from '../../lib/wallet/settings/trusted-certificates.ts';
import { sites } from '../../lib/wallet/sites/connections.ts';
import type { Disk } from './disk.ts';

/** All that an operation can change, in a form that can be foretold. Each list is sorted. */
export interface Contents {
  version: number;
  /** Of the connected site. */
  did: string | undefined;
  identities: string[];
  /** Of the cards that are no batch. */
  tokens: string[];
  /** For each batch that was taken here, how many of its instances are unsent. */
  unsent: number[];
  restoredBatches: number;
  /** One line for each entry of the log. */
  activity: string[];
  certificates: { open: string[]; sealed: string[] };
  indexes: string[];
}

const asStored = (rows: Entry<unknown>[]): unknown =>
  JSON.parse(JSON.stringify(rows.toSorted((one, other) => one.position - other.position)));

/** What was on the disk at one moment, opened here, so that nothing rests on the wallet's own word. */
export class VaultCopy {
  readonly disk: Disk;
  /** In base64url, as the session holds it. */
  readonly key: string;
  readonly #cipher: RecordCipher;
  readonly #sealed: SealedRecord[];
  readonly #entries: (Entry<unknown> | undefined)[];

  private constructor(disk: Disk, key: string, sealed: SealedRecord[], entries: (Entry<unknown> | undefined)[]) {
    this.disk = disk;
    this.key = key;
    this.#cipher = new RecordCipher(Buffer.from(key, 'base64url'));
    this.#sealed = sealed;
    this.#entries = entries;
  }

  /** It throws where the records do not agree with each other. */
  static async open(disk: Disk, key: string): Promise<VaultCopy> {
    const sealed = disk.records.map((record) => ({ ...record, sealed: Buffer.from(record.sealed, 'base64') }));
    const entries = await new RecordCipher(Buffer.from(key, 'base64url')).openMany(sealed);
    assert.ok(entries.every(Boolean) && disk.damaged === 0, 'A record does not open');
    const copy = new VaultCopy(disk, key, sealed, entries);
    copy.#checkHeader();
    copy.#checkBatches();
    await copy.#checkKeys();
    await copy.#checkIndexes();
    return copy;
  }

  all<Value>({ store }: Collection<Value>): Entry<Value>[] {
    return this.#entries.filter((_, index) => this.#sealed[index]?.store === store) as Entry<Value>[];
  }

  values<Value>(collection: Collection<Value>): Value[] {
    return this.all(collection).map(({ value }) => value);
  }

  get contents(): Contents {
    const { header, settings } = this.disk.meta;
    const cards = this.values(credentials);
    const lines = this.values(activity).map(
      ({ kind, credentials }) => `${kind} ${credentials?.[0]?.types.at(-1) ?? ''}`,
    );
    return {
      version: header.version,
      did: this.values(sites)[0]?.did,
      identities: this.values(identities)
        .map(({ did }) => did)
        .sort(),
      tokens: cards.flatMap(({ token, batch }) => (batch ? [] : token)).sort(),
      unsent: cards.flatMap(({ batch, restored }) => (batch && !restored ? batch.unsent : [])).sort(),
      restoredBatches: cards.filter(({ restored }) => restored).length,
      activity: lines.sort(),
      certificates: { open: settings?.trustedCertificates ?? [], sealed: this.values(certificates).flat() },
      indexes: credentials.indexes.flatMap(({ store }) => (this.#recordsOf(store).length > 0 ? store : [])).sort(),
    };
  }

  #recordsOf(store: string): SealedRecord[] {
    return this.#sealed.filter((record) => record.store === store);
  }

  #checkHeader(): void {
    const { header, position: last } = this.disk.meta;
    assert.equal(header.keyId, this.#cipher.keyId);
    const ways = header.slots.map(({ kind }) => kind).filter((kind) => kind !== 'passkey');
    assert.deepEqual(ways.sort(), ['password', 'phrase']);
    // The parts of an index have no position.
    const positions = this.#sealed.map(({ position }) => position).filter(Boolean);
    assert.equal(new Set(positions).size, positions.length, 'Two records have one position');
    assert.ok(Math.max(...positions) <= last, 'A position would be given out again');
  }

  #checkBatches(): void {
    const batches = new Map(this.all(instances).map(({ name, value }) => [name, value]));
    for (const { name, value } of this.all(credentials)) {
      const held = batches.get(name);
      const counted = held && [
        held.length,
        held.filter(isUnsent).length,
        held.some((one) => one.token === value.token),
      ];
      const stated = value.batch && [value.batch.size, value.batch.unsent, true];
      assert.deepEqual(stated, counted, 'A card disagrees with its instances');
      batches.delete(name);
    }
    assert.equal(batches.size, 0, 'There are instances of no card');
  }

  async #checkKeys(): Promise<void> {
    const held = this.all(keys).map(({ name }) => name);
    const needed = [
      ...[...this.values(credentials), ...this.values(instances).flat()].flatMap(({ keyUri }) => keyUri ?? []),
      ...this.values(refills).flatMap(({ keyUris }) => keyUris),
      ...this.values(issuances).flatMap(({ awaited }) => awaited.flatMap(keyUrisFor)),
      ...(await Promise.all(this.values(identities).map(keyUrisOf))).flat(),
    ];
    assert.deepEqual(new Set(held), new Set(needed), 'A key is lost, or belongs to nothing');
  }

  /** Whether an index may be absent is for `contents` to tell. */
  async #checkIndexes(): Promise<void> {
    for (const index of credentials.indexes) {
      const parts = this.#recordsOf(index.store);
      if (parts.length === 0) continue;
      const rows = (await openIndex(this.#cipher, index, parts)) ?? assert.fail(`${index.store} is not whole`);
      const scanned = this.all(credentials).map((entry) => rowFor(index, entry));
      assert.deepEqual(asStored(rows), asStored(scanned), `${index.store} differs from a full scan`);
    }
  }
}
