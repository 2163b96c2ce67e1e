import * as v from 'valibot';
import type { Change } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { activity } from '../activity/log.ts';
import { credentials } from '../cards/stored.ts';
import { identities } from '../identities/stored.ts';
import { keys } from '../keys.ts';
import { rejudgeCredentials } from '../openid/certificates.ts';
import { editSettings } from '../settings/settings.ts';
import { editCertificates, trustedCertificatesOf } from '../settings/trusted-certificates.ts';
import { type Site, sites } from '../sites/connections.ts';
import type { Wallet } from '../wallet.ts';
import type { BackupContents, BackupRecord } from './backup-cipher.ts';
import { changeFor } from './collections.ts';
import { mergeBatches } from './merge-batches.ts';
import { OWN_PHRASE, otherPhraseName, type Phrase, phrases } from './phrases.ts';
import { differing, type Preferences } from './preferences.ts';
import { opensVault } from './ways-in.ts';

export interface RestoreReport {
  createdAt: number;
  /** How many records were unreadable when the backup was made. */
  damaged: number;
  added: { credentials: number; identities: number; sites: number };
  /** How many records were added or brought up to date, of any kind. */
  changed: number;
  /** It brought a recovery phrase that is not this wallet's own. */
  otherPhrase: boolean;
  /** The settings in which the backup differs and the wallet has kept its own. */
  settingsLeft: (keyof Preferences)[];
}

/** A backup of which every record has passed its checks. */
export interface CheckedBackup extends BackupContents {
  changes: Change[];
  /** The backup's own comes first. */
  phrases: Phrase[];
}

export async function checkBackup(contents: BackupContents): Promise<CheckedBackup> {
  const changes: Change[] = [];
  for (const [index, record] of contents.records.entries()) changes.push(await changeFor(record, index));
  const found = contents.records
    .filter(({ store }) => store === phrases.store)
    .sort((one, other) => Number(other.name === OWN_PHRASE) - Number(one.name === OWN_PHRASE));
  return { ...contents, changes, phrases: found.map(({ value }) => v.parse(phrases.schema, value)) };
}

/** The changes, with each phrase named by what it is to the wallet whose own phrase is `ownWords`. */
export function changesFor({ changes, records }: CheckedBackup, ownWords: string | undefined): Change[] {
  return changes.map((change, index) => {
    if (change.store !== phrases.store) return change;
    const { words } = v.parse(phrases.schema, records[index]?.value);
    return { ...change, name: words === ownWords ? OWN_PHRASE : otherPhraseName(words) };
  });
}

/** Gives changes that note what they do as they are applied, and the report that they fill in. */
export function reporting({ createdAt, damaged }: CheckedBackup, changes: Change[]): [Change[], RestoreReport] {
  const added = { credentials: 0, identities: 0, sites: 0 };
  const report: RestoreReport = { createdAt, damaged, added, changed: 0, otherPhrase: false, settingsLeft: [] };
  const noting = changes.map(({ store, indexes, name, apply }) => ({
    store,
    indexes,
    name,
    apply(held: unknown): unknown {
      const value = apply(held);
      if (value !== held) report.changed++;
      if (held !== undefined) return value;
      if (store === credentials.store) added.credentials++;
      if (store === identities.store) added.identities++;
      if (store === sites.store) added.sites++;
      if (store === phrases.store && name !== OWN_PHRASE) report.otherPhrase = true;
      return value;
    },
  }));
  return [noting, report];
}

/** Where the record of the wallet's own phrase is damaged, the vault's slot still tells which phrase it is. */
async function ownWordsOf(wallet: Wallet, records: Records, backup: CheckedBackup): Promise<string | undefined> {
  return (await records.get(phrases, OWN_PHRASE))?.words ?? (await opensVault(wallet, backup.phrases));
}

const hostOf = (origin: string): string => new URL(origin).hostname;

/** A connected site is signed in without a prompt, so an old backup must not undo a disconnection or a block. */
async function withdrawnSites(records: Records, backup: CheckedBackup, blocked: string[]): Promise<Set<string>> {
  const disconnections = (await records.all(activity)).filter(({ value }) => value.kind === 'disconnected');
  const isWithdrawn = ({ origin, connectedAt }: Site): boolean =>
    blocked.includes(hostOf(origin)) ||
    disconnections.some(({ value }) => value.origin === origin && value.at >= connectedAt);
  const isSite = ({ store }: BackupRecord): boolean => store === sites.store;
  const connections = backup.records.filter(isSite).map(({ value }) => v.parse(sites.schema, value));
  return new Set(connections.filter(isWithdrawn).map(({ origin }) => origin));
}

/**
 * Blocks are added, since they take trust away, but not for a site in use here. Servers and certificates decide whom
 * the wallet believes, so they and the rest are taken only when the person asks.
 */
function mergeSettings(held: Preferences, incoming: Preferences, hostsInUse: string[], takeAll: boolean): Preferences {
  const blocks = incoming.blockedHosts.filter((host) => !hostsInUse.includes(host));
  const blockedHosts = [...new Set([...held.blockedHosts, ...blocks])];
  if (!takeAll) return { ...held, blockedHosts };
  const trustedCertificates = [...new Set([...held.trustedCertificates, ...incoming.trustedCertificates])];
  return { ...incoming, blockedHosts, trustedCertificates };
}

/** Adds the backup to the wallet in one transaction. It removes nothing, and a second time it changes nothing. */
export async function mergeBackup(wallet: Wallet, backup: CheckedBackup, takeSettings = false): Promise<RestoreReport> {
  const records = await wallet.vault.records();
  const withdrawn = await withdrawnSites(records, backup, (await wallet.settings.get()).blockedHosts);
  const batches = await mergeBatches(records, backup.records);
  const wanted = changesFor(backup, await ownWordsOf(wallet, records, backup)).filter(
    ({ store, name }) =>
      !(store === sites.store && withdrawn.has(name)) && !(store === keys.store && batches.staleKeys.has(name)),
  );
  const [changes, report] = reporting(backup, [...wanted, ...batches.changes]);
  const hostsInUse = (await records.all(sites)).map(({ name }) => hostOf(name));
  const trustedCertificates = await trustedCertificatesOf(records);
  if (takeSettings) changes.push(editCertificates((list) => [...list, ...backup.settings.trustedCertificates]));
  const settings = editSettings((current) => {
    const held = { ...current, trustedCertificates };
    const merged = mergeSettings(held, backup.settings, hostsInUse, takeSettings);
    report.settingsLeft = differing(merged, mergeSettings(held, backup.settings, hostsInUse, true));
    return merged;
  });
  await records.commit(changes, settings);
  wallet.settings.reload();
  await rejudgeCredentials(wallet, records);
  return report;
}
