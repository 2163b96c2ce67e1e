import { randomBytes, toBase64Url } from '../../common/bytes.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import { type JsonObject, parseJson } from '../../common/json.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { linkKindOf } from '../../common/link-kind.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import type { Jwt } from '../../crypto/jwt.ts';
import { SIGNATURE_ALGORITHMS } from '../../crypto/signatures.ts';
import { type Http, type HttpRequest, responseText } from '../../http/guarded-fetch.ts';
import { DCQL_FORMATS } from '../dcql/match.ts';
import { CLIENT_ID_PREFIXES, decodeRequestObject } from './client.ts';
import { CONTENT_ENCRYPTIONS } from './metadata.ts';
import { invalid } from './refusal.ts';
import { FORM_TYPE, reasonIn } from './transport.ts';

const REQUEST_OBJECT_TYPE = 'application/oauth-authz-req+jwt';
const JSON_PARAMETERS = ['dcql_query', 'presentation_definition', 'client_metadata'];

function queryOf(link: string): JsonObject {
  if (link.length > LIMITS.requestBytes) {
    throw new Web5Error('tooLarge', `The link is larger than ${describeBytes(LIMITS.requestBytes)}`);
  }
  const url = URL.canParse(link) ? new URL(link) : undefined;
  if (!url || linkKindOf(url) !== 'request') throw invalid('The link carries no request');
  const parameters = new Map<string, unknown>();
  for (const [name, value] of url.searchParams) {
    // RFC 6749, section 3.1: an empty parameter is an absent one, and none may come twice.
    if (value === '') continue;
    if (parameters.has(name)) throw invalid(`The link has the parameter ${quote(name)} twice`);
    parameters.set(name, JSON_PARAMETERS.includes(name) ? parseJson(value, name) : value);
  }
  return Object.fromEntries(parameters);
}

/** OpenID4VP 1.0, section 10. It is the same for every person. */
function walletMetadata(clientId: unknown): JsonObject {
  const takesSignatures = typeof clientId === 'string' && !clientId.startsWith('redirect_uri:');
  return {
    response_types_supported: ['vp_token'],
    response_modes_supported: ['direct_post', 'direct_post.jwt'],
    vp_formats_supported: Object.fromEntries([...DCQL_FORMATS.keys()].map((format) => [format, {}])),
    client_id_prefixes_supported: CLIENT_ID_PREFIXES,
    authorization_encryption_alg_values_supported: ['ECDH-ES'],
    authorization_encryption_enc_values_supported: CONTENT_ENCRYPTIONS,
    ...(takesSignatures && { request_object_signing_alg_values_supported: SIGNATURE_ALGORITHMS }),
  };
}

/** Fetches what a parameter refers to. */
export async function dereference(
  parameters: JsonObject,
  name: string,
  http: Http,
  request: Omit<HttpRequest, 'maxBytes'>,
): Promise<string> {
  const address = validate(nonEmptyString, parameters[name], name);
  const response = await http(address, { ...request, maxBytes: LIMITS.requestBytes });
  const { host, href } = new URL(address);
  if (response.url !== href) {
    throw new Web5Error('unavailable', `${host} redirected ${name} to another address`, { reason: 'redirect' });
  }
  if (!response.ok) {
    const message = `${host} answered ${name} with status ${response.status}${reasonIn(response)}`;
    throw new Web5Error('unavailable', message, { reason: 'requestUnavailable' });
  }
  return responseText(response).trim();
}

/** Section 5.10. */
async function fetchRequestObject(query: JsonObject, { http, now }: VerificationContext): Promise<Jwt> {
  const { request_uri_method: method = 'get' } = query;
  const headers = { accept: REQUEST_OBJECT_TYPE };
  if (method === 'get') return decodeRequestObject(await dereference(query, 'request_uri', http, { headers }), now());
  if (method !== 'post') throw invalid('request_uri_method must be "get" or "post"', 'invalid_request_uri_method');
  const form = {
    wallet_metadata: JSON.stringify(walletMetadata(query.client_id)),
    wallet_nonce: toBase64Url(randomBytes(16)),
  };
  const token = await dereference(query, 'request_uri', http, {
    method: 'POST',
    headers: { ...headers, 'content-type': FORM_TYPE },
    body: new URLSearchParams(form).toString(),
  });
  const jwt = decodeRequestObject(token, now());
  if (jwt.claims.wallet_nonce !== form.wallet_nonce) {
    throw invalid("The request object lacks this wallet's wallet_nonce", 'wrongNonce');
  }
  return jwt;
}

/** The request's parameters, none of them checked yet, and the request object if they came in a signed one. */
export async function linkParameters(
  link: string,
  context: VerificationContext,
): Promise<{ parameters: JsonObject; signed?: Jwt }> {
  const query = queryOf(validate(nonEmptyString, link, 'link').trim());
  const { request, request_uri, request_uri_method } = query;
  if (request !== undefined && request_uri !== undefined) throw invalid('The link has both request and request_uri');
  if (request_uri === undefined && request_uri_method !== undefined) {
    throw invalid('The link has request_uri_method but no request_uri');
  }
  if (request === undefined && request_uri === undefined) return { parameters: query };

  const jwt =
    typeof request === 'string'
      ? decodeRequestObject(request, context.now())
      : await fetchRequestObject(query, context);
  if (jwt.claims.client_id !== query.client_id) {
    throw invalid("The link's client_id is not that of its request object", 'wrongClient');
  }
  // A verifier with the prefix `redirect_uri` has no key, so its request object is an unsecured JWT.
  const isUnsecured = jwt.header.alg === 'none' && jwt.signature === '';
  return { parameters: jwt.claims, ...(!isUnsecured && { signed: jwt }) };
}
