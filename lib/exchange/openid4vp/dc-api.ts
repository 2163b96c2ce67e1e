import * as v from 'valibot';
import { invalidRequest, quote, Web5Error } from '../../common/errors.ts';
import { asList, assertJsonDepth, type JsonObject } from '../../common/json.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { assertJwtTimes, decodeJwt, type Jwt } from '../../crypto/jwt.ts';
import { authenticate, decodeRequestObject } from './client.ts';
import { assertMayReceive, type Client, readClient } from './client-id.ts';
import { inFinalWords, tidied, versionOf } from './drafts.ts';
import { readAlgorithms, readEncryption } from './metadata.ts';
import { refusingTo, unsupported } from './refusal.ts';
import type { PageDestination, Verifier, Version, VpRequest } from './request.ts';
import { readQuery, readTerms } from './terms.ts';

// OpenID4VP 1.0, appendix A.

/** One entry of `navigator.credentials.get({ digital: { requests } })`. */
export interface DcApiRequest {
  protocol: string;
  data: unknown;
}

export const UNSIGNED = 'openid4vp-v1-unsigned';
const SIGNED = 'openid4vp-v1-signed';
const MULTISIGNED = 'openid4vp-v1-multisigned';
/** The drafts had one name, signed or not. */
const DRAFT = 'openid4vp';
const PROTOCOLS = [UNSIGNED, SIGNED, MULTISIGNED, DRAFT];

/** Each may cost a resolution. */
const MAX_SIGNATURES = 8;

const multisignedSchema = v.object({
  payload: v.string(),
  signatures: v.pipe(v.array(v.object({ protected: v.string(), signature: v.string() })), v.nonEmpty()),
});

interface Opened {
  parameters: JsonObject;
  version: Version;
  /** A compact JWS for each signature. */
  tokens: string[];
}

function tokensIn(protocol: string, data: JsonObject): string[] {
  if (protocol === UNSIGNED || (protocol === DRAFT && !data.request)) return [];
  if (protocol !== MULTISIGNED) return [validate(nonEmptyString, data.request, 'data.request')];
  const { payload, signatures } = validate(multisignedSchema, data.request ?? data, 'data.request');
  return signatures.slice(0, MAX_SIGNATURES).map((each) => [each.protected, payload, each.signature].join('.'));
}

function open({ protocol, data }: DcApiRequest): Opened {
  if (!PROTOCOLS.includes(protocol))
    throw unsupported('invalid_request', `The protocol ${quote(protocol)} is not supported`);
  assertJsonDepth(data, 'data');
  const object = validate(jsonObject, data, 'data');
  const tokens = tokensIn(protocol, object);
  const written = tidied(tokens[0] ? decodeJwt(tokens[0]).claims : object);
  const version = protocol === DRAFT ? versionOf(written, 'draft24') : '1.0';
  return { parameters: inFinalWords(written, version), version, tokens };
}

/**
 * False for a request that belongs to another wallet, by its protocol or by the formats that it needs. It checks no
 * signature, fetches nothing and knows nothing of what the person holds. A request that is merely wrong is served,
 * with a refusal.
 */
export function canServe(request: DcApiRequest): boolean {
  if (!PROTOCOLS.includes(request.protocol)) return false;
  try {
    const { parameters } = open(request);
    readAlgorithms(parameters);
    readQuery(parameters);
    return true;
  } catch (error) {
    if (error instanceof Web5Error) return error.reason !== 'vp_formats_not_supported';
    throw error;
  }
}

function assertExpected(origin: string, { expected_origins }: JsonObject): void {
  const isOrigin = (each: unknown): boolean => each === origin || each === `${origin}/`;
  if (!asList(expected_origins).some(isOrigin)) {
    throw invalidRequest('wrongOrigin', `The request was not signed for ${quote(origin)} (expected_origins)`);
  }
}

/** The wallet has no key for a pre-registered client, and the browser still vouches for the page. */
async function signerOr(page: Verifier, client: Client, jwt: Jwt, context: VerificationContext): Promise<Verifier> {
  return client.prefix === 'pre-registered' ? page : authenticate(client, jwt, context);
}

/** Appendix A.3.2.2: each signature names its own client, for another trust framework. One that holds is enough. */
async function authenticateAny(tokens: string[], page: Verifier, context: VerificationContext): Promise<Verifier> {
  const results = await Promise.allSettled(
    tokens.map(async (token) => {
      const jwt = decodeJwt(token);
      assertJwtTimes(jwt, context.now(), 'The request');
      return signerOr(page, readClient({ client_id: jwt.header.client_id }), jwt, context);
    }),
  );
  const signers = results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
  if (signers.length === 0) throw results.find((result) => result.status === 'rejected')?.reason;
  const [first = page, ...cosigners] = signers.filter((signer) => signer !== page);
  return { ...first, cosigners };
}

async function identify(
  protocol: string,
  { parameters, version, tokens }: Opened,
  origin: string,
  context: VerificationContext,
): Promise<Pick<VpRequest, 'verifier' | 'audience'>> {
  const page: Verifier = { trust: 'proven', kind: 'origin', name: origin };
  const audience = `${version === '1.0' ? 'origin' : 'web-origin'}:${origin}`;
  const [token] = tokens;
  // Appendix A.2: an unsigned request's `client_id` and `expected_origins` are ignored.
  if (token === undefined) return { verifier: page, audience };
  assertExpected(origin, parameters);
  if (protocol === MULTISIGNED) return { verifier: await authenticateAny(tokens, page, context), audience };
  const jwt = decodeRequestObject(token, context.now(), version);
  const client = readClient(parameters);
  if (version === '1.0') return { verifier: await signerOr(page, client, jwt, context), audience };
  // In the drafts the audience is the client, as in a link.
  assertMayReceive(client, origin);
  return { verifier: await authenticate(client, jwt, context), audience: client.id };
}

/** `origin` is the caller's, as the browser reports it. It throws a `RefusedRequest` for what cannot be honoured. */
export function readDcApiRequest(
  request: DcApiRequest,
  origin: string,
  context: VerificationContext,
): Promise<VpRequest<PageDestination>> {
  const destination: PageDestination = { via: 'page', origin };
  return refusingTo(destination, async () => {
    const opened = open(request);
    const { parameters, version } = opened;
    const asker = await identify(request.protocol, opened, origin, context);
    const mode = validate(v.optional(v.picklist(['dc_api', 'dc_api.jwt'])), parameters.response_mode, 'response_mode');
    return {
      version,
      ...asker,
      destination: { ...destination, ...(mode === 'dc_api.jwt' && { encryption: readEncryption(parameters) }) },
      ...readTerms(parameters),
    };
  });
}
