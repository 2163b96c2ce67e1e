import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Reason } from '../../common/reasons.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { generatePrivateKey } from '../../crypto/curves.ts';
import { assertClientAccepted, type Client, type ClientIdentity, type Fields, newClient, postAs } from './client.ts';
import { type OfferedCredential, withBinding } from './configuration.ts';
import type { Issuance } from './issuance.ts';
import { hint, usable, withoutBlanks } from './lenient.ts';
import { PRE_AUTHORIZED_GRANT } from './offer.ts';
import { errorOf, type IssuanceContext, readJson, refusal } from './transport.ts';

/** One credential that may be asked for. The issuer may grant several of one configuration, each with an identifier. */
export interface Entitlement extends OfferedCredential {
  identifier?: string | undefined;
}

interface Access {
  client: Client;
  accessToken: string;
  boundByDpop: boolean;
  refreshToken?: string | undefined;
  /** For the next key proof, from an issuer that has no nonce endpoint. */
  nonce?: string | undefined;
}

/** The right to collect credentials. Plain JSON, and all of it is a secret. */
export interface Session extends Pick<Issuance, 'issuer' | 'endpoints' | 'encryption'>, Access {
  /** The client id, where the person signed in. */
  signedInAs?: string | undefined;
  entitlements: Entitlement[];
  /** What came with the access token, where that is not the first. */
  regranted?: Details | undefined;
}

const detailSchema = v.object({
  type: v.string(),
  credential_configuration_id: v.string(),
  credential_identifiers: usable(nonEmptyString),
});

/** RFC 6749, section 5.1, and OpenID4VCI 1.0, section 6.2. The code is spent by now, so little may fail here. */
const tokenSchema = v.object({
  access_token: v.pipe(v.string(), v.regex(/^[!-~]+$/, 'must be printable ASCII')),
  token_type: hint(v.pipe(v.string(), v.toLowerCase())),
  refresh_token: hint(v.string()),
  c_nonce: hint(v.string()),
  authorization_details: v.optional(usable(detailSchema), []),
});

type Details = v.InferOutput<typeof detailSchema>[];

/** The standard's name for it is `invalid_grant`, and issuers have coined others. */
function blamesTransactionCode({ error, error_description: description }: JsonObject): boolean {
  const namesIt = (text: unknown): boolean =>
    typeof text === 'string' && /(tx|transaction)[_ -]?code|(\b|_)(pin|otp)(\b|_)/i.test(text);
  return namesIt(error) || namesIt(description);
}

/** `invalid_grant` does not say what was wrong with the grant, so the caller gives the likeliest reason. */
async function requestAccess(
  client: Client,
  fields: Fields,
  invalidGrantReason: Reason,
  context: IssuanceContext,
): Promise<{ access: Access; details: Details }> {
  const what = 'The token request';
  const response = await postAs(client, client.tokenEndpoint, fields, context);
  const refused = errorOf(response);
  if (refused.error === 'invalid_dpop_proof' && !client.dpopKey) {
    // The server requires DPoP, and its metadata did not say so.
    return requestAccess({ ...client, dpopKey: generatePrivateKey('P-256') }, fields, invalidGrantReason, context);
  }
  const isWrongCode = invalidGrantReason === 'wrongTransactionCode' && blamesTransactionCode(refused);
  if (refused.error === 'invalid_grant' || isWrongCode) throw refusal(response, what, invalidGrantReason);
  assertClientAccepted(response, what);
  const answer = validate(tokenSchema, withoutBlanks(readJson(response, what)), 'tokenResponse');
  const { access_token: accessToken, refresh_token: refreshToken, c_nonce: nonce } = answer;
  return {
    access: { client, accessToken, boundByDpop: answer.token_type === 'dpop', refreshToken, nonce },
    details: answer.authorization_details,
  };
}

