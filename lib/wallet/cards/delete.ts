import { type Change, remove } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { keyUrisOf } from '../identities/held-keys.ts';
import { identities } from '../identities/stored.ts';
import { keys } from '../keys.ts';
import { listIndex } from './indexes.ts';
import { attachments, credentials, type Instance, instances, refills } from './stored.ts';

/** An issuer may have bound a second credential to the key of a first, and a key may have been imported as a DID. */
async function keysUsedBesides(records: Records, id: string): Promise<Set<string | undefined>> {
  const [cards, batches, known] = await Promise.all([
    records.rows(credentials, listIndex),
    records.all(instances),
    records.all(identities),
  ]);
  const others = [...cards, ...batches]
    .filter(({ name }) => name !== id)
    .flatMap(({ value }): Pick<Instance, 'keyUri'>[] => [value].flat());
  const ofIdentities = await Promise.all(known.map(({ value }) => keyUrisOf(value)));
  return new Set([...others.map(({ keyUri }) => keyUri), ...ofIdentities.flat()]);
}

/** Deletes keys that a card no longer needs, unless something else does. */
export async function releaseKeys(
  records: Records,
  id: string,
  keyUris: readonly (string | undefined)[],
): Promise<Change[]> {
  const own = keyUris.filter((keyUri) => keyUri !== undefined);
  const used = own.length > 0 ? await keysUsedBesides(records, id) : undefined;
  return own.filter((keyUri) => !used?.has(keyUri)).map((keyUri) => remove(keys, keyUri));
}

/** With all its instances, their keys, and all else that was kept for it. */
export async function deleteCard(records: Records, id: string): Promise<void> {
  const [card, others = [], refill] = await Promise.all([
    records.get(credentials, id),
    records.get(instances, id),
    records.get(refills, id),
  ]);
  const own = [...[card, ...others].map((instance) => instance?.keyUri), ...(refill?.keyUris ?? [])];
  await records.commit([
    ...[credentials, instances, attachments, refills].map((collection) => remove<unknown>(collection, id)),
    ...(await releaseKeys(records, id, own)),
  ]);
}
