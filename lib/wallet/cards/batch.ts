import { type Change, update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import type { Instance, StoredCard } from './schema.ts';
import { type Card, credentials, instances } from './stored.ts';

// `instances` is the truth about a batch. The card's record repeats the next one and the count, for prompts and lists.

export const isUnsent = ({ sentTo, restored }: Instance): boolean => !sentTo && !restored;

const isBatch = ({ batch }: StoredCard): boolean => batch !== undefined && batch.size > 1;

/** The card's next instance has never been sent, and will be sent once. */
export const hasUnsentInstance = (card: StoredCard): boolean => isBatch(card) && isUnsent(card);

/** To present it is to reuse an instance, which is for the person to choose. */
export const isUsedUp = (card: StoredCard): boolean => isBatch(card) && !isUnsent(card);

export const isRunningLow = ({ batch }: StoredCard): boolean => batch !== undefined && batch.unsent <= batch.size / 4;

function instanceIn({ token, holder, keyUri, sentTo, sentFor, restored }: Instance): Instance {
  return { token, holder, keyUri, sentTo, sentFor, restored };
}

export function withInstance(id: string, card: StoredCard, instance: Instance): StoredCard {
  return { ...card, ...instanceIn(instance), id };
}

export async function instancesOf(records: Records, { id, stored }: Pick<Card, 'id' | 'stored'>): Promise<Instance[]> {
  return (stored.batch && (await records.get(instances, id))) || [instanceIn(stored)];
}

/** Changes a card's instances, and its record with them, by what the transaction itself finds. */
export function reviseInstances(id: string, revise: (held: Instance[]) => Instance[]): Change[] {
  let card: StoredCard | undefined;
  let revised: Instance[] = [];
  const read = (held: StoredCard | undefined): StoredCard | undefined => {
    card = held;
    return held;
  };
  const write = (held: Instance[] | undefined): Instance[] | undefined => {
    revised = revise(held ?? (card ? [instanceIn(card)] : []));
    return card && revised;
  };
  const follow = (held: StoredCard | undefined): StoredCard | undefined => {
    const unsent = revised.filter(isUnsent);
    const next = unsent[0] ?? revised.at(-1);
    return held?.batch && next
      ? { ...withInstance(id, held, next), batch: { ...held.batch, unsent: unsent.length } }
      : held;
  };
  return [update(credentials, id, read), update(instances, id, write), update(credentials, id, follow)];
}

/**
 * One that this site has seen, or else one that the fewest have. Among equals it is the last, since another copy of the
 * wallet spends them from the first.
 */
export function leastTelling(held: readonly Instance[], recipient: string): Instance | undefined {
  const cost = ({ sentTo = [] }: Instance): number => sentTo.length + (sentTo.includes(recipient) ? 0 : 1e6);
  return held.toReversed().toSorted((one, other) => cost(one) - cost(other))[0];
}
