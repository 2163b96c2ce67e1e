import type { ClaimPath } from '../../credentials/credential.ts';
import { patch } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import type { Failure } from '../requests/outcome.ts';
import type { CredentialSummary } from '../view-models.ts';
import { credentials, findCards, refills } from './stored.ts';
import { credentialSummary } from './views.ts';

export interface BatchView {
  size: number;
  unsent: number;
  /** They came from a backup, so the wallet that made it may have sent them. */
  restored: boolean;
  canFetch: boolean;
  /** Why the last refill was refused. */
  failure: Failure | undefined;
}

export interface ChangedCard {
  credential: CredentialSummary;
  names: ClaimPath[];
}

/** Null for a card with one instance that cannot be renewed. */
export async function batchView(records: Records, id: string): Promise<BatchView | null> {
  const [card, refill] = await Promise.all([records.get(credentials, id), records.get(refills, id)]);
  if (!card?.batch) return null;
  const { size, unsent } = card.batch;
  return { size, unsent, restored: Boolean(card.restored), canFetch: refill !== undefined, failure: refill?.failure };
}

/** The cards whose claims a refill has changed, until the person has seen that. */
export async function changedCards(records: Records, now: number): Promise<ChangedCard[]> {
  const ids = (await records.all(refills)).map(({ name }) => name);
  return (await findCards(records, ids))
    .filter(({ stored }) => stored.changed)
    .map((card) => ({
      credential: credentialSummary(card, now),
      names: card.stored.changed?.names ?? [],
    }));
}

export function dismissChange(records: Records, id: string): Promise<void> {
  return records.commit([patch(credentials, id, { changed: undefined })]);
}
