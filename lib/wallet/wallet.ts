import type { Clock } from '../common/clock.ts';
import { Database } from '../vault/database.ts';
import type { SessionStore } from '../vault/session-store.ts';
import { Vault } from '../vault/vault.ts';
import { sequenceNumbersOf } from './identities/sequence-numbers.ts';
import { Network } from './network/network.ts';
import { planMigration } from './recovery/version-1.ts';
import { SettingsStore } from './settings/settings.ts';
import { certificates, trustedCertificatesOf } from './settings/trusted-certificates.ts';

/** Keeps the browser from stopping the background until the work has ended. */
export type KeepAlive = <Result>(work: Promise<Result>) => Promise<Result>;

export interface Platform {
  session: SessionStore;
  fetch: typeof fetch;
  now: Clock;
  keepAlive?: KeepAlive;
}

/** What every part of the wallet works with. It holds nothing that a restart of the background would lose. */
export interface Wallet {
  vault: Vault;
  database: Database;
  settings: SettingsStore;
  network: Network;
  session: SessionStore;
  now: Clock;
  keepAlive: KeepAlive;
  /** A topic is `vault`, `settings`, `requests`, or the name of a store of records. */
  announce(topic: string): void;
  onChange(listener: (topic: string) => void): void;
}

export function openWallet({ session, fetch, now, keepAlive = (work) => work }: Platform): Wallet {
  const listeners: ((topic: string) => void)[] = [];
  const announce = (topic: string): void => {
    for (const listener of listeners) listener(topic);
  };
  const database = new Database();
  const settings = new SettingsStore(database, () => announce('settings'));
  const autoLockMs = async (): Promise<number> => (await settings.get()).autoLockMinutes * 60_000;
  const vault = new Vault({
    database,
    session,
    now,
    autoLockMs,
    onChange: announce,
    planMigration: (records) => planMigration(database, records),
  });
  let trusted: Promise<string[]> | undefined;
  listeners.push((topic) => {
    if (topic === 'vault' || topic === certificates.store) trusted = undefined;
  });
  /** While the vault is locked or cannot be read, no certificate is trusted. */
  const readTrusted = (): Promise<string[]> => {
    trusted ??= vault
      .recordsIfUnlocked()
      .then(trustedCertificatesOf)
      .catch(() => {
        trusted = undefined;
        return [];
      });
    return trusted;
  };
  return {
    vault,
    database,
    settings,
    network: new Network(settings, fetch, now, sequenceNumbersOf(vault, session), readTrusted),
    session,
    now,
    keepAlive,
    announce,
    onChange: (listener) => void listeners.push(listener),
  };
}
