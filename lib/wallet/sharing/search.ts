import type { Query } from '../../exchange/matching.ts';
import type { Outline, TypeTests } from '../../exchange/outline.ts';
import type { Records } from '../../vault/records.ts';
import { typeIndex } from '../cards/indexes.ts';
import { allCards, type Card, credentials, findCards } from '../cards/stored.ts';
import type { CardMatching } from './card-matching.ts';
import type { SharingContext } from './context.ts';
import { asOfferedTo } from './instance.ts';
import type { TimeBudget } from './time-budget.ts';

/** Up to this many cards of the wanted types are all opened, and so counted. */
const OPENED_IN_FULL = 500;
const FIRST_BATCH = 128;

export interface Search {
  found: CardMatching;
  typeTests: TypeTests;
  /** Whether no older card could change what a query offers. */
  hasEnough(query: Query): boolean;
  timeBudget: TimeBudget;
}

interface Wanted {
  id: string;
  by: readonly Query[];
}

/** Newest first. A card without an outline may be wanted by any query. */
async function wantedCards(records: Records, { found, typeTests, timeBudget }: Search): Promise<Wanted[]> {
  const { queries } = found.matching;
  const byOutline = new Map<string | null, readonly Query[]>([[null, queries]]);
  const wanted: Wanted[] = [];
  for (const { name, value } of await timeBudget.waitFor(records.rows(credentials, typeIndex))) {
    let by = byOutline.get(value);
    if (!by) {
      await timeBudget.yieldIfDue();
      const outline: Outline = JSON.parse(`${value}`);
      by = queries.filter(({ id }) => typeTests.get(id)?.(outline) ?? true);
      byOutline.set(value, by);
    }
    if (by.length > 0) wanted.push({ id: name, by });
  }
  return wanted;
}

/**
 * Matches the wallet's cards, newest first, and opens only those of the wanted types. Where there are very many, it
 * stops once it has what will be shown. Gives the ids of the queries for which it has left some unopened.
 */
export async function searchCards(context: SharingContext, search: Search): Promise<Set<string>> {
  const { records } = context;
  const { found, typeTests, hasEnough, timeBudget } = search;
  const { queries, sameSubject } = found.matching;
  const uncounted = new Set<string>();
  const add = async (cards: Promise<Card[]>): Promise<void> =>
    found.add(await timeBudget.waitFor(cards.then((opened) => asOfferedTo(opened, context))));
  if (!queries.every(({ id }) => typeTests.has(id))) {
    await add(allCards(records));
    return uncounted;
  }
  let rest = await wantedCards(records, search);
  // Answers about one subject may have to be sought among the oldest cards.
  const mayStop = rest.length > OPENED_IN_FULL && sameSubject.length === 0;
  for (let size = mayStop ? FIRST_BATCH : rest.length; rest.length > 0; size *= 2) {
    const ids = rest.slice(0, size).map(({ id }) => id);
    await add(findCards(records, ids));
    const served = new Set(mayStop ? queries.filter(hasEnough) : []);
    rest = rest.slice(size).filter(({ by }) => {
      if (!by.every((query) => served.has(query))) return true;
      for (const { id } of by) uncounted.add(id);
      return false;
    });
  }
  return uncounted;
}
