import * as v from 'valibot';
import { isJsonObject } from '../../common/json.ts';
import { type Change, patch } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { instancesOf, reviseInstances } from '../cards/batch.ts';
import { releaseKeys } from '../cards/delete.ts';
import { credentials, type Instance, instances, type StoredCard } from '../cards/stored.ts';
import type { BackupRecord } from './backup-cipher.ts';

// A backup cannot say what its wallet has sent since it was made. So no instance that comes from one counts as unsent.

export const restoredInstances = (incoming: Instance[]): Instance[] =>
  incoming.map((instance) => ({ ...instance, restored: true }));

export function restoredCard(incoming: StoredCard): StoredCard {
  return incoming.batch ? { ...incoming, restored: true, batch: { ...incoming.batch, unsent: 0 } } : incoming;
}

/**
 * With what the backup knows of the same instances, or `held` itself where that is nothing new. A backup in which they
 * are `restored` shows that a second wallet has them.
 */
function withNews(held: Instance[], incoming: Instance[]): Instance[] {
  const merged = held.map((instance) => {
    const other = incoming.find(({ token }) => token === instance.token);
    const recipients = other?.sentTo?.filter((recipient) => !instance.sentTo?.includes(recipient)) ?? [];
    const told =
      recipients.length > 0 ? { ...instance, sentTo: [...(instance.sentTo ?? []), ...recipients] } : instance;
    return other?.restored && !instance.restored ? { ...told, restored: true } : told;
  });
  return merged.some((instance, index) => instance !== held[index]) ? merged : held;
}

/** For the cards that both have. Of two batches the later stands, and `staleKeys` are the backup's for an earlier one. */
export async function mergeBatches(
  records: Records,
  backedUp: readonly BackupRecord[],
): Promise<{ changes: Change[]; staleKeys: Set<string | undefined> }> {
  const cards = new Map(
    backedUp.filter(({ store }) => store === credentials.store).map(({ name, value }) => [name, value]),
  );
  const cardsByKey = new Map<unknown, string[]>();
  for (const [id, card] of cards) {
    const keyUri = isJsonObject(card) && card.keyUri;
    if (keyUri) cardsByKey.set(keyUri, [...(cardsByKey.get(keyUri) ?? []), id]);
  }
  const changes: Change[] = [];
  const staleKeys = new Set<string | undefined>();
  for (const { name: id, value } of backedUp.filter(
    ({ store, name }) => store === instances.store && cards.has(name),
  )) {
    const incoming = v.parse(instances.schema, value);
    const { batch, changed } = v.parse(credentials.schema, cards.get(id));
    const stored = await records.get(credentials, id);
    if (!batch || !stored?.batch) continue;
    const held = await instancesOf(records, { id, stored });
    const [kept, dropped] = batch.receivedAt > stored.batch.receivedAt ? [incoming, held] : [held, incoming];
    // An issuer may have bound another card of the backup to one of them.
    const isNeeded = (keyUri: string | undefined): boolean =>
      kept.some((one) => one.keyUri === keyUri) || (cardsByKey.get(keyUri) ?? []).some((other) => other !== id);
    const stale = dropped.map(({ keyUri }) => keyUri).filter((keyUri) => !isNeeded(keyUri));
    if (kept === incoming) {
      changes.push(
        patch(credentials, id, { batch, changed }),
        ...reviseInstances(id, () => restoredInstances(incoming)),
      );
      changes.push(...(await releaseKeys(records, id, stale)));
      continue;
    }
    for (const keyUri of stale) staleKeys.add(keyUri);
    if (withNews(held, incoming) !== held)
      changes.push(...reviseInstances(id, (current) => withNews(current, incoming)));
  }
  return { changes, staleKeys };
}
