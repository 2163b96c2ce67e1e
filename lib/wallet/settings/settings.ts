import * as v from 'valibot';
import { asObject, isJsonObject } from '../../common/json.ts';
import { isLoopback } from '../../http/url-policy.ts';
import type { Alongside, Database } from '../../vault/database.ts';

function isServerAddress(address: string): boolean {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || url.username || url.password) return false;
  return url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url));
}

const server = v.pipe(v.string(), v.trim(), v.check(isServerAddress, 'must be an https:// address'));
const hostname = v.pipe(v.string(), v.regex(/^[\w.-]+$|^\[[\da-f:]+\]$/, 'must be a host name'));

export const settingsSchema = v.object({
  autoLockMinutes: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(24 * 60)),
  blockedHosts: v.array(hostname),
  /** Whether to answer `navigator.credentials.get({ digital })`. */
  digitalCredentials: v.boolean(),
  /** Null stands for the default relays. */
  pkarrRelays: v.nullable(v.pipe(v.array(server), v.minLength(1), v.maxLength(10))),
  ionNode: v.nullable(server),
  universalResolver: v.nullable(server),
});

export type Settings = v.InferOutput<typeof settingsSchema>;

export const DEFAULT_SETTINGS: Settings = {
  autoLockMinutes: 15,
  blockedHosts: [],
  digitalCredentials: true,
  pkarrRelays: null,
  ionNode: null,
  universalResolver: null,
};

/** A setting that is absent or unreadable falls back alone. */
export function withDefaults(stored: unknown): Settings {
  const saved = asObject(stored);
  const readable = Object.entries(settingsSchema.entries).filter(([name, schema]) => v.is(schema, saved[name]));
  return { ...DEFAULT_SETTINGS, ...Object.fromEntries(readable.map(([name]) => [name, saved[name]])) };
}

type SettingsEdit = (current: Settings) => Partial<Settings>;

export function editSettings(edit: SettingsEdit): Alongside {
  return async (transaction) => {
    const meta = transaction.objectStore('meta');
    const stored = await meta.get('settings');
    const current = withDefaults(stored);
    // A vault that is not migrated yet has its trusted certificates here.
    await meta.put(
      { ...(isJsonObject(stored) && stored), ...withDefaults({ ...current, ...edit(current) }) },
      'settings',
    );
  };
}

/**
 * Settings apply while the wallet is locked, so they are not encrypted. They are kept in IndexedDB all the same:
 * a content script can write to `storage.local`.
 */
export class SettingsStore {
  readonly #database: Database;
  readonly #onChange: () => void;
  #current: Settings | undefined;

  constructor(database: Database, onChange: () => void) {
    this.#database = database;
    this.#onChange = onChange;
  }

  /** The same object until a setting changes. The defaults stand in while the storage fails. */
  async get(): Promise<Settings> {
    try {
      this.#current ??= withDefaults(await this.#database.read((read) => read.objectStore('meta').get('settings')));
      return this.#current;
    } catch {
      return DEFAULT_SETTINGS;
    }
  }

  async change(edit: SettingsEdit): Promise<void> {
    await this.#database.write(editSettings(edit));
    this.reload();
  }

  /** For after a transaction that wrote or erased the settings along with something else. */
  reload(): void {
    this.#current = undefined;
    this.#onChange();
  }
}
