import { Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Credential } from '../../credentials/credential.ts';
import { hasUntestedAuthorities } from '../../exchange/dcql/authorities.ts';
import { deviceTypeTests, matchDeviceQuery } from '../../exchange/iso-18013-7/match.ts';
import type { ReaderRequest } from '../../exchange/iso-18013-7/request.ts';
import { buildReaderResponse } from '../../exchange/iso-18013-7/response.ts';
import type { Answer, Matching } from '../../exchange/matching.ts';
import { judgeVerifier } from '../../exchange/openid4vp/client.ts';
import { matchRequest, typeTestsOf } from '../../exchange/openid4vp/match.ts';
import { type Refusal, RefusedRequest } from '../../exchange/openid4vp/refusal.ts';
import type { Destination, Verifier, VpRequest } from '../../exchange/openid4vp/request.ts';
import { buildResponse, type ResponseOptions } from '../../exchange/openid4vp/response.ts';
import type { TypeTests } from '../../exchange/outline.ts';
import type { MatchOptions } from '../../exchange/presentation-exchange/match.ts';
import type { Change } from '../../vault/collection.ts';
import { logActivity } from '../activity/log.ts';
import type { Unlocked } from '../requests/kind.ts';
import { type Failure, failureOf } from '../requests/outcome.ts';
import { approveSharing } from '../sharing/choice.ts';
import { type Matcher, prepareSharing } from '../sharing/prepare.ts';
import type { Selection, SharingView } from '../sharing/view.ts';

// What a link and the Digital Credentials API have in common.

/** It cannot be honoured. The person sees `problem`, and only then is the verifier sent the `refusal`, if any. */
export interface Unusable {
  problem: Failure;
  refusal?: Refusal | undefined;
}

export interface PresentingView {
  verifier: Verifier;
  /** The origin that gets the answer. */
  recipient: string;
  /** The verifier names its issuers by a list that the wallet does not consult. */
  issuersUnchecked: boolean;
  sharing: SharingView;
}

export function toUnusable(error: unknown): Unusable {
  if (!(error instanceof Web5Error)) throw error;
  return { problem: failureOf(error), refusal: error instanceof RefusedRequest ? error.refusal : undefined };
}

export function recipientOf(destination: Destination): string {
  return destination.via === 'page' ? destination.origin : new URL(destination.url).origin;
}

export type PresentationRequest = VpRequest | ReaderRequest;

/** All that differs between the protocols once a request has been read. */
interface Exchange extends Pick<PresentingView, 'recipient' | 'issuersUnchecked'> {
  typeTests: TypeTests;
  match(credentials: Credential[], options: MatchOptions): Matching;
  respond(answers: Answer[], options: ResponseOptions): Promise<JsonObject>;
}

function exchangeOf(request: PresentationRequest): Exchange {
  if ('documents' in request) {
    return {
      recipient: request.origin,
      issuersUnchecked: false,
      typeTests: deviceTypeTests(request),
      match: (credentials) => matchDeviceQuery(request, credentials),
      respond: (answers, options) => buildReaderResponse(request, answers, options),
    };
  }
  return {
    recipient: recipientOf(request.destination),
    issuersUnchecked: 'dcql' in request.query && hasUntestedAuthorities(request.query.dcql),
    typeTests: typeTestsOf(request),
    match: (credentials, options) => matchRequest(request, credentials, options),
    respond: (answers, options) => buildResponse(request, answers, options),
  };
}

/** A credential with no subject is presented by the recipient's identity: the page's own would link the two sites. */
export async function presentingView(
  request: PresentationRequest,
  context: Unlocked,
  limit: number,
): Promise<PresentingView> {
  const { recipient, issuersUnchecked, typeTests, ...exchange } = exchangeOf(request);
  const match: Matcher = (credentials, statusOf) => exchange.match(credentials, { statusOf });
  const sharing = await prepareSharing(match, { ...context, origin: recipient }, limit, typeTests);
  return { verifier: await judgeVerifier(request.verifier, context.network), recipient, issuersUnchecked, sharing };
}

export async function answerRequest(
  request: PresentationRequest,
  selections: Selection[],
  context: Unlocked,
): Promise<{ response: JsonObject; logEntry: Change }> {
  const { wallet, origin } = context;
  const { recipient, ...exchange } = exchangeOf(request);
  let options: MatchOptions = {};
  // Building the response matches once more, and must know the same statuses.
  const match: Matcher = (credentials, statusOf) => {
    options = { statusOf };
    return exchange.match(credentials, options);
  };
  const approved = await approveSharing(match, selections, { ...context, origin: recipient });
  const { answers, holderOf, logged: credentials } = approved;
  return {
    response: await exchange.respond(answers, { ...options, holderOf, now: wallet.now }),
    logEntry: logActivity(wallet, { kind: 'shared', origin, ...(recipient !== origin && { recipient }), credentials }),
  };
}
