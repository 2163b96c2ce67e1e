import type { Answer, Candidate, Query } from '../../exchange/matching.ts';
import type { TypeTests } from '../../exchange/outline.ts';
import { defaultAnswers } from '../../exchange/rules.ts';
import { withholdTogether } from '../../exchange/withheld-together.ts';
import type { Card } from '../cards/stored.ts';
import { credentialSummary, stateOf, viewerOf } from '../cards/views.ts';
import { identities, identityView } from '../identities/stored.ts';
import type { CredentialState } from '../view-models.ts';
import { CardMatching, type Matcher } from './card-matching.ts';
import type { SharingContext } from './context.ts';
import { instanceIdOf, reuseOf } from './instance.ts';
import { putLeastRevealingFirst } from './least-revealing.ts';
import { findNearMisses } from './near-misses.ts';
import { needsSiteIdentity, siteIdentityOf } from './presenter.ts';
import { searchCards } from './search.ts';
import { TimeBudget, tooMuchToShow } from './time-budget.ts';
import type { Offer, QueryView, Selection, SharingView } from './view.ts';
import { MAX_VIEW_CHARACTERS, ViewBudget } from './view-budget.ts';

export type { Matcher, SharingContext };

const MAX_WITHHELD = 3;

/** Large credentials make the lists of alternatives shorter, until the person asks for more. */
const CHARACTERS_PER_ALTERNATIVE = 512 * 1024;

function firstOf<Item>(items: readonly Item[], isWanted: (item: Item) => boolean, count: number): Item[] {
  const wanted: Item[] = [];
  for (const item of items) if (isWanted(item) && wanted.push(item) === count) break;
  return wanted;
}

