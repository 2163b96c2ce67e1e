import * as v from 'valibot';
import type { JsonObject } from '../../common/json.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { readLink } from '../../exchange/openid4vp/link.ts';
import { type Refusal, RefusedRequest } from '../../exchange/openid4vp/refusal.ts';
import type { PostDestination, VpRequest } from '../../exchange/openid4vp/request.ts';
import { buildErrorResponse } from '../../exchange/openid4vp/response.ts';
import { postResponse } from '../../exchange/openid4vp/transport.ts';
import { assertAllowedUrl, isLoopback, type UrlPolicy } from '../../http/url-policy.ts';
import type { NetworkAccess } from '../network/network.ts';
import { type Asking, defineKind, type Waiting } from '../requests/kind.ts';
import { type Failure, outcomeOf } from '../requests/outcome.ts';
import { sharingChoiceSchema } from '../sharing/choice.ts';
import { answerRequest, type PresentingView, presentingView, toUnusable, type Unusable } from './presenting.ts';
import { planVisit } from './visits.ts';

interface Sending {
  /** How often the person has sent an answer. */
  attempts: number;
  /** Why the last one failed. After an attempt with none, the background died and nobody knows if it arrived. */
  failure?: Failure | undefined;
}

type Answerable = { request: VpRequest<PostDestination> } & Sending;
type LinkRequest = Answerable | Unusable;

export const policyFor = (origin: string): UrlPolicy => ({ allowLoopback: isLoopback(new URL(origin)) });

/** Throws where there is nobody to answer, not even with an error. */
export async function readRequestLink(
  link: string,
  network: NetworkAccess,
  policy: UrlPolicy,
): Promise<Answerable | (Unusable & { refusal: Refusal })> {
  try {
    const request = await readLink(link, network);
    assertAllowedUrl(request.destination.url, policy);
    return { request, attempts: 0 };
  } catch (error) {
    if (!(error instanceof RefusedRequest && error.refusal.destination.via === 'post')) throw error;
    assertAllowedUrl(error.refusal.destination.url, policy);
    return { ...toUnusable(error), refusal: error.refusal };
  }
}

/** The browser follows the redirect, so the page never sees the code in it (OpenID4VP 1.0, section 14.2). */
async function deliver(destination: PostDestination, response: JsonObject, context: Asking & Waiting): Promise<void> {
  const { wallet, network, origin, tabId } = context;
  const { redirectUri: url } = await postResponse(destination, response, network.http);
  if (url === undefined) return;
  const allowed = await outcomeOf(() => assertAllowedUrl(url, policyFor(origin)));
  if ('result' in allowed) await planVisit(wallet, { url, tabId });
}

function refusalOf(asked: LinkRequest): Refusal | undefined {
  if ('problem' in asked) return asked.refusal;
  return asked.attempts === 0 ? { destination: asked.request.destination, error: 'access_denied' } : undefined;
}

/** A link that carries a request. */
export const linkRequest = defineKind({
  openedByPerson: true,

  parse(params, { network, origin }): Promise<LinkRequest> {
    return readRequestLink(validate(nonEmptyString, params, 'link'), network, policyFor(origin)).catch(toUnusable);
  },

  async prepare(asked, context, limit): Promise<(PresentingView & Sending) | Pick<Unusable, 'problem'>> {
    if ('problem' in asked) return { problem: asked.problem };
    const { request, ...sending } = asked;
    return { ...(await presentingView(request, context, limit)), ...sending };
  },

  // With `attempts`, a call that the screen repeats after the background has died is not taken for a new press.
  choice: v.intersect([sharingChoiceSchema, v.object({ attempts: v.number() })]),

  async perform(asked, { selections, attempts }, context) {
    if ('problem' in asked || asked.attempts !== attempts || (attempts > 0 && !asked.failure)) return undefined;
    const { request } = asked;
    const { response, logEntry } = await answerRequest(request, selections, context);
    // Logged first: the claims have left the wallet whatever the verifier says to them.
    await context.records.commit([logEntry]);
    const sending = { request, attempts: attempts + 1 };
    await context.revise(sending);
    const sent = await outcomeOf(() => deliver(request.destination, response, context));
    if ('result' in sent) return { result: undefined, changes: [], done: 'shared' };
    await context.revise({ ...sending, failure: sent.failure });
    return undefined;
  },

  async afterRefusal(asked, context) {
    const refusal = refusalOf(asked);
    if (refusal?.destination.via === 'post')
      await deliver(refusal.destination, await buildErrorResponse(refusal), context);
  },
});
