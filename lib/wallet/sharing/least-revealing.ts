import { linkabilityOf, RECOGNISERS } from '../../exchange/linkability.ts';
import type { Candidate } from '../../exchange/matching.ts';
import { formatOf } from '../../formats/table.ts';
import { hasUnsentInstance, isUsedUp } from '../cards/batch.ts';
import type { Card } from '../cards/stored.ts';
import type { CardMatching } from './card-matching.ts';
import { offerOf } from './offer.ts';
import type { TimeBudget } from './time-budget.ts';

/** Weighing a card takes a walk through its claims, so only the most promising of each query are weighed. */
const MAX_WEIGHED = 16;

/** Lower is better. */
function promiseOf({ credential, stored }: Card): number {
  if (formatOf(credential).provesAfresh?.(credential)) return 0;
  return (hasUnsentInstance(stored) ? 1 : 3) + (credential.selective ? 0 : 1);
}

const mayBeRefused = ({ requested }: Candidate): boolean => requested.some((one) => one.unprovable && !one.optional);

function weigh(card: Card, candidate: Candidate): { candidate: Candidate; level: number; claims: number } {
  const { fates, traces } = offerOf(card, candidate);
  const isSent = (place: number | undefined): boolean => fates[place ?? -1]?.sent === 'always';
  const claims = traces.traces.filter(({ kind, place }) => (kind === 'claim' || kind === 'coarse') && isSent(place));
  const level = RECOGNISERS.indexOf(linkabilityOf(traces, isSent).by);
  return { candidate, level, claims: claims.length + (isUsedUp(card.stored) ? 0.5 : 0) };
}

/**
 * Puts first, in each query, the usable candidates that reveal least: by who could recognise the person, then by how
 * many claims leave. Equals keep their order, and one that the site may refuse is not put forward. Gives those by which
 * no site could recognise the person.
 */
export async function putLeastRevealingFirst(
  { matching, cardOf }: CardMatching,
  isUsable: (candidate: Candidate) => boolean,
  timeBudget: TimeBudget,
): Promise<Set<Candidate>> {
  const discreet = new Set<Candidate>();
  if (matching.queries.flatMap(({ candidates }) => candidates).length < 2) return discreet;
  for (const query of matching.queries) {
    const promising = query.candidates
      .filter((one) => isUsable(one) && !mayBeRefused(one))
      .map((candidate) => ({ candidate, promise: promiseOf(cardOf(candidate.credential)) }))
      .sort((one, other) => one.promise - other.promise);
    const weighed: ReturnType<typeof weigh>[] = [];
    for (const { candidate } of promising.slice(0, MAX_WEIGHED)) {
      await timeBudget.yieldIfDue();
      weighed.push(weigh(cardOf(candidate.credential), candidate));
    }
    weighed.sort((one, other) => one.level - other.level || one.claims - other.claims);
    for (const { candidate, level } of weighed) if (RECOGNISERS[level] !== 'sites') discreet.add(candidate);
    query.candidates = [...new Set([...weighed.map(({ candidate }) => candidate), ...query.candidates])];
  }
  return discreet;
}
