import { sha256 } from '@noble/hashes/sha2.js';
import { BoundedCache } from '../../common/bounded-cache.ts';
import { randomBytes, toBase64Url, utf8 } from '../../common/bytes.ts';
import { type Clock, toSeconds } from '../../common/clock.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import { type JsonObject, parseJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Reason } from '../../common/reasons.ts';
import { type PrivateJwk, toPublicJwk } from '../../crypto/jwk.ts';
import { signJwt } from '../../crypto/jwt.ts';
import { type Signer, sign } from '../../crypto/signatures.ts';
import { type Http, type HttpResponse, responseText } from '../../http/guarded-fetch.ts';
import { withoutBlanks } from './lenient.ts';

export interface IssuanceContext {
  http: Http;
  now: Clock;
}

export interface Content {
  type: string;
  body: string;
}

interface Post {
  url: string;
  /** Called for each try, since a client assertion is good once. */
  content(): Promise<Content>;
  accessToken?: string | undefined;
  /** With it, the request carries a DPoP proof. */
  dpopKey?: PrivateJwk | undefined;
}

/** For a state, a PKCE verifier or a token id: 256 bits. */
export const randomToken = (): string => toBase64Url(randomBytes(32));

export const hashToken = (token: string): string => toBase64Url(sha256(utf8(token)));

export const signerOf = (key: PrivateJwk): Signer => ({ publicKey: toPublicJwk(key), sign: (data) => sign(key, data) });

export function toForm(fields: Record<string, string | undefined>): Content {
  const given = Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]]));
  return { type: 'application/x-www-form-urlencoded', body: new URLSearchParams(given).toString() };
}

function errorInBody(response: HttpResponse): JsonObject {
  try {
    return withoutBlanks(parseJsonObject(responseText(response), 'The error'));
  } catch {
    return {};
  }
}

/** RFC 6750, section 3. */
function errorInChallenge({ headers }: HttpResponse): JsonObject {
  const challenge = headers.get('www-authenticate') ?? '';
  const parameters = challenge.matchAll(/\b(error(?:_description)?) *= *(?:"((?:[^"\\]|\\.)*)"|([^\s,"]+))/g);
  return Object.fromEntries(
    [...parameters].map(([, name, quoted, bare]) => [name, bare ?? quoted?.replace(/\\(.)/g, '$1')]),
  );
}

/** The members of an OAuth error (RFC 6749, section 5.2), or none where the answer is no such thing. */
export function errorOf(response: HttpResponse): JsonObject {
  return response.ok ? {} : { ...errorInBody(response), ...errorInChallenge(response) };
}

/** `detail` and `message` are where web frameworks put the cause. */
export function describeError({ error, error_description: description, detail, message }: JsonObject): string {
  return [error, description ?? detail ?? message]
    .flatMap((part) => (part && typeof part === 'string' ? `: ${quote(part)}` : []))
    .join('');
}

/** `unavailable` is worth another try. Anything else is the server's last word. */
function failure({ status, url }: HttpResponse, what: string, reason: Reason, detail = ''): Web5Error {
  const message = `${what} failed: ${new URL(url).host} answered ${status}${detail}`;
  if (status >= 500 || status === 429) return new Web5Error('unavailable', message, { reason: 'issuerDown' });
  return new Web5Error('invalidRequest', message, { reason });
}

/** Quotes the server, so it is only for a request that the person has approved. */
export function refusal(response: HttpResponse, what: string, reason: Reason = 'issuerRefused'): Web5Error {
  return failure(response, what, reason, describeError(errorOf(response)));
}

export function readJson(response: HttpResponse, what: string): JsonObject {
  if (!response.ok) throw refusal(response, what);
  return parseJsonObject(responseText(response), `The answer from ${new URL(response.url).host}`);
}

/** Any page can name the address and read the error, with no prompt, so the error quotes nothing of the answer. */
export async function download(url: string, what: string, http: Http): Promise<string> {
  const get = (accept: string): Promise<HttpResponse> =>
    http(url, { maxBytes: LIMITS.requestBytes, headers: { accept } });
  let response = await get('application/json');
  if (response.status === 406) response = await get('application/jwt');
  if (response.ok) return responseText(response).trim();
  throw failure(response, `${what}'s download`, response.status === 404 ? 'notFound' : 'issuerRefused');
}

/** By key as well as by server, so that a nonce cannot link two issuances. One that is lost costs a second try. */
const dpopNonces = new BoundedCache<string>(100);

const nonceSlot = (url: string, key: PrivateJwk): string => `${new URL(url).origin} ${key.x}`;

/** Keeps the answer's `DPoP-Nonce` for the next request to the server at `url`. */
export function keepDpopNonce({ headers }: HttpResponse, url: string, key: PrivateJwk | undefined): void {
  const nonce = headers.get('dpop-nonce');
  if (key && nonce) dpopNonces.set(nonceSlot(url, key), nonce);
}

/** RFC 9449, section 4.2. */
function signDpopProof({ url, accessToken }: Post, key: PrivateJwk, now: Clock): Promise<string> {
  const { origin, pathname } = new URL(url);
  const claims = {
    jti: randomToken(),
    htm: 'POST',
    htu: origin + pathname,
    iat: toSeconds(now()),
    ath: accessToken && hashToken(accessToken),
    nonce: dpopNonces.get(nonceSlot(url, key)),
  };
  return signJwt(claims, signerOf(key), { typ: 'dpop+jwt', jwk: toPublicJwk(key) });
}

async function postOnce(request: Post, { http, now }: IssuanceContext): Promise<HttpResponse> {
  const { url, accessToken, dpopKey } = request;
  const { type, body } = await request.content();
  const headers = {
    'content-type': type,
    ...(accessToken && { authorization: `${dpopKey ? 'DPoP' : 'Bearer'} ${accessToken}` }),
    ...(dpopKey && { dpop: await signDpopProof(request, dpopKey, now) }),
  };
  const response = await http(url, { method: 'POST', headers, body, maxBytes: LIMITS.requestBytes });
  keepDpopNonce(response, url, dpopKey);
  return response;
}

/** Tries once more where the server wants its nonce in the DPoP proof (RFC 9449, sections 8 and 9). */
export async function post(request: Post, context: IssuanceContext): Promise<HttpResponse> {
  const response = await postOnce(request, context);
  const { error } = errorOf(response);
  const wantsNonce =
    (error === 'use_dpop_nonce' || error === 'invalid_dpop_proof') && response.headers.has('dpop-nonce');
  return request.dpopKey && wantsNonce ? postOnce(request, context) : response;
}
