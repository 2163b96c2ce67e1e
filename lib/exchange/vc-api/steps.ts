import * as v from 'valibot';
import { malformed, quote, Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject, type JsonObject, parseJson } from '../../common/json.ts';
import { linkKindOf } from '../../common/link-kind.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import type { Http } from '../../http/guarded-fetch.ts';
import { partyOf } from './party.ts';
import { type PresentationRequest, parsePresentationRequest } from './request.ts';
import { fetchInvitation, postMessage } from './transport.ts';

// From a link, or from a server's message, to what the person is asked next. Each step is plain JSON, so it can wait.

export interface Exchange {
  url: string;
  /** The origins whose servers sent the wallet to `url`. */
  referrers: string[];
  /** Begun by a request link of the Digital Credentials Consortium, whose services take a presentation unwrapped. */
  isBare?: boolean | undefined;
}

export interface Asked {
  type: 'asked';
  exchange: Exchange;
  request: PresentationRequest;
  party: string;
  referenceId?: string | undefined;
}

export interface Delivered {
  type: 'delivered';
  exchange: Exchange;
  /** Not read yet. */
  credentials: unknown[];
  /** What else the message said, for after they are saved. */
  rest: JsonObject;
}

export type Step =
  Asked | Delivered | { type: 'openid'; link: string } | { type: 'ended'; redirectUrl?: string | undefined };

const MAX_HOPS = 5;

/** The consortium's issuers name no suite, and verify only this one. */
function forConsortium(request: PresentationRequest): PresentationRequest {
  return request.suites || request.groups.length > 0 ? request : { ...request, suites: ['Ed25519Signature2020'] };
}

const invitationSchema = v.object({ protocols: jsonObject });

const kindOfLink = (link: unknown): ReturnType<typeof linkKindOf> =>
  typeof link === 'string' && URL.canParse(link) ? linkKindOf(new URL(link)) : undefined;

function originOf(address: string): string {
  if (URL.canParse(address) && /^https?:/i.test(address)) return new URL(address).origin;
  throw malformed(`${quote(address)} is not a web address`);
}

function asked(parsed: PresentationRequest, from: Exchange, referenceId?: unknown): Asked {
  const url = parsed.endpoint ?? from.url;
  return {
    type: 'asked',
    exchange: { ...from, url },
    request: from.isBare ? forConsortium(parsed) : parsed,
    party: partyOf(parsed.domain, originOf(url), from.referrers),
    referenceId: typeof referenceId === 'string' ? referenceId : undefined,
  };
}

/** Older services answer with the credential, the presentation or the request itself. */
function wrapped(message: unknown): JsonObject {
  if (!isJsonObject(message) || 'credentialSubject' in message) return { verifiableCredential: message };
  return 'query' in message ? { verifiablePresentationRequest: message } : message;
}

/** A message with credentials always gives them: nothing else in it may cost the person what was issued once. */
export async function readMessage(message: unknown, from: Exchange, http: Http, hops = 0): Promise<Step> {
  const { verifiablePresentation, verifiableCredential, ...rest } = wrapped(message);
  const credentials = asList(verifiablePresentation ?? { verifiableCredential }).flatMap((one) =>
    isJsonObject(one) && one.type !== 'EnvelopedVerifiablePresentation' ? asList(one.verifiableCredential) : [one],
  );
  if (credentials.length > 0) return { type: 'delivered', exchange: from, credentials, rest };

  const { verifiablePresentationRequest: request, referenceId, redirectUrl } = rest;
  if (request) {
    const referrers = [...new Set([originOf(from.url), ...from.referrers])];
    return asked(parsePresentationRequest(request), { ...from, referrers }, referenceId);
  }
  if (typeof redirectUrl !== 'string') return { type: 'ended' };
  // That is another party's interaction, for which this one does not vouch.
  return kindOfLink(redirectUrl) === 'interaction'
    ? openLink(redirectUrl, http, hops + 1)
    : { type: 'ended', redirectUrl };
}

