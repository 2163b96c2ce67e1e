import { Web5Error } from '../../common/errors.ts';
import type { Records } from '../../vault/records.ts';
import { instancesOf, isUnsent, isUsedUp, leastTelling, reviseInstances, withInstance } from '../cards/batch.ts';
import { putOffRefill } from '../cards/refill-times.ts';
import { readChecks } from '../cards/status.ts';
import { type Card, cardIdOf, type Instance, openCard, refills } from '../cards/stored.ts';
import type { SharingContext } from './context.ts';
import type { Reuse, Selection } from './view.ts';

// Which instance of a card is shown, and that the same one leaves, once.

const cardChanged = (): Web5Error =>
  new Web5Error('invalidRequest', 'The credential has changed since it was shown', { reason: 'cardChanged' });

async function showing(records: Records, { id, stored }: Card, instance: Instance): Promise<Card> {
  return openCard(id, withInstance(id, stored, instance), await readChecks(records));
}

/** Each card with the instance to offer this site. Only one that is used up has its other instances opened. */
export async function asOfferedTo(cards: readonly Card[], { records, origin }: SharingContext): Promise<Card[]> {
  const offered = [...cards];
  for (const [index, card] of cards.entries()) {
    const instance = isUsedUp(card.stored) && leastTelling(await instancesOf(records, card), origin);
    if (instance) offered[index] = await showing(records, card, instance);
  }
  return offered;
}

/** None for the instance that gave the card its id. */
export function instanceIdOf({ id, stored }: Card): string | undefined {
  const instanceId = stored.batch && cardIdOf(stored.token);
  return instanceId === id ? undefined : instanceId;
}

export async function reuseOf({ id, stored }: Card, { records, origin }: SharingContext): Promise<Reuse | undefined> {
  if (!isUsedUp(stored)) return undefined;
  const { sentTo = [], restored } = stored;
  const known = sentTo.every((recipient) => recipient === origin) ? 'here' : 'elsewhere';
  return { seen: restored ? 'unknown' : known, canFetch: (await records.get(refills, id)) !== undefined };
}

/** The card with the instance that the person was shown. */
export async function asChosen(card: Card, selections: readonly Selection[], records: Records): Promise<Card> {
  if (!card.stored.batch) return card;
  const named = selections.filter(({ credentialId }) => credentialId === card.id);
  const shown = (await instancesOf(records, card)).find(({ token }) =>
    named.every(({ instance = card.id }) => instance === cardIdOf(token)),
  );
  if (!shown) throw cardChanged();
  return showing(records, card, shown);
}

/**
 * On the disk before any answer is made, so a kill may waste an instance and never reuses one. The request that has
 * spent an instance may take it again: it is being approved once more because the background died.
 */
export async function spend(cards: Card[], selections: readonly Selection[], context: SharingContext): Promise<void> {
  const { wallet, records, origin, id: requestId } = context;
  const changes = cards.flatMap(({ id, stored: { batch, token } }) => {
    if (!batch) return [];
    const mayReuse = batch.size === 1 || selections.some(({ credentialId, reuse }) => credentialId === id && reuse);
    const mark = (held: Instance[]): Instance[] => {
      const shown = held.find((instance) => instance.token === token);
      const isRepeat = requestId !== undefined && shown?.sentFor === requestId && shown.sentTo?.includes(origin);
      if (!shown || !(isUnsent(shown) || isRepeat || mayReuse)) throw cardChanged();
      const sentTo = [...new Set([...(shown.sentTo ?? []), origin])];
      return held.map((instance) => (instance === shown ? { ...shown, sentTo, sentFor: requestId } : instance));
    };
    return [...reviseInstances(id, mark), putOffRefill(id, wallet.now())];
  });
  if (changes.length > 0) await records.commit(changes);
}