/** Never asks the network: checking a status now would tell the issuer that the credential is being shown. */
export async function prepareSharing(
  match: Matcher,
  context: SharingContext,
  limit: number,
  typeTests: TypeTests = new Map(),
): Promise<SharingView> {
  const { wallet, records, origin } = context;
  const now = wallet.now();
  const known = await records.all(identities);
  const timeBudget = new TimeBudget(wallet.now);
  const found = new CardMatching(match, now, timeBudget);
  const { matching, cardOf } = found;
  const viewBudget = new ViewBudget();

  const usableDids = new Set(known.filter(({ value }) => !value.deactivated).map(({ name }) => name));
  const canPresent = ({ credential }: Candidate): boolean => {
    const { holder, keyUri } = cardOf(credential).stored;
    return holder === undefined || keyUri !== undefined || usableDids.has(holder);
  };
  const isIn =
    (...states: CredentialState[]) =>
    (candidate: Candidate): boolean =>
      canPresent(candidate) && states.includes(stateOf(cardOf(candidate.credential), now));
  const isBulky = ({ credential }: Candidate): boolean => viewBudget.isBulky(cardOf(credential));
  const isPlain =
    (...states: CredentialState[]) =>
    (one: Candidate): boolean =>
      isIn(...states)(one) && !isBulky(one);

  const hasEnough = ({ candidates }: Query): boolean => candidates.filter(isPlain('valid')).length > limit;
  const uncounted = await searchCards(context, { found, typeTests, hasEnough, timeBudget });
  const discreet = await putLeastRevealingFirst(found, isPlain('valid'), timeBudget);
  withholdTogether(matching);
  const defaults =
    (discreet.size > 0 ? defaultAnswers(matching, (one) => discreet.has(one)) : undefined) ??
    defaultAnswers(matching, isPlain('valid')) ??
    defaultAnswers(matching, isPlain('valid', 'unknown')) ??
    defaultAnswers(matching, (one) => isIn('valid', 'unknown')(one) && viewBudget.couldFit(cardOf(one.credential))) ??
    [];

  const nearMisses = await findNearMisses(defaults.length > 0 ? [] : matching.queries, { records, now, timeBudget });

  const rank = ({ candidates, withheld, whyNot: _, ...query }: Query): { view: QueryView; ranked: Candidate[] } => {
    const usable = candidates.filter(canPresent);
    const chosen = defaults.find(({ queryId }) => queryId === query.id)?.credential;
    const ranked = new Set([
      ...usable.filter((one) => one.credential === chosen),
      ...firstOf(usable, isPlain('valid'), limit),
      ...firstOf(usable, (one) => !isBulky(one), limit),
      ...usable.slice(0, limit),
    ]);
    const orphaned = candidates
      .filter((one) => !canPresent(one))
      .map(({ credential }) => ({ credential, reason: 'holderGone' as const }));
    const notOffered: QueryView['withheld'] = [...withheld, ...orphaned]
      .slice(0, MAX_WITHHELD)
      .map(({ credential, reason }) => ({ credential: credentialSummary(cardOf(credential), now), reason }));
    for (const { card, ...mismatch } of nearMisses.get(query.id) ?? [])
      notOffered.push({ credential: credentialSummary(card, now), ...mismatch });
    return {
      view: { ...query, offers: [], more: usable.length, uncounted: uncounted.has(query.id), withheld: notOffered },
      ranked: [...ranked].slice(0, limit),
    };
  };

  const offer = async (view: QueryView, candidate: Candidate, maxCharacters: number): Promise<void> => {
    await timeBudget.yieldIfDue();
    const added = viewBudget.add(cardOf(candidate.credential), candidate, maxCharacters);
    if (!added) return;
    view.offers.push(added);
    view.more--;
  };

  // Each query gets its best offer before any gets an alternative, and a bulky card gets the room that is left.
  const lists = matching.queries.map(rank);
  const room = Math.min(MAX_VIEW_CHARACTERS, limit * CHARACTERS_PER_ALTERNATIVE);
  for (const bulky of [false, true]) {
    for (const { view, ranked } of lists) {
      const [best] = ranked;
      if (best && isBulky(best) === bulky) await offer(view, best, MAX_VIEW_CHARACTERS);
    }
    for (const { view, ranked } of lists) {
      for (const candidate of ranked.slice(1)) if (isBulky(candidate) === bulky) await offer(view, candidate, room);
    }
  }
  for (const { view } of lists)
    view.withheld = view.withheld.filter(({ credential }) => viewBudget.mention(credential, room));

  const isOffered = ({ queryId, credential }: Answer): boolean =>
    lists.some(
      ({ view }) => view.id === queryId && view.offers.some((one) => one.credentialId === cardOf(credential).id),
    );
  const isEmpty = viewBudget.offered.size === 0 && lists.some(({ view }) => view.more > 0);
  if (isEmpty || !defaults.every(isOffered)) throw tooMuchToShow();

  const offered = [...viewBudget.offered];
  const views = offered.map(await viewerOf(records, offered, now));
  const site = offered.some(needsSiteIdentity)
    ? await siteIdentityOf(records, origin, now, context.accepted)
    : undefined;
  const signerOf = (one: Card): string | undefined => (needsSiteIdentity(one) ? site?.identity.did : one.stored.holder);
  const shownOf = (one: Card): Pick<Selection, 'signer' | 'instance'> => ({
    signer: signerOf(one),
    instance: instanceIdOf(one),
  });
  const perCard = new Map<string, Partial<Offer>>();
  for (const one of offered) perCard.set(one.id, { ...shownOf(one), reuse: await reuseOf(one, context) });
  for (const each of lists.flatMap(({ view }) => view.offers)) Object.assign(each, perCard.get(each.credentialId));
  return {
    ...matching,
    queries: lists.map(({ view }) => view),
    credentials: Object.fromEntries(views.map((view) => [view.id, view])),
    defaults: defaults.map(({ queryId, credential }) => ({
      queryId,
      credentialId: cardOf(credential).id,
      optional: [],
      ...shownOf(cardOf(credential)),
    })),
    siteIdentity: site && identityView(site.identity),
  };
}
