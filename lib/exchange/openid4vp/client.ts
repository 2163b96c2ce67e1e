import { quote, type Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { checkChain } from '../../credentials/x509/chain.ts';
import { mediaTypeOf, supportedAlgorithm, verifyJwsSignature } from '../../crypto/jws.ts';
import { assertJwtTimes, decodeJwt, type Jwt } from '../../crypto/jwt.ts';
import { resolveDocument } from '../../dids/did-signature.ts';
import { absoluteId, methodsFor, publicKeyOf, SIGNING_RELATIONSHIPS } from '../../dids/document.ts';
import { invalid, unsupported } from './refusal.ts';
import type { Verifier } from './request.ts';

export const CLIENT_ID_PREFIXES = ['redirect_uri', 'decentralized_identifier', 'x509_san_dns', 'x509_hash'] as const;

/** Who a request says that it is from (OpenID4VP 1.0, section 5.9). */
export interface Client {
  /** `client_id` as it was written, which is the audience. */
  id: string;
  prefix: (typeof CLIENT_ID_PREFIXES)[number];
  identifier: string;
}

/** The earlier drafts name the prefix in `client_id_scheme`, and let a DID stand alone. */
function splitClientId(id: string, scheme: unknown): [unknown, string] {
  if (id.startsWith('did:') && (scheme ?? 'did') === 'did') return ['decentralized_identifier', id];
  const colon = id.indexOf(':');
  const prefix = colon < 0 ? 'pre-registered' : id.slice(0, colon);
  return (scheme ?? prefix) === prefix ? [prefix, id.slice(colon + 1)] : [scheme, id];
}

export function readClient(parameters: JsonObject): Client {
  const id = validate(nonEmptyString, parameters.client_id, 'client_id');
  const [written, identifier] = splitClientId(id, parameters.client_id_scheme);
  const prefix = CLIENT_ID_PREFIXES.find((known) => known === written);
  if (!prefix) throw unsupported(`The client id prefix ${quote(written)} is not supported`);
  return { id, prefix, identifier };
}

/** Takes a request object (RFC 9101) apart. Its signature is for `authenticate` to check. */
export function decodeRequestObject(token: string, now: number): Jwt {
  if (token.split('.', 6).length === 5) throw unsupported('Encrypted request objects are not supported');
  const jwt = decodeJwt(token);
  const typ = mediaTypeOf(jwt.header);
  // The drafts that had `client_id_scheme` did not ask for a type yet.
  const isUntypedDraft = typ === 'jwt' && typeof jwt.claims.client_id_scheme === 'string';
  if (typ !== 'oauth-authz-req+jwt' && !isUntypedDraft) {
    throw invalid('The request object must have typ "oauth-authz-req+jwt"');
  }
  assertJwtTimes(jwt, now, 'The request');
  return jwt;
}

const impostor = (message: string): Web5Error => invalid(message, 'wrongClient');

/** Section 5.9.3 takes any verification method, whatever its relationship. */
async function authenticateDid(did: string, jwt: Jwt, { resolver }: VerificationContext): Promise<Verifier> {
  const kid = validate(nonEmptyString, jwt.header.kid, "The request's kid");
  const document = await resolveDocument(did, resolver);
  const embedded = SIGNING_RELATIONSHIPS.flatMap((relationship) => methodsFor(document, relationship));
  const method = [...(document.verificationMethod ?? []), ...embedded].find(
    ({ id }) => absoluteId(id, document) === absoluteId(kid, document),
  );
  if (!method) throw impostor(`The key ${quote(kid)} does not belong to ${quote(did)}`);
  await verifyJwsSignature(jwt, [publicKeyOf(method)]);
  return { trust: 'proven', kind: 'did', name: did };
}

async function authenticateCertificate(client: Client, jwt: Jwt, context: VerificationContext): Promise<Verifier> {
  const { trusted, leaf, root, publicKey } = await checkChain(jwt.header.x5c, context);
  await verifyJwsSignature(jwt, [publicKey]);
  const host = client.prefix === 'x509_san_dns' ? client.identifier.toLowerCase() : undefined;
  if (host === undefined ? leaf.hash !== client.identifier : !leaf.dnsNames.includes(host)) {
    throw impostor(`The request's certificate is not that of ${quote(client.id)}`);
  }
  const name = host ?? leaf.dnsNames[0] ?? leaf.name;
  return trusted
    ? { trust: 'proven', kind: 'certificate', name, authority: root.name }
    : { trust: 'notOnList', kind: 'certificate', name, x5c: jwt.header.x5c };
}

/** A request may be read before the trusted certificates are at hand. This fetches nothing. */
export async function judgeVerifier({ x5c, ...verifier }: Verifier, context: VerificationContext): Promise<Verifier> {
  const chain = x5c === undefined ? undefined : await checkChain(x5c, context);
  return chain?.trusted ? { ...verifier, trust: 'proven', authority: chain.root.name } : verifier;
}

/** Checks that the client signed the request object. */
export function authenticate(client: Client, jwt: Jwt | undefined, context: VerificationContext): Promise<Verifier> {
  if (client.prefix === 'redirect_uri') throw impostor('A request with the prefix redirect_uri cannot be signed');
  if (!jwt) throw impostor(`A request with the prefix ${client.prefix} must be signed`);
  supportedAlgorithm(jwt);
  return client.prefix === 'decentralized_identifier'
    ? authenticateDid(client.identifier, jwt, context)
    : authenticateCertificate(client, jwt, context);
}

/** A presentation names the client as its audience, so it must not go to an address that is someone else's. */
export function assertMayReceive({ id, prefix, identifier }: Client, responseUri: string): void {
  const isElsewhere =
    (prefix === 'redirect_uri' && identifier !== responseUri) ||
    (prefix === 'x509_san_dns' && identifier.toLowerCase() !== new URL(responseUri).hostname);
  if (isElsewhere) throw impostor(`The answer for ${quote(id)} may not go to ${quote(responseUri)}`);
}
