import { fromBase64Url, toBase64Url } from '../common/bytes.ts';
import type { Clock } from '../common/clock.ts';
import { Serial } from '../common/serial.ts';
import type { Database } from './database.ts';
import type { MigrationPlanner } from './migration.ts';
import { RecordCipher } from './record-cipher.ts';
import { type Counts, Records } from './records.ts';
import { readSession, type SessionStore } from './session-store.ts';

export interface VaultOptions {
  database: Database;
  session: SessionStore;
  now: Clock;
  autoLockMs(): Promise<number>;
  planMigration?: MigrationPlanner;
  /** Called with `vault` when it locks or unlocks, and with a store's name when its records change. */
  onChange(topic: string): void;
}

interface Unlocked {
  key: Uint8Array;
  keyId: string;
  lastUsed: number;
  records: Records;
}

const SESSION_KEY = 'vaultKey';
const CLOCK_SETBACK_MS = 60_000;

/** Holds the vault key while the vault is unlocked, across restarts of the background. */
export class VaultLock {
  readonly #options: VaultOptions;
  readonly #turns = new Serial();
  /** Undefined until the session has been read. */
  #unlocked: Unlocked | null | undefined;

  constructor(options: VaultOptions) {
    this.#options = options;
  }

  /** Null while locked. The time is checked at each use, since no alarm rings on a sleeping computer. */
  current(): Promise<Unlocked | null> {
    return this.#turns.run(() => this.#current());
  }

  unlockWith(key: Uint8Array, counts?: Counts): Promise<void> {
    return this.#turns.run(async () => {
      const unlocked = this.#open(key, this.#options.now(), counts);
      await this.#save(unlocked);
      if (this.#unlocked?.keyId === unlocked.keyId) {
        this.#unlocked.lastUsed = unlocked.lastUsed;
      } else {
        this.#unlocked?.records.close();
        this.#unlocked = unlocked;
      }
      this.#options.onChange('vault');
    });
  }

  /** Only the person's own actions count: a site must not be able to keep the wallet open. */
  touch(): Promise<void> {
    return this.#turns.run(async () => {
      const unlocked = await this.#current();
      if (!unlocked) return;
      unlocked.lastUsed = this.#options.now();
      await this.#save(unlocked);
    });
  }

  release(): Promise<void> {
    return this.#turns.run(() => this.#release());
  }

  async #current(): Promise<Unlocked | null> {
    const { session, now, autoLockMs } = this.#options;
    if (this.#unlocked === undefined) {
      const saved = await readSession<{ key: string; lastUsed: number }>(session, SESSION_KEY);
      this.#unlocked = saved ? this.#open(fromBase64Url(saved.key, 'The key'), saved.lastUsed) : null;
    }
    if (this.#unlocked) {
      const idle = now() - this.#unlocked.lastUsed;
      if (idle >= (await autoLockMs()) || idle < -CLOCK_SETBACK_MS) await this.#release();
    }
    return this.#unlocked;
  }

  #open(key: Uint8Array, lastUsed: number, counts?: Counts): Unlocked {
    const cipher = new RecordCipher(key);
    const records = new Records(this.#options.database, cipher, this.#options.onChange, counts);
    return { key, keyId: cipher.keyId, lastUsed, records };
  }

  #save({ key, lastUsed }: Unlocked): Promise<void> {
    return this.#options.session.set({ [SESSION_KEY]: { key: toBase64Url(key), lastUsed } });
  }

  async #release(): Promise<void> {
    this.#unlocked?.records.close();
    this.#unlocked = null;
    await this.#options.session.remove(SESSION_KEY);
    this.#options.onChange('vault');
  }
}
