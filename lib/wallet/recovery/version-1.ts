import * as v from 'valibot';
import { isJsonObject } from '../../common/json.ts';
import { patch, remove } from '../../vault/collection.ts';
import type { Alongside, Database } from '../../vault/database.ts';
import type { MigrationPlan } from '../../vault/migration.ts';
import type { Records } from '../../vault/records.ts';
import { spelledKey } from '../cards/own-key.ts';
import { credentials } from '../cards/stored.ts';
import { identities } from '../identities/stored.ts';
import { editCertificates } from '../settings/trusted-certificates.ts';

// Version 1 kept a credential's own key as an identity, and the trusted certificates among the open settings.
// What is not understood here stays as it is.

type Named = { name: string; value: unknown };
type Placed = Named & { store: string };

/** One that the person has named or ended is theirs to keep. */
const isMereKey = ({ value }: Named): boolean =>
  isJsonObject(value) && value.singleUse === true && !value.label && !value.deactivated;

const holderOf = ({ value }: Named): string => String(isJsonObject(value) && value.holder);

/** By DID, the keys of those identities that are only some card's key. */
async function ownKeysAmong(known: readonly Named[], cards: readonly Named[]): Promise<Map<string, string>> {
  const holders = new Set(cards.map(holderOf));
  const mere = known.filter((identity) => isMereKey(identity) && holders.has(identity.name));
  const spelled = await Promise.all(mere.map(({ name }) => spelledKey(name)));
  return new Map(spelled.flatMap((key) => (key ? [[key.holder, key.keyUri]] : [])));
}

export async function planMigration(database: Database, records: Records): Promise<MigrationPlan> {
  const known = await records.all(identities);
  const cards = known.some(isMereKey) ? await records.all(credentials) : [];
  const ownKeys = await ownKeysAmong(known, cards);
  const settings = await database.read((transaction) => transaction.objectStore('meta').get('settings'));
  const trustedCertificates = isJsonObject(settings) && settings.trustedCertificates;
  const listed = v.is(v.array(v.string()), trustedCertificates) ? trustedCertificates : undefined;
  const alongside: Alongside = async (transaction) => {
    const meta = transaction.objectStore('meta');
    const { trustedCertificates: _, ...others } = Object(await meta.get('settings'));
    if (listed) await meta.put(others, 'settings');
  };
  const changes = [
    ...cards.flatMap((card) => {
      const keyUri = ownKeys.get(holderOf(card));
      return keyUri ? patch(credentials, card.name, { keyUri }) : [];
    }),
    ...[...ownKeys.keys()].map((did) => remove(identities, did)),
    editCertificates(() => listed ?? []),
  ];
  return { changes, alongside, indexed: [credentials] };
}

/** The records of a backup of version 1, as a migrated vault has them. */
export async function upgradeRecords(records: readonly Placed[]): Promise<Placed[]> {
  const inStore = ({ store }: { store: string }): Placed[] => records.filter((record) => record.store === store);
  const ownKeys = await ownKeysAmong(inStore(identities), inStore(credentials));
  return records
    .filter(({ store, name }) => store !== identities.store || !ownKeys.has(name))
    .map((record) => {
      const keyUri = record.store === credentials.store && ownKeys.get(holderOf(record));
      return keyUri ? { ...record, value: { ...Object(record.value), keyUri } } : record;
    });
}
