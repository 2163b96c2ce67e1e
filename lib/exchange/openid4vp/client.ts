import { malformed, quote } from '../../common/errors.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { checkChain } from '../../credentials/x509/chain.ts';
import { mediaTypeOf, supportedAlgorithm, verifyJwsSignature } from '../../crypto/jws.ts';
import { assertJwtTimes, decodeJwt, type Jwt } from '../../crypto/jwt.ts';
import { resolveDocument } from '../../dids/did-signature.ts';
import { absoluteId, methodsFor, publicKeyOf, SIGNING_RELATIONSHIPS } from '../../dids/document.ts';
import { type Client, canProveItself, impostor } from './client-id.ts';
import { tidied, versionOf } from './drafts.ts';
import { unsupported } from './refusal.ts';
import type { Verifier, Version } from './request.ts';

/** Takes a request object (RFC 9101) apart. Its signature is for `authenticate` to check. */
export function decodeRequestObject(token: string, now: number, version?: Version): Jwt {
  if (token.split('.', 6).length === 5)
    throw unsupported('invalid_request', 'Encrypted request objects are not supported');
  const jwt = decodeJwt(token);
  const typ = mediaTypeOf(jwt.header);
  // The type keeps a signature that was made for another purpose from passing as a request. The drafts had none.
  const needsType = jwt.signature !== '' && (version ?? versionOf(tidied(jwt.claims))) === '1.0';
  if (typ !== 'oauth-authz-req+jwt' && (needsType || typ !== 'jwt')) {
    throw malformed('The request object must have typ "oauth-authz-req+jwt"');
  }
  assertJwtTimes(jwt, now, 'The request');
  return jwt;
}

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

/** A request is read before the trusted certificates are at hand. Of its signers, this gives one that they vouch for. */
export async function judgeVerifier(verifier: Verifier, context: VerificationContext): Promise<Verifier> {
  const judge = async ({ x5c, cosigners: _, ...signer }: Verifier): Promise<Verifier> => {
    const chain = x5c === undefined ? undefined : await checkChain(x5c, context);
    return chain?.trusted ? { ...signer, trust: 'proven', authority: chain.root.name } : signer;
  };
  const [first, others] = await Promise.all([judge(verifier), Promise.all((verifier.cosigners ?? []).map(judge))]);
  return [first, ...others].find(({ authority }) => authority !== undefined) ?? first;
}

/** Checks that the client signed the request object. */
export function authenticate(client: Client, jwt: Jwt | undefined, context: VerificationContext): Promise<Verifier> {
  if (!canProveItself(client)) throw impostor(`No key is known for the client ${quote(client.id)}`);
  if (!jwt) throw impostor(`A request with the prefix ${client.prefix} must be signed`);
  supportedAlgorithm(jwt);
  return client.prefix === 'decentralized_identifier'
    ? authenticateDid(client.identifier, jwt, context)
    : authenticateCertificate(client, jwt, context);
}