/** Only what the person agreed to, whatever else the server grants. */
function entitlementsOf(wanted: OfferedCredential[], details: Details): Entitlement[] {
  const entitlements = wanted.flatMap((offered) => {
    const identifiers = details
      .filter(
        ({ type, credential_configuration_id: id }) => type === 'openid_credential' && id === offered.configurationId,
      )
      .flatMap(({ credential_identifiers: granted }) => granted);
    return identifiers.length > 0
      ? [...new Set(identifiers)].map((identifier) => ({ ...offered, identifier }))
      : offered;
  });
  if (entitlements.length <= LIMITS.credentialsPerCall) return entitlements;
  throw new Web5Error('tooLarge', `The issuer grants more than ${LIMITS.credentialsPerCall} credentials`);
}

export async function openSession(
  { issuer, endpoints, encryption, credentials, sharedServer }: Issuance,
  grant: { client: Client; fields: Fields; invalidGrantReason: Reason },
  context: IssuanceContext,
): Promise<Session> {
  const { client, fields, invalidGrantReason } = grant;
  const resource = sharedServer ? issuer : undefined;
  const { access, details } = await requestAccess(client, { ...fields, resource }, invalidGrantReason, context);
  // In the drafts, a nonce with the token asks for a key proof, whatever the metadata left out.
  const wanted = access.nonce && !endpoints.nonce ? credentials.map(withBinding) : credentials;
  return { issuer, endpoints, encryption, ...access, entitlements: entitlementsOf(wanted, details) };
}

/**
 * Spends the offer's code. After the reason `wrongTransactionCode` the same `issuance` may be tried again.
 * A client that is not `registered` is named only to a server that does not say that it takes anonymous requests.
 */
export async function redeemOffer(
  issuance: Issuance,
  options: ClientIdentity & { registered?: boolean; transactionCode?: string | undefined },
  context: IssuanceContext,
): Promise<Session> {
  const { grant, server, issuer } = issuance;
  if (grant.type !== 'preAuthorized')
    throw new Web5Error('invalidRequest', `The offer of ${quote(issuer)} needs a sign-in`);
  const prompt = grant.transactionCode;
  const typed = prompt && options.transactionCode?.trim();
  // Issuers allow few attempts, so none is spent on a code that cannot be right.
  if (prompt && (!typed || typed.length !== (prompt.length ?? typed.length))) {
    const message = `The offer needs its transaction code${prompt.length ? ` of ${prompt.length} characters` : ''}`;
    throw new Web5Error('invalidRequest', message, { reason: 'wrongTransactionCode' });
  }
  const { code, codeParameter = 'tx_code' } = grant;
  const fields = { grant_type: PRE_AUTHORIZED_GRANT, 'pre-authorized_code': code, [codeParameter]: typed };
  const invalidGrantReason = prompt ? 'wrongTransactionCode' : 'offerExpired';
  const redeemAs = (identity: Partial<ClientIdentity>): Promise<Session> =>
    openSession(issuance, { client: newClient(server, identity), fields, invalidGrantReason }, context);
  if (options.registered) return redeemAs(options);
  if (server['pre-authorized_grant_anonymous_access_supported']) return redeemAs({});
  return redeemAs(options).catch((error: unknown) => {
    // Some servers take anonymous requests alone, and do not say so.
    if (error instanceof Web5Error && error.reason === 'unknownClient') return redeemAs({});
    throw error;
  });
}

/** The cure for `accessExpired`. Save the result before using it: the old refresh token may be spent. */
export async function refreshSession(session: Session, context: IssuanceContext): Promise<Session> {
  const { client, refreshToken } = session;
  if (!refreshToken) {
    throw new Web5Error('invalidRequest', 'The time to collect the credential has run out', { reason: 'offerExpired' });
  }
  const fields = { grant_type: 'refresh_token', refresh_token: refreshToken };
  const { access, details } = await requestAccess(client, fields, 'offerExpired', context);
  return { ...session, ...access, regranted: details, refreshToken: access.refreshToken ?? refreshToken };
}

/** An identifier may hold for one access token only. Of several new ones, nothing says which is meant. */
export function asGrantedNow(entitlement: Entitlement, { regranted = [] }: Session): Entitlement {
  const [granted, another] = entitlementsOf([entitlement], regranted);
  return granted && !another ? granted : entitlement;
}
