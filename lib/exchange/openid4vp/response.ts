import { randomBytes, toBase64Url, utf8 } from '../../common/bytes.ts';
import type { Clock } from '../../common/clock.ts';
import { invalidRequest, quote } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Credential } from '../../credentials/credential.ts';
import { encryptJwe } from '../../crypto/jwe.ts';
import type { BearerDid } from '../../dids/bearer-did.ts';
import type { Format, Presented, Session } from '../../formats/format.ts';
import { formatOf, onWire } from '../../formats/table.ts';
import type { Answer } from '../matching.ts';
import { parseDefinition } from '../presentation-exchange/definition.ts';
import type { MatchOptions } from '../presentation-exchange/match.ts';
import { presentAnswers } from '../presentation-exchange/present.ts';
import { findAnswerFault } from '../rules.ts';
import { takesWalletNonce, transcriptOf } from './handover.ts';
import { isAccepted, matchRequest, needsHolderProof } from './match.ts';
import { type Refusal, unsupported } from './refusal.ts';
import type { Destination, VpRequest } from './request.ts';

export interface ResponseOptions extends MatchOptions {
  /** The identity that is the credential's subject, or that has the key in its `cnf`. */
  holderOf: (credential: Credential) => Promise<BearerDid>;
  now: Clock;
}

function assertVerifiable(format: Format, { algorithm }: Presented, { algorithms }: VpRequest): void {
  if (algorithm === undefined || isAccepted(algorithm, algorithms[format.name]?.holder)) return;
  throw unsupported(
    'vp_formats_not_supported',
    `The verifier cannot check this identity's ${quote(algorithm)} signature`,
  );
}

type Signing = Pick<ResponseOptions, 'holderOf'> & { session: Session };

async function present(
  answer: Answer,
  request: VpRequest,
  { holderOf, session }: Signing,
): Promise<string | JsonObject> {
  const { credential, queryId } = answer;
  const format = formatOf(credential);
  const holder = needsHolderProof(request, queryId, credential) ? await holderOf(credential) : undefined;
  const presented = await format.present([answer], holder, {
    ...session,
    accepted: request.algorithms[format.name]?.holder,
  });
  assertVerifiable(format, presented, request);
  return onWire(presented.token);
}

/** OpenID4VP 1.0, section 8.1: each answered id maps to an array. The drafts had one presentation for each. */
async function answerDcql(request: VpRequest, answers: Answer[], options: Signing): Promise<JsonObject> {
  const byQuery = new Map<string, unknown[]>();
  for (const answer of answers) {
    byQuery.set(answer.queryId, [...(byQuery.get(answer.queryId) ?? []), await present(answer, request, options)]);
  }
  const entries = [...byQuery].map(([id, all]) => [id, request.version === '1.0' ? all : all[0]]);
  return { vp_token: Object.fromEntries(entries) };
}

/** ISO 18013-7, annex B, has all documents in one response. */
function joined(presentations: string[], answers: Answer[]): string[] {
  const [format, ...others] = new Set(answers.map(({ credential }) => formatOf(credential)));
  return format?.merge && others.length === 0 ? [format.merge(presentations)] : presentations;
}

/** In the earlier drafts a lone presentation is not put in an array, and its path is `$`. */
async function answerDefinition(
  definition: JsonObject,
  request: VpRequest,
  answers: Answer[],
  { holderOf, session }: Signing,
): Promise<JsonObject> {
  const { presentations: each, presentationSubmission: submission } = await presentAnswers({
    definition: parseDefinition(definition),
    answers,
    holderOf,
    ...session,
    acceptedFor: ({ name }) => request.algorithms[name]?.holder,
    check: (format, presented) => assertVerifiable(format, presented, request),
  });
  const presentations = joined(each, answers);
  if (presentations.length > 1) return { vp_token: presentations, presentation_submission: submission };
  const descriptor_map = submission.descriptor_map.map((entry) => ({ ...entry, path: '$' }));
  return { vp_token: presentations[0], presentation_submission: { ...submission, descriptor_map } };
}

/** The drafts' verifiers look for their nonce in `apv` and for the wallet's in `apu`, as ISO 18013-7 has it. */
async function envelop(
  parameters: JsonObject,
  destination: Destination,
  nonce?: string,
  walletNonce?: string,
): Promise<JsonObject> {
  const state = destination.via === 'post' ? destination.state : undefined;
  const response = { ...parameters, ...(state !== undefined && { state }) };
  if (!destination.encryption) return response;
  const { key, enc } = destination.encryption;
  const options = {
    enc,
    ...(nonce && { apv: utf8(nonce) }),
    ...(walletNonce && { apu: utf8(walletNonce) }),
    ...(key.kid !== undefined && { kid: key.kid }),
  };
  return { response: await encryptJwe(utf8(JSON.stringify(response)), key, options) };
}

/**
 * The response's parameters, encrypted where the request says so: the `data` of a `DigitalCredential`, or what
 * `postResponse` takes. Answers that the request does not allow are refused, with an `AnswerFault` as the reason.
 */
export async function buildResponse(
  request: VpRequest,
  answers: Answer[],
  options: ResponseOptions,
): Promise<JsonObject> {
  const chosen = new Map(answers.map(({ credential }) => [credential.token, credential]));
  const fault = findAnswerFault(matchRequest(request, [...chosen.values()], options), answers);
  if (fault) throw invalidRequest(fault, `The chosen credentials do not answer the request (${fault})`);
  const { query, audience, nonce } = request;
  const signsTranscript = answers.some(({ credential }) => formatOf(credential).signsTranscript);
  const walletNonce = signsTranscript && takesWalletNonce(request) ? toBase64Url(randomBytes(16)) : undefined;
  const transcript = signsTranscript ? await transcriptOf(request, walletNonce) : undefined;
  const signing = { holderOf: options.holderOf, session: { audience, challenge: nonce, transcript, now: options.now } };
  const parameters =
    'dcql' in query
      ? await answerDcql(request, answers, signing)
      : await answerDefinition(query.definition, request, answers, signing);
  return envelop(parameters, request.destination, nonce, walletNonce);
}

/**
 * An error response, to send in the same way. Send it only once the person has acted. `access_denied` never has a
 * description, so that a refusal cannot be told from a lack of credentials (section 15.4.1).
 */
export async function buildErrorResponse({ destination, error, description }: Refusal): Promise<JsonObject> {
  // Appendix A.4: `error` is the single member.
  if (destination.via === 'page') return { error };
  // RFC 6749, section 4.1.2.1, allows printable ASCII without `"` and `\`.
  const text = error !== 'access_denied' && description?.replaceAll('"', "'").replace(/[^ -[\]-~]/g, '?');
  return envelop({ error, ...(text && { error_description: text }) }, destination);
}
