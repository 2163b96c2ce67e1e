import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import type { Reason } from '../../common/reasons.ts';
import type { Credential } from '../../credentials/credential.ts';
import type { BearerDid } from '../../dids/bearer-did.ts';
import type { Answer } from '../../exchange/matching.ts';
import { isRoutine, routineLast } from '../../exchange/routine-claims.ts';
import { findAnswerFault, leastAnswer } from '../../exchange/rules.ts';
import { claimsOf } from '../../formats/table.ts';
import type { LoggedCredential } from '../activity/log.ts';
import { ownKeyBearer } from '../cards/own-key.ts';
import { attachments, type Card, findCards, type Instance } from '../cards/stored.ts';
import { loggedCard } from '../cards/views.ts';
import { keepDerived } from '../identities/site-identity.ts';
import { bearerOf, requireIdentity } from '../identities/stored.ts';
import { identityChanged } from '../requests/acting-identity.ts';
import { CardMatching, type Matcher } from './card-matching.ts';
import type { SharingContext } from './context.ts';
import { asChosen, spend } from './instance.ts';
import { offerOf, switchableClaims } from './offer.ts';
import { needsOneTimeSigner, oneTimeSigner, siteIdentityOf } from './presenter.ts';
import { TimeBudget } from './time-budget.ts';
import { type ClaimFate, isSent, type Selection } from './view.ts';

export const sharingChoiceSchema: v.GenericSchema<unknown, { selections: Selection[] }> = v.object({
  selections: v.array(
    v.object({
      queryId: v.string(),
      credentialId: v.string(),
      optional: v.array(v.number()),
      signer: v.optional(v.string()),
      instance: v.optional(v.string()),
      reuse: v.optional(v.boolean()),
    }),
  ),
});

export interface Approved {
  answers: Answer[];
  holderOf(credential: Credential): Promise<BearerDid>;
  /** For the activity log. */
  logged: LoggedCredential[];
}

const notAllowed = (reason: Reason): Web5Error =>
  new Web5Error('invalidRequest', 'This choice does not answer the request', { reason });

/** Names what the prompt listed: all that is sent, but for routine claims that nobody asked for. */
function logOf(held: Card, sent: ReadonlyMap<number, Pick<ClaimFate, 'asked'>>): LoggedCredential {
  const claims = [...claimsOf(held.credential)].filter((claim, index) => {
    const fate = sent.get(index);
    return fate && (fate.asked || !isRoutine(claim));
  });
  const names = routineLast(claims).map(({ name }) => [...name]);
  return { ...loggedCard(held), claims: names };
}

/** Who signs for an instance. The site's identity is stored only once it is asked to. */
async function presenterOf(
  { holder, keyUri }: Instance,
  { wallet, records, origin, accepted }: SharingContext,
): Promise<{ did: string; bearer(): Promise<BearerDid> }> {
  if (holder && keyUri) return { did: holder, bearer: async () => ownKeyBearer(records, holder) };
  const site = holder ? undefined : await siteIdentityOf(records, origin, wallet.now(), accepted);
  const identity = site?.identity ?? (await requireIdentity(records, holder ?? ''));
  if (identity.deactivated) throw notAllowed('notOffered');
  return {
    did: identity.did,
    bearer: async () => bearerOf(records, site ? await keepDerived(records, site) : identity),
  };
}

/**
 * Matches the chosen credentials once more: a screen's word is not what decides what may be signed. Every protocol
 * comes through here, so this is also where instances are marked as sent.
 */
export async function approveSharing(
  match: Matcher,
  selections: Selection[],
  context: SharingContext,
): Promise<Approved> {
  const { wallet, records } = context;
  const ids = [...new Set(selections.map(({ credentialId }) => credentialId))];
  const held = await Promise.all((await findCards(records, ids)).map((card) => asChosen(card, selections, records)));
  const found = new CardMatching(match, wallet.now(), new TimeBudget(wallet.now));
  await found.add(held);
  const { matching, cardOf } = found;

  const sentClaims = new Map(held.map((one) => [one, new Map<number, ClaimFate>()]));
  const kept = new Map((await records.getMany(attachments, ids)).map(({ name, value }) => [name, value]));
  const answers = selections.map(({ queryId, credentialId, optional }): Answer => {
    const candidates = matching.queries.find(({ id }) => id === queryId)?.candidates;
    const candidate = candidates?.find(({ credential }) => cardOf(credential).id === credentialId);
    if (!candidate) throw notAllowed('notOffered');
    const sent = sentClaims.get(cardOf(candidate.credential));
    for (const [index, fate] of offerOf(cardOf(candidate.credential), candidate).fates.entries()) {
      if (isSent(fate, optional) && !sent?.get(index)?.asked) sent?.set(index, fate);
    }
    const least = leastAnswer(queryId, candidate);
    const switchedOn = switchableClaims(candidate).filter((_, index) => optional.includes(index));
    return {
      ...least,
      attachments: kept.get(credentialId),
      disclose: [...least.disclose, ...switchedOn.map(({ path }) => path)],
    };
  });
  const fault = findAnswerFault(matching, answers);
  if (fault) throw notAllowed(fault);
  await spend(held, selections, context);

  let oneTime: Promise<BearerDid> | undefined;
  return {
    answers,
    async holderOf(credential) {
      if (needsOneTimeSigner(cardOf(credential))) {
        oneTime ??= oneTimeSigner(context.origin, context.accepted);
        return oneTime;
      }
      const { id, stored } = cardOf(credential);
      const holder = await presenterOf(stored, context);
      const isShown = ({ credentialId, signer }: Selection): boolean => credentialId !== id || signer === holder.did;
      if (!selections.every(isShown)) throw identityChanged();
      return holder.bearer();
    },
    logged: [...sentClaims].map(([one, sent]) => logOf(one, sent)),
  };
}
