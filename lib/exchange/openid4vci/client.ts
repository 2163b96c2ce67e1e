import { type Clock, toSeconds } from '../../common/clock.ts';
import { generatePrivateKey } from '../../crypto/curves.ts';
import { type PrivateJwk, thumbprint } from '../../crypto/jwk.ts';
import { signJwt } from '../../crypto/jwt.ts';
import type { HttpResponse } from '../../http/guarded-fetch.ts';
import { keyTypeFor } from './configuration.ts';
import type { ServerMetadata } from './metadata.ts';
import { errorOf, type IssuanceContext, post, randomToken, refusal, signerOf, toForm } from './transport.ts';

/** What the wallet calls itself at an authorization server. */
export interface ClientIdentity {
  clientId: string;
  /** A key that is registered there, for `private_key_jwt`. */
  clientKey?: PrivateJwk | undefined;
}

/** What a request to the authorization server says of its sender. */
export interface Client {
  tokenEndpoint: string;
  clientId?: string | undefined;
  assertion?: { key: PrivateJwk; audience: string } | undefined;
  /** Made for this issuance alone. */
  dpopKey?: PrivateJwk | undefined;
}

/** What a server says that its clients must have. The wallet can have a registered key, and neither of the others. */
export type ClientDemand = 'registeredKey' | 'secret' | 'attestation';

export type Fields = Record<string, string | undefined>;

const ASSERTION_SECONDS = 60;

export const takesClientKey = (server: ServerMetadata): boolean =>
  server.token_endpoint_auth_methods_supported?.includes('private_key_jwt') ?? false;

export function clientDemand(
  server: ServerMetadata,
  grant: { type: 'preAuthorized' | 'authorizationCode' },
): ClientDemand | undefined {
  const methods = server.token_endpoint_auth_methods_supported ?? [];
  if (grant.type === 'preAuthorized' && server['pre-authorized_grant_anonymous_access_supported']) return undefined;
  // "public" is the EU reference issuer's word for "none".
  if (methods.length === 0 || methods.includes('none') || methods.includes('public')) return undefined;
  if (takesClientKey(server)) return 'registeredKey';
  return methods.every((method) => method.startsWith('attest_')) ? 'attestation' : 'secret';
}

export function newClient(server: ServerMetadata, { clientId, clientKey }: Partial<ClientIdentity>): Client {
  const keyType = keyTypeFor(server.dpop_signing_alg_values_supported ?? []);
  return {
    tokenEndpoint: server.token_endpoint,
    clientId,
    // The server's identifier and never an endpoint, which one server could name to get an assertion for another.
    assertion: clientKey && { key: clientKey, audience: server.issuer },
    dpopKey: keyType && generatePrivateKey(keyType),
  };
}

/** RFC 7523, section 2.2. */
async function identify({ clientId, assertion }: Client, now: Clock): Promise<Fields> {
  if (!assertion) return { client_id: clientId };
  const iat = toSeconds(now());
  const claims = {
    iss: clientId,
    sub: clientId,
    aud: assertion.audience,
    jti: randomToken(),
    iat,
    exp: iat + ASSERTION_SECONDS,
  };
  return {
    client_id: clientId,
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: await signJwt(claims, signerOf(assertion.key), { kid: await thumbprint(assertion.key) }),
  };
}

export function postAs(client: Client, url: string, fields: Fields, context: IssuanceContext): Promise<HttpResponse> {
  const content = async () => toForm({ ...fields, ...(await identify(client, context.now)) });
  return post({ url, dpopKey: client.dpopKey, content }, context);
}

/** A server judges the client before the grant, so after this refusal the code is still good. */
export function assertClientAccepted(response: HttpResponse, what: string): void {
  const { error, error_description: description } = errorOf(response);
  const isAboutClient =
    error === 'invalid_client' ||
    error === 'unauthorized_client' ||
    (error === 'invalid_request' && typeof description === 'string' && /client[_ ]?id/i.test(description));
  if (isAboutClient) throw refusal(response, what, 'unknownClient');
}
