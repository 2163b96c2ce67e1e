import { commonKindOf } from '../../credentials/common-types.ts';
import type { Query } from '../../exchange/matching.ts';
import type { Mismatch } from '../../exchange/mismatch.ts';
import type { Outline } from '../../exchange/outline.ts';
import type { Records } from '../../vault/records.ts';
import { typeIndex } from '../cards/indexes.ts';
import { statusOf } from '../cards/status.ts';
import { type Card, credentials, findCards } from '../cards/stored.ts';
import type { TimeBudget } from './time-budget.ts';

const MAX_NEAR_MISSES = 3;
/** Explaining is a courtesy, and a request may have a hundred queries. */
const MAX_QUERIES = 8;

export type NearMiss = Mismatch & { card: Card };

const hasWantedType = ({ wanted }: Query, types: readonly string[]): boolean =>
  types.some((type) => wanted.types.includes(type));

function isOfWantedKind(query: Query, types: readonly string[]): boolean {
  const kinds = query.wanted.types.flatMap((type) => commonKindOf(type) ?? []);
  return hasWantedType(query, types) || kinds.some((kind) => types.some((type) => commonKindOf(type) === kind));
}

/** For each query that no card fits: the newest cards of the kind that it names, and why they do not. */
export async function findNearMisses(
  queries: readonly Query[],
  { records, now, timeBudget }: { records: Records; now: number; timeBudget: TimeBudget },
): Promise<Map<string, NearMiss[]>> {
  const found = new Map<string, NearMiss[]>();
  const unmet = queries.filter(
    ({ candidates, withheld, wanted }) => candidates.length + withheld.length === 0 && wanted.types.length > 0,
  );
  if (unmet.length === 0) return found;
  const rows = await timeBudget.waitFor(records.rows(credentials, typeIndex));
  const outlines = [...new Set(rows.flatMap(({ value }) => value ?? []))];
  for (const query of unmet.slice(0, MAX_QUERIES)) {
    const akin = new Set<unknown>(
      outlines.filter((json) => isOfWantedKind(query, (JSON.parse(json) as Outline).types)),
    );
    const ids = rows.filter(({ value }) => akin.has(value)).map(({ name }) => name);
    const misses: NearMiss[] = [];
    for (const card of await timeBudget.waitFor(findCards(records, ids.slice(0, MAX_NEAR_MISSES)))) {
      await timeBudget.yieldIfDue();
      const mismatch: Mismatch | undefined = hasWantedType(query, card.credential.types)
        ? query.whyNot?.(card.credential, statusOf(card, now))
        : { reason: 'otherEdition' };
      if (mismatch) misses.push({ ...mismatch, card });
    }
    found.set(query.id, misses);
  }
  return found;
}
