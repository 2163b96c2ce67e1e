import type { Candidate, Query } from '../../exchange/matching.ts';
import { defaultAnswers } from '../../exchange/rules.ts';
import type { Records } from '../../vault/records.ts';
import { allCredentials, type HeldCredential } from '../credentials/stored.ts';
import { credentialSummary, credentialView, stateOf } from '../credentials/views.ts';
import { identities, identityView } from '../identities.ts';
import type { CredentialState } from '../view-models.ts';
import type { Wallet } from '../wallet.ts';
import { type Matcher, matchHeld } from './match-held.ts';
import { Pace, tooMuchToShow } from './pace.ts';
import { needsSiteIdentity, siteIdentityOf } from './presenter.ts';
import { MAX_VIEW_CHARACTERS, Shelf } from './shelf.ts';
import type { QueryView, SharingView } from './view.ts';

export type { Matcher };

export interface SharingContext {
  wallet: Wallet;
  records: Records;
  /** The site whose identity presents a credential that has no subject. */
  origin: string;
}

const MAX_WITHHELD = 3;

/** Large credentials make the lists of alternatives shorter, until the person asks for more. */
const CHARACTERS_PER_ALTERNATIVE = 512 * 1024;

/** Never asks the network: checking a status now would tell the issuer that the credential is being shown. */
export async function prepareSharing(match: Matcher, context: SharingContext, limit: number): Promise<SharingView> {
  const { wallet, records, origin } = context;
  const now = wallet.now();
  const [held, known] = await Promise.all([allCredentials(records), records.all(identities)]);
  const pace = new Pace(wallet.now);
  const [matching, heldOf] = await matchHeld(held, match, now, pace);

  const usableDids = new Set(known.filter(({ value }) => !value.deactivated).map(({ name }) => name));
  const canPresent = ({ credential }: Candidate): boolean => {
    const { holder, keyUri } = heldOf(credential).stored;
    return holder === undefined || keyUri !== undefined || usableDids.has(holder);
  };
  const isIn =
    (...states: CredentialState[]) =>
    (candidate: Candidate): boolean =>
      canPresent(candidate) && states.includes(stateOf(heldOf(candidate.credential), now));
  const defaults = defaultAnswers(matching, isIn('valid')) ?? defaultAnswers(matching, isIn('valid', 'unknown')) ?? [];

  const rank = ({ candidates, withheld, ...query }: Query): { view: QueryView; ranked: Candidate[] } => {
    const usable = candidates.filter(canPresent);
    const chosen = defaults.find(({ queryId }) => queryId === query.id)?.credential;
    const ranked = new Set([
      ...usable.filter((one) => one.credential === chosen),
      ...usable.filter(isIn('valid')).slice(0, limit),
      ...usable.slice(0, limit),
    ]);
    const orphaned = candidates
      .filter((one) => !canPresent(one))
      .map(({ credential }) => ({ credential, reason: 'holderGone' as const }));
    const notOffered = [...withheld, ...orphaned]
      .slice(0, MAX_WITHHELD)
      .map(({ credential, reason }) => ({ credential: credentialSummary(heldOf(credential), now), reason }));
    return {
      view: { ...query, offers: [], more: usable.length, withheld: notOffered },
      ranked: [...ranked].slice(0, limit),
    };
  };

  const shelf = new Shelf();
  const offer = async (view: QueryView, candidate: Candidate, maxCharacters: number): Promise<boolean> => {
    await pace.breathe();
    const added = shelf.add(heldOf(candidate.credential), candidate, maxCharacters);
    if (!added) return false;
    view.offers.push(added);
    view.more--;
    return true;
  };

  // Each query gets its best offer before any gets an alternative.
  const lists: ReturnType<typeof rank>[] = [];
  for (const query of matching.queries) {
    const list = rank(query);
    const [best] = list.ranked;
    if (best && !(await offer(list.view, best, MAX_VIEW_CHARACTERS))) throw tooMuchToShow();
    lists.push(list);
  }
  const room = Math.min(MAX_VIEW_CHARACTERS, limit * CHARACTERS_PER_ALTERNATIVE);
  for (const { view, ranked } of lists) {
    for (const candidate of ranked.slice(1)) if (!(await offer(view, candidate, room))) break;
    view.withheld = view.withheld.filter(({ credential }) => shelf.mention(credential, room));
  }

  const offered = [...shelf.offered];
  const views = await Promise.all(offered.map((one) => credentialView(records, one, now)));
  const site = offered.some(needsSiteIdentity) ? await siteIdentityOf(records, origin, now) : undefined;
  const signerOf = (one: HeldCredential): string | undefined =>
    needsSiteIdentity(one) ? site?.identity.did : one.stored.holder;
  const signers = new Map(offered.map((one) => [one.id, signerOf(one)]));
  for (const each of lists.flatMap(({ view }) => view.offers)) each.signer = signers.get(each.credentialId);
  return {
    ...matching,
    queries: lists.map(({ view }) => view),
    credentials: Object.fromEntries(views.map((view) => [view.id, view])),
    defaults: defaults.map(({ queryId, credential }) => ({
      queryId,
      credentialId: heldOf(credential).id,
      optional: [],
      signer: signerOf(heldOf(credential)),
    })),
    siteIdentity: site && identityView(site.identity),
  };
}