async function begin(exchange: Exchange, http: Http, hops: number): Promise<Step> {
  return readMessage(await postMessage(exchange.url, {}, http), exchange, http, hops);
}

async function accept(invitation: unknown, referrers: string[], http: Http, hops: number): Promise<Step> {
  const { protocols } = validate(invitationSchema, invitation, 'interaction');
  if (typeof protocols.vcapi === 'string') return begin({ url: protocols.vcapi, referrers }, http, hops);
  if (typeof protocols.interact === 'string') return interact(protocols.interact, referrers, http, hops + 1);
  // Their names change with each version, and the newest sorts last.
  const links = Object.entries(protocols)
    .sort(([one], [other]) => (one < other ? 1 : -1))
    .map(([, link]) => link);
  const link = ['offer', 'request'].flatMap((kind) => links.filter((one) => kindOfLink(one) === kind))[0];
  if (typeof link === 'string') return { type: 'openid', link };
  throw new Web5Error('unsupported', `None of the protocols ${quote(Object.keys(protocols))} is supported`);
}

function assertProgress(hops: number): void {
  if (hops > MAX_HOPS) throw new Web5Error('unavailable', 'The link leads round and round', { reason: 'redirect' });
}

async function interact(address: string, referrers: string[], http: Http, hops: number): Promise<Step> {
  assertProgress(hops);
  const { invitation, origin } = await fetchInvitation(address, http);
  return accept(invitation, [origin, ...referrers], http, hops);
}

function openRequestLink(url: string, parameters: URLSearchParams, http: Http, hops: number): Promise<Step> | Step {
  const authorization = parameters.get('auth_type') || 'bearer';
  if (authorization !== 'bearer') {
    throw new Web5Error('unsupported', `The link's auth_type ${quote(authorization)} is not supported`);
  }
  const exchange = { url, referrers: [], isBare: true };
  const challenge = parameters.get('challenge');
  return challenge ? asked({ challenge, groups: [] }, exchange) : begin(exchange, http, hops);
}

/** Anyone can write a link, so no origin that it names counts as a referrer. */
function openInlineMessage(json: string, http: Http, hops: number): Promise<Step> | Step {
  const message = wrapped(parseJson(json, "The link's request"));
  if (!message.verifiablePresentationRequest) return accept(message, [], http, hops);
  const request = parsePresentationRequest(message.verifiablePresentationRequest);
  if (!request.endpoint) throw malformed("The link's request does not say where to answer");
  return asked(forConsortium(request), { url: request.endpoint, referrers: [] });
}

/** Nothing that it sends depends on the wallet. */
export async function openLink(link: string, http: Http, hops = 0): Promise<Step> {
  assertProgress(hops);
  if (kindOfLink(link) !== 'interaction') throw malformed('The link starts no interaction');
  const { protocol, href, searchParams } = new URL(link);
  if (protocol.endsWith('interaction:')) {
    const address = href.slice(protocol.length).replace(/^\/\/(?=https?:)/, '');
    return interact(
      URL.canParse(address) ? address : (new URLSearchParams(`=${address}`).get('') ?? ''),
      [],
      http,
      hops,
    );
  }
  const [requestUrl, inline] = [searchParams.get('vc_request_url'), searchParams.get('request')];
  if (requestUrl) return openRequestLink(requestUrl, searchParams, http, hops);
  return inline && !searchParams.has('iuv') ? openInlineMessage(inline, http, hops) : interact(href, [], http, hops);
}

/** Gives the server's message, for `readMessage`. */
export function sendPresentation(
  { exchange, referenceId }: Asked,
  presentation: JsonObject,
  http: Http,
): Promise<unknown> {
  return postMessage(
    exchange.url,
    exchange.isBare ? presentation : { verifiablePresentation: presentation, referenceId },
    http,
  );
}
