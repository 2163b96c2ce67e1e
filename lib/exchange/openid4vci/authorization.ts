import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { thumbprint } from '../../crypto/jwk.ts';
import { assertAllowedUrl, isLoopback } from '../../http/url-policy.ts';
import { assertClientAccepted, type Client, type ClientIdentity, type Fields, newClient, postAs } from './client.ts';
import type { Issuance } from './issuance.ts';
import { isSameIdentifier } from './lenient.ts';
import type { ServerMetadata } from './metadata.ts';
import { openSession, type Session } from './session.ts';
import { describeError, hashToken, type IssuanceContext, randomToken, readJson, toForm } from './transport.ts';

/** A sign-in at the issuer that is under way. Plain JSON; all but `url` is a secret. */
export interface PendingAuthorization {
  /** Where the person signs in. */
  url: string;
  issuance: Issuance;
  client: Client;
  redirectUri: string;
  state: string;
  codeVerifier: string;
}

const pushedSchema = v.object({ request_uri: nonEmptyString });

/** By scope where every configuration has one, since more servers know scopes (OpenID4VCI 1.0, section 5.1). */
function describeWanted({ credentials, issuer, sharedServer }: Issuance): Fields {
  if (credentials.every(({ scope }) => scope)) {
    const scopes = new Set(credentials.map(({ scope }) => scope));
    return { scope: [...scopes].join(' '), resource: sharedServer ? issuer : undefined };
  }
  const details = credentials.map(({ configurationId }) => ({
    type: 'openid_credential',
    credential_configuration_id: configurationId,
    ...(sharedServer && { locations: [issuer] }),
  }));
  return { authorization_details: JSON.stringify(details) };
}

/** Begins the authorization code flow, with PKCE, and with a pushed request wherever the server takes one. */
export async function startAuthorization(
  issuance: Issuance,
  { redirectUri, ...identity }: ClientIdentity & { redirectUri: string },
  context: IssuanceContext,
): Promise<PendingAuthorization> {
  const { grant, server, issuer } = issuance;
  if (grant.type !== 'authorizationCode' || !server.authorization_endpoint) {
    throw new Web5Error('invalidRequest', `The offer of ${quote(issuer)} needs no sign-in`);
  }
  // The browser opens this address, so `Http` never gets to judge it.
  const url = assertAllowedUrl(server.authorization_endpoint, { allowLoopback: isLoopback(new URL(server.issuer)) });
  const client = newClient(server, identity);
  const { clientId } = identity;
  const [state, codeVerifier] = [randomToken(), randomToken()];
  let request: Fields = {
    response_type: 'code',
    client_id: clientId,
    redirect_uri: redirectUri,
    state,
    code_challenge: hashToken(codeVerifier),
    code_challenge_method: 'S256',
    issuer_state: grant.issuerState,
    dpop_jkt: client.dpopKey && (await thumbprint(client.dpopKey)),
    ...describeWanted(issuance),
  };
  const pushTo = server.pushed_authorization_request_endpoint;
  if (pushTo) {
    const what = 'The authorization request';
    const response = await postAs(client, pushTo, request, context);
    assertClientAccepted(response, what);
    const pushed = validate(pushedSchema, readJson(response, what), 'pushedResponse');
    request = { client_id: clientId, request_uri: pushed.request_uri };
  }
  for (const [name, value] of new URLSearchParams(toForm(request).body)) url.searchParams.set(name, value);
  return { url: url.href, issuance, client, redirectUri, state, codeVerifier };
}

/** Whether the browser, on reaching `url`, has come back from this very sign-in. */
export function isAuthorizationResponse({ redirectUri, state }: PendingAuthorization, url: string): boolean {
  if (!URL.canParse(url)) return false;
  const [reached, expected] = [new URL(url), new URL(redirectUri)];
  const samePlace = (['protocol', 'host', 'pathname'] as const).every((part) => reached[part] === expected[part]);
  return samePlace && reached.searchParams.getAll('state').join() === state;
}

/** A false server may name another's sign-in beside its own token endpoint (RFC 9700, section 4.4). */
function mustNameItself(server: ServerMetadata): boolean {
  const { issuer, token_endpoint, authorization_endpoint = issuer } = server;
  const { origin } = new URL(authorization_endpoint);
  const isElsewhere = [issuer, token_endpoint].every((own) => new URL(own).origin !== origin);
  return isElsewhere || server.authorization_response_iss_parameter_supported === true;
}

/** Takes the address to which the issuer sent the browser back, and spends the code in it. */
export async function finishAuthorization(
  pending: PendingAuthorization,
  url: string,
  context: IssuanceContext,
): Promise<Session> {
  const { issuance, client, redirectUri, codeVerifier } = pending;
  const { issuer } = issuance.server;
  if (!isAuthorizationResponse(pending, url)) {
    throw new Web5Error('invalidRequest', 'The answer belongs to another sign-in', { reason: 'wrongState' });
  }
  const { searchParams } = new URL(url);
  // RFC 9207, section 2.4: a code from another server must not reach this one's token endpoint.
  const named = searchParams.getAll('iss');
  if (named.length > 0 ? named.some((name) => !isSameIdentifier(name, issuer)) : mustNameItself(issuance.server)) {
    throw new Web5Error('invalidRequest', `The answer does not come from ${quote(issuer)}`, { reason: 'wrongIssuer' });
  }
  const answer = Object.fromEntries(searchParams);
  if (answer.error !== undefined || !answer.code) {
    const code = answer.error === 'access_denied' ? 'denied' : 'invalidRequest';
    throw new Web5Error(code, `The sign-in gave no code${describeError(answer)}`, { reason: 'issuerRefused' });
  }
  const fields = {
    grant_type: 'authorization_code',
    code: answer.code,
    redirect_uri: redirectUri,
    code_verifier: codeVerifier,
  };
  const session = await openSession(issuance, { client, fields, invalidGrantReason: 'offerExpired' }, context);
  return { ...session, signedInAs: client.clientId };
}
