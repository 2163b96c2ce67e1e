import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { asList, type JsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { tokenSchema } from '../../credentials/data-model.ts';
import { type Jwk, type PrivateJwk, toPublicJwk } from '../../crypto/jwk.ts';
import type { Signer } from '../../crypto/signatures.ts';
import { decodeCredential } from '../../formats/table.ts';
import type { HttpResponse } from '../../http/guarded-fetch.ts';
import {
  isStillPending,
  mayBeOtherVersion,
  upgradeCredentialResponse,
  type Version,
  versionsToTry,
  writeCredentialRequest,
} from './drafts.ts';
import { askForEncryption, newResponseKey, openResponse, sealRequest } from './encryption.ts';
import { boundKeyOf, signKeyProof } from './key-proof.ts';
import { hint } from './lenient.ts';
import { asGrantedNow, type Entitlement, type Session } from './session.ts';
import { errorOf, type IssuanceContext, keepDpopNonce, post, readJson, refusal } from './transport.ts';

/** A credential that the issuer will have ready later. Plain JSON, to be kept with its session. */
export interface Deferred {
  transactionId: string;
  /** In milliseconds: the issuer asks not to be polled sooner. */
  notBefore: number;
  /** The public key that the credential must be bound to. */
  holderKey?: Jwk | undefined;
  /** For the rest of a batch. */
  moreKeys?: Jwk[] | undefined;
  /** Issuers of the drafts encrypt the later answer to the key of the first request. */
  responseKey?: PrivateJwk | undefined;
  /** In draft 11, the transaction's id takes the place of the access token. */
  isAccessToken?: boolean | undefined;
}

/** An issued token is well formed and bound to the right key. Its signature is not verified yet. */
export type Outcome = (
  | { state: 'issued'; token: string; moreTokens: string[] }
  | { state: 'deferred'; deferred: Deferred }
) & {
  /** Where it is given, it replaces the session's. */
  nonce?: string | undefined;
};

const WHAT = 'The credential request';
const DEFAULT_INTERVAL_SECONDS = 5;
const MAX_INTERVAL_SECONDS = 7 * 24 * 3600;

const nonceSchema = v.object({ c_nonce: nonEmptyString });
const entrySchema = v.object({ credential: tokenSchema });
const issuedSchema = v.object({ credentials: v.tupleWithRest([entrySchema], entrySchema) });
const answerSchema = v.object({
  credentials: v.optional(v.array(v.unknown()), []),
  transaction_id: hint(nonEmptyString),
  interval: hint(v.number()),
  c_nonce: hint(nonEmptyString),
});

const dpopKeyOf = (session: Session): PrivateJwk | undefined =>
  session.boundByDpop ? session.client.dpopKey : undefined;

function send(session: Session, url: string, message: JsonObject, context: IssuanceContext): Promise<HttpResponse> {
  const { accessToken, encryption } = session;
  return post(
    { url, accessToken, dpopKey: dpopKeyOf(session), content: () => sealRequest(message, encryption) },
    context,
  );
}

function refusalOf(response: HttpResponse, asksForKeyAttestation = false): Web5Error {
  const { error = 'invalid_token' } = errorOf(response);
  if (response.status === 401 && error === 'invalid_token') return refusal(response, WHAT, 'accessExpired');
  return refusal(response, WHAT, asksForKeyAttestation && error !== 'invalid_nonce' ? 'keyAttestation' : undefined);
}

function nextPoll(interval: number | undefined, now: number): number {
  return now + Math.min(Math.max(interval ?? DEFAULT_INTERVAL_SECONDS, 1), MAX_INTERVAL_SECONDS) * 1000;
}

/** An issuer may send fewer than there are keys. A second for one key would be no use against being recognised. */
function onePerKey(tokens: readonly string[], keys: readonly Jwk[]): string[] {
  const taken = new Map<Jwk | string, string>();
  for (const token of tokens) {
    const credential = decodeCredential(token);
    const place = (keys.length > 0 && boundKeyOf(credential, keys)) || token;
    if (!taken.has(place)) taken.set(place, token);
  }
  return [...taken.values()];
}

/** Sections 8.3 and 9.2 of OpenID4VCI 1.0. */
async function readOutcome(response: HttpResponse, asked: Partial<Deferred>, now: number): Promise<Outcome> {
  const sent = await openResponse(response, asked.responseKey);
  const answer = upgradeCredentialResponse(sent);
  const { credentials, interval, c_nonce: nonce, ...named } = validate(answerSchema, answer, 'credentialResponse');
  const transactionId = named.transaction_id ?? (response.status === 202 ? asked.transactionId : undefined);
  if (transactionId && credentials.length === 0) {
    const deferred = { ...asked, transactionId, notBefore: nextPoll(interval, now) };
    if (transactionId === sent.acceptance_token) deferred.isAccessToken = true;
    return { state: 'deferred', deferred, nonce };
  }
  const keys = [...asList(asked.holderKey), ...asList(asked.moreKeys)];
  const wanted = { credentials: credentials.slice(0, Math.max(keys.length, 1)) };
  const issued = validate(issuedSchema, wanted, 'credentialResponse').credentials;
  const [, ...moreTokens] = onePerKey(
    issued.map(({ credential }) => credential),
    keys,
  );
  return { state: 'issued', token: issued[0].credential, moreTokens, nonce };
}

/** Section 7. */
async function fetchNonce(session: Session, { http }: IssuanceContext): Promise<string | undefined> {
  const { nonce: url, credential } = session.endpoints;
  if (!url) return undefined;
  const response = await http(url, { method: 'POST', maxBytes: LIMITS.requestBytes });
  keepDpopNonce(response, credential, dpopKeyOf(session));
  return validate(nonceSchema, readJson(response, 'The nonce request'), 'nonceResponse').c_nonce;
}

/**
 * Asks for one of the session's entitlements. Where it has a `binding`, `keys` are fresh keys of that type, one for each
 * instance, which the caller has already saved.
 */
export async function requestCredential(
  session: Session,
  entitlement: Entitlement,
  keys: Signer | readonly Signer[] | undefined,
  context: IssuanceContext,
): Promise<Outcome> {
  const { issuer, endpoints, signedInAs: clientId } = session;
  const { binding } = entitlement;
  const granted = asGrantedNow(entitlement, session);
  const [signer, ...moreSigners] = asList(keys);
  const responseKey = newResponseKey(session.encryption);
  const encryption = askForEncryption(responseKey, session.encryption);
  let lastNonce = session.nonce;

  const attempt = async (version: Version): Promise<{ response: HttpResponse; nonceWasStale: boolean }> => {
    const nonce = binding && ((await fetchNonce(session, context)) ?? lastNonce);
    const claims = { issuer, clientId, nonce, now: context.now() };
    const proofs = binding
      ? await Promise.all([signer, ...moreSigners].map((one) => signKeyProof(binding, one, claims)))
      : [];
    const message = writeCredentialRequest(version, { entitlement: granted, proofs, encryption });
    const response = await send(session, endpoints.credential, message, context);
    const refused = errorOf(response);
    const given = v.is(nonceSchema, refused) ? refused.c_nonce : undefined;
    lastNonce = given ?? lastNonce;
    return { response, nonceWasStale: refused.error === 'invalid_nonce' || (given !== undefined && given !== nonce) };
  };

  let refused: Web5Error | undefined;
  for (const version of versionsToTry(entitlement.version, Boolean(session.nonce && !endpoints.nonce))) {
    const first = await attempt(version);
    const { response } = first.nonceWasStale ? await attempt(version) : first;
    if (response.ok) {
      const holderKey = binding && signer && toPublicJwk(signer.publicKey);
      const moreKeys = binding && moreSigners.map(({ publicKey }) => toPublicJwk(publicKey));
      return readOutcome(response, { holderKey, moreKeys, responseKey }, context.now());
    }
    // The answer to the likeliest version is the likeliest to name the true cause.
    refused ??= refusalOf(response, entitlement.asksForKeyAttestation);
    if (!mayBeOtherVersion(response.status, errorOf(response).error)) {
      throw response.status >= 500 ? refusalOf(response) : refused;
    }
  }
  // Batches are announced for the whole issuer, which may still give this credential singly.
  if (binding && moreSigners.length > 0)
    return requestCredential({ ...session, nonce: lastNonce }, entitlement, signer, context);
  throw refused;
}

/**
 * Asks whether a deferred credential is ready; before `notBefore`, it asks no one. After `unavailable` try later,
 * and after the reason `accessExpired` call `refreshSession`. Any other error is final.
 */
export async function pollDeferred(session: Session, deferred: Deferred, context: IssuanceContext): Promise<Outcome> {
  const url = session.endpoints.deferred;
  if (!url) {
    throw new Web5Error('invalidRequest', 'The issuer put the credential off, but names no place to collect it', {
      reason: 'malformed',
    });
  }
  if (context.now() < deferred.notBefore) return { state: 'deferred', deferred };
  const { transactionId, isAccessToken, responseKey = newResponseKey(session.encryption) } = deferred;
  const access = isAccessToken ? { ...session, accessToken: transactionId, boundByDpop: false } : session;
  const message = {
    transaction_id: transactionId,
    credential_response_encryption: askForEncryption(responseKey, session.encryption),
  };
  const response = await send(access, url, message, context);
  if (response.ok) return readOutcome(response, { ...deferred, responseKey }, context.now());
  const refused = errorOf(response);
  if (!isStillPending(refused)) throw refusalOf(response);
  const { interval } = validate(v.pick(answerSchema, ['interval']), refused, 'credentialResponse');
  return { state: 'deferred', deferred: { ...deferred, notBefore: nextPoll(interval, context.now()) } };
}
