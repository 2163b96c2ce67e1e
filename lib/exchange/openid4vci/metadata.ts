import * as v from 'valibot';
import { malformed, quote, Web5Error } from '../../common/errors.ts';
import { type JsonObject, parseJsonObject } from '../../common/json.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import { wellKnownUrl } from '../../credentials/issuer-metadata.ts';
import { publicJwkSchema } from '../../crypto/jwk.ts';
import type { Http } from '../../http/guarded-fetch.ts';
import { upgradeMetadata } from './drafts.ts';
import { hint, isSameIdentifier, names, usable, withoutBlanks } from './lenient.ts';
import { issuerUrlSchema } from './offer.ts';
import { readSignedMetadata } from './signed-metadata.ts';
import { download } from './transport.ts';

const endpoint = v.pipe(v.string(), v.url('must be a URL'));
const flag = hint(v.boolean());

const encryptionSchema = v.object({
  jwks: hint(v.object({ keys: v.optional(usable(publicJwkSchema)) })),
  alg_values_supported: names,
  enc_values_supported: names,
  zip_values_supported: names,
  encryption_required: flag,
});

/** OpenID4VCI 1.0, section 12.2.4. A configuration is read only when it is offered: one bad entry spoils no other. */
const issuerSchema = v.looseObject({
  credential_issuer: v.string(),
  authorization_servers: v.optional(usable(issuerUrlSchema), []),
  credential_endpoint: endpoint,
  nonce_endpoint: v.optional(endpoint),
  deferred_credential_endpoint: hint(endpoint),
  credential_request_encryption: hint(encryptionSchema),
  credential_response_encryption: hint(encryptionSchema),
  credential_configurations_supported: jsonObject,
});

/** RFC 8414, with the members of RFC 9126, RFC 9207, RFC 9449 and OpenID4VCI. */
const serverSchema = v.object({
  issuer: v.string(),
  token_endpoint: endpoint,
  authorization_endpoint: hint(endpoint),
  pushed_authorization_request_endpoint: hint(endpoint),
  grant_types_supported: names,
  code_challenge_methods_supported: names,
  dpop_signing_alg_values_supported: names,
  token_endpoint_auth_methods_supported: names,
  token_endpoint_auth_signing_alg_values_supported: names,
  authorization_response_iss_parameter_supported: flag,
  'pre-authorized_grant_anonymous_access_supported': flag,
});

export type IssuerMetadata = v.InferOutput<typeof issuerSchema>;
export type ServerMetadata = v.InferOutput<typeof serverSchema>;

/** Another path on the same host would fail in the same way, only later. */
const HOST_FAILURES: unknown[] = ['refusedUrl', 'timeout', 'unreachable'];

/** It is JSON, a JWT, or in the drafts JSON with a JWT whose members take precedence. */
async function readDocument(text: string, identifier: string): Promise<JsonObject> {
  if (text.startsWith('ey')) {
    const signed = await readSignedMetadata(text, identifier);
    if (signed) return withoutBlanks(signed);
    throw malformed(`The signed metadata of ${quote(identifier)} is damaged, or describes another issuer`);
  }
  const plain = parseJsonObject(text, 'The metadata');
  const { signed_metadata: token } = plain;
  return withoutBlanks({ ...plain, ...(typeof token === 'string' && (await readSignedMetadata(token, identifier))) });
}

/** The first document that names `identifier` in its `member`. A document that names another is never used. */
async function discover(identifier: string, member: string, wellKnown: string[], http: Http): Promise<JsonObject> {
  const olderPlace = (name: string): string => `${identifier.replace(/\/$/, '')}/.well-known/${name}`;
  const failures: Web5Error[] = [];
  for (const url of new Set(wellKnown.flatMap((name) => [wellKnownUrl(identifier, name), olderPlace(name)]))) {
    try {
      const document = await readDocument(await download(url, 'The metadata', http), identifier);
      const named = document[member];
      if (typeof named === 'string' && isSameIdentifier(named, identifier)) return document;
      const message = `The metadata of ${quote(identifier)} describes another issuer`;
      failures.push(new Web5Error('invalidRequest', message, { reason: 'wrongIssuer' }));
    } catch (error) {
      if (!(error instanceof Web5Error) || HOST_FAILURES.includes(error.reason)) throw error;
      failures.push(error);
    }
  }
  throw failures.find(({ reason }) => reason !== 'notFound') ?? failures[0];
}

export async function fetchIssuerMetadata(issuer: string, http: Http): Promise<IssuerMetadata> {
  const document = await discover(issuer, 'credential_issuer', ['openid-credential-issuer'], http);
  return validate(issuerSchema, upgradeMetadata(document), 'issuerMetadata');
}

/** An issuer that is its own server may have the server's members in its own metadata, and no other document. */
export async function fetchServerMetadata(server: string, own: IssuerMetadata, http: Http): Promise<ServerMetadata> {
  const places = ['oauth-authorization-server', 'openid-configuration'];
  const document = await discover(server, 'issuer', places, http).catch((error: unknown) => {
    const isAbsent = error instanceof Web5Error && error.code === 'invalidRequest';
    if (isAbsent && own.token_endpoint && isSameIdentifier(server, own.credential_issuer))
      return { ...own, issuer: server };
    throw error;
  });
  return validate(serverSchema, document, 'authorizationServerMetadata');
}
