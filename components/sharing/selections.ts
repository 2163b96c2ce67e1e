import { areTooManyAges } from '../../lib/credentials/age-statements.ts';
import type { Rule } from '../../lib/exchange/matching.ts';
import { isChoiceWhole } from '../../lib/exchange/selection.ts';
import type { ClaimFate, Offer, Selection, SharingView } from '../../lib/wallet/sharing/view.ts';

// These only guide the person. The background checks the choice again before it signs.

type Request = Pick<SharingView, 'queries' | 'rule' | 'sameSubject'>;

const answered = (selections: Selection[]): Set<string> => new Set(selections.map(({ queryId }) => queryId));

export function offerOf({ queries }: Request, { queryId, credentialId }: Selection): Offer | undefined {
  return queries.find(({ id }) => id === queryId)?.offers.find((offer) => offer.credentialId === credentialId);
}

const leavesWith = (pick: Selection, sent: ClaimFate['sent']): boolean =>
  sent === 'always' || sent.some((index) => pick.optional.includes(index));

/** Whether a claim of `pick` leaves for another query, for which the same credential is chosen. */
export function isSentElsewhere(request: Request, selections: Selection[], pick: Selection, place: number): boolean {
  return selections.some((other) => {
    if (other === pick || other.credentialId !== pick.credentialId) return false;
    return leavesWith(other, offerOf(request, other)?.fates[place]?.sent ?? 'always');
  });
}

function canReachMinimum(rule: Rule, available: ReadonlySet<string>): boolean {
  const reachable = rule.members.filter((member) =>
    typeof member === 'string' ? available.has(member) : canReachMinimum(member, available),
  );
  return reachable.length >= rule.min;
}

/** False where no choice at all could meet the request. */
export function hasEnoughOffers({ queries, rule }: Request): boolean {
  const available = new Set(queries.filter(({ offers }) => offers.length > 0).map(({ id }) => id));
  return available.size > 0 && canReachMinimum(rule, available);
}

function reachablePart(rule: Rule, available: ReadonlySet<string>): Rule {
  const members = rule.members.flatMap((member): Rule['members'] => {
    if (typeof member === 'string') return available.has(member) ? [member] : [];
    return canReachMinimum(member, available) ? [reachablePart(member, available)] : [];
  });
  return { ...rule, members };
}

function queryIdsIn({ members }: Rule): string[] {
  return members.flatMap((member) => (typeof member === 'string' ? member : queryIdsIn(member)));
}

/** The request without the alternatives that the person cannot take. What is left may be no choice at all. */
export function withinReach<Asked extends Request>(request: Asked): Asked {
  const offered = request.queries.filter(({ offers }) => offers.length > 0);
  const rule = reachablePart(request.rule, new Set(offered.map(({ id }) => id)));
  const [named, reachable] = [new Set(queryIdsIn(request.rule)), new Set(queryIdsIn(rule))];
  return { ...request, rule, queries: offered.filter(({ id }) => reachable.has(id) || !named.has(id)) };
}

export function isRequired({ queries, rule }: Request, queryId: string): boolean {
  return !canReachMinimum(rule, new Set(queries.map(({ id }) => id).filter((id) => id !== queryId)));
}

/** For a query that is not required: whether it counts towards a minimum, so that another must take its place. */
export function isAlternative(rule: Rule, queryId: string): boolean {
  return (
    rule.min > 0 &&
    rule.members.some((member) => (typeof member === 'string' ? member === queryId : isAlternative(member, queryId)))
  );
}

function narrowsAge(request: Request, selections: Selection[]): boolean {
  const agesOf = (pick: Selection): NonNullable<Offer['ages']> => offerOf(request, pick)?.ages ?? [];
  const leaving = selections.flatMap((pick) => agesOf(pick).filter(({ sent }) => leavesWith(pick, sent)));
  const keys = new Set(leaving.map(({ path }) => JSON.stringify(path)));
  return selections.some((pick) =>
    areTooManyAges(agesOf(pick).flatMap(({ path }) => (keys.has(JSON.stringify(path)) ? [path] : []))),
  );
}

export function faultOf(
  request: Request,
  selections: Selection[],
): 'nothingChosen' | 'ruleNotMet' | 'subjectsDiffer' | 'narrowsAge' | 'reuseNotAgreed' | undefined {
  if (selections.length === 0) return 'nothingChosen';
  if (!isChoiceWhole(request.rule, answered(selections))) return 'ruleNotMet';
  const subjectsIn = (set: string[]): Set<string | undefined> =>
    new Set(selections.filter(({ queryId }) => set.includes(queryId)).map((one) => offerOf(request, one)?.subject));
  if (request.sameSubject.some((set) => subjectsIn(set).size > 1)) return 'subjectsDiffer';
  if (narrowsAge(request, selections)) return 'narrowsAge';
  return selections.some((one) => offerOf(request, one)?.reuse && !one.reuse) ? 'reuseNotAgreed' : undefined;
}

/** Adds a credential. Where that is one too many, as with "passport or licence", it takes the other's place. */
export function select(request: Request, selections: Selection[], queryId: string, credentialId: string): Selection[] {
  const multiple = request.queries.find(({ id }) => id === queryId)?.multiple;
  const kept = selections.filter((one) => multiple || one.queryId !== queryId);
  const added = [...kept, { queryId, credentialId, optional: [] }];
  const meetsRule = (candidate: Selection[]): boolean => isChoiceWhole(request.rule, answered(candidate));
  if (meetsRule(added)) return added;
  const swaps = [...answered(kept)]
    .filter((other) => other !== queryId)
    .map((other) => added.filter((one) => one.queryId !== other));
  return swaps.find(meetsRule) ?? added;
}
