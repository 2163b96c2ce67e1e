import { randomBytes, toBase64Url } from '../../common/bytes.ts';
import { invalidRequest, malformed, quote, Web5Error } from '../../common/errors.ts';
import { type JsonObject, parseJson } from '../../common/json.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { linkKindOf } from '../../common/link-kind.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import type { Jwt } from '../../crypto/jwt.ts';
import { SIGNATURE_ALGORITHMS } from '../../crypto/signatures.ts';
import { DCQL_FORMATS } from '../dcql/formats.ts';
import { decodeRequestObject } from './client.ts';
import { CLIENT_ID_PREFIXES } from './client-id.ts';
import { CONTENT_ENCRYPTIONS } from './metadata.ts';
import { dereference, FORM_TYPE } from './transport.ts';

const JSON_PARAMETERS = ['dcql_query', 'presentation_definition', 'client_metadata', 'transaction_data'];

function queryOf(link: string): JsonObject {
  if (link.length > LIMITS.requestBytes) {
    throw new Web5Error('tooLarge', `The link is larger than ${describeBytes(LIMITS.requestBytes)}`);
  }
  const url = URL.canParse(link) ? new URL(link) : undefined;
  if (!url || linkKindOf(url) !== 'request') throw malformed('The link carries no request');
  const texts = new Map<string, string>();
  for (const [name, value] of url.searchParams) {
    // RFC 6749, section 3.1: an empty parameter is an absent one, and none may have two values.
    if (value === '') continue;
    if ((texts.get(name) ?? value) !== value) throw malformed(`The link has the parameter ${quote(name)} twice`);
    texts.set(name, value);
  }
  return Object.fromEntries(
    [...texts].map(([name, text]) => [name, JSON_PARAMETERS.includes(name) ? parseJson(text, name) : text]),
  );
}

/** OpenID4VP 1.0, section 10. It is the same for every person. */
function walletMetadata(clientId: unknown): JsonObject {
  const takesSignatures = !String(clientId).startsWith('redirect_uri:');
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

const ACCEPT = { accept: 'application/oauth-authz-req+jwt' };

/** Section 5.10. Undefined where the verifier turns the post down. */
async function postForRequestObject(query: JsonObject, { http, now }: VerificationContext): Promise<Jwt | undefined> {
  const form = {
    wallet_metadata: JSON.stringify(walletMetadata(query.client_id)),
    wallet_nonce: toBase64Url(randomBytes(16)),
  };
  const token = await dereference(query, 'request_uri', http, {
    method: 'POST',
    headers: { ...ACCEPT, 'content-type': FORM_TYPE },
    body: new URLSearchParams(form).toString(),
  }).catch((error) => {
    if (error instanceof Web5Error && error.reason === 'requestUnavailable') return undefined;
    throw error;
  });
  if (token === undefined) return undefined;
  const jwt = decodeRequestObject(token, now());
  if (jwt.claims.wallet_nonce !== form.wallet_nonce) {
    throw invalidRequest('wrongNonce', "The request object lacks this wallet's wallet_nonce");
  }
  return jwt;
}

/** A verifier may refuse the post for a format that its query merely offers. Any wallet may use `get` instead. */
async function fetchRequestObject(query: JsonObject, context: VerificationContext): Promise<Jwt> {
  const method = String(query.request_uri_method ?? 'get').toLowerCase();
  if (method !== 'get' && method !== 'post') {
    throw invalidRequest('invalid_request_uri_method', 'request_uri_method must be "get" or "post"');
  }
  const posted = method === 'post' ? await postForRequestObject(query, context) : undefined;
  if (posted) return posted;
  return decodeRequestObject(await dereference(query, 'request_uri', context.http, { headers: ACCEPT }), context.now());
}

/** The request's parameters, none of them checked yet, and the request object if they came in a signed one. */
export async function linkParameters(
  link: string,
  context: VerificationContext,
): Promise<{ parameters: JsonObject; signed?: Jwt }> {
  const query = queryOf(validate(nonEmptyString, link, 'link').trim());
  const { request, request_uri } = query;
  if (request !== undefined && request_uri !== undefined) throw malformed('The link has both request and request_uri');
  if (request === undefined && request_uri === undefined) return { parameters: query };

  const jwt =
    typeof request === 'string'
      ? decodeRequestObject(request, context.now())
      : await fetchRequestObject(query, context);
  if (query.client_id !== undefined && jwt.claims.client_id !== query.client_id) {
    throw invalidRequest('wrongClient', "The link's client_id is not that of its request object");
  }
  // A verifier with the prefix `redirect_uri` has no key, so its request object is an unsecured JWT.
  const isUnsecured = jwt.header.alg === 'none' && jwt.signature === '';
  return { parameters: jwt.claims, ...(!isUnsecured && { signed: jwt }) };
}
