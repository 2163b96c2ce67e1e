import { quote } from '../common/errors.ts';
import type { JsonObject } from '../common/json.ts';
import { type Jws, supportedAlgorithm, verifyJwsSignature } from '../crypto/jws.ts';
import { assertJwtTimes, type Jwt } from '../crypto/jwt.ts';
import { verifyDidSignature } from '../dids/did-signature.ts';
import type { CredentialChecks } from './checks.ts';
import type { Credential, IssuerProof, VerificationContext } from './credential.ts';
import { invalid } from './errors.ts';
import { isIssuerUrl, publishedKeys } from './issuer-metadata.ts';
import { type Certificate, parseX5c } from './x509/certificate.ts';
import { checkChain } from './x509/chain.ts';

function certifies({ subject, uris, dnsNames }: Certificate, issuer: string): boolean {
  if (issuer === subject || uris.includes(issuer)) return true;
  return isIssuerUrl(issuer) && dnsNames.includes(new URL(issuer).hostname);
}

/**
 * Whom a signature under this header speaks for. A certificate that is not for the `named` issuer proves only its own
 * subject: otherwise anyone whom a trusted authority has certified could issue in the name of any other.
 */
export function issuerOf(
  named: string | undefined,
  header: JsonObject,
): Pick<Credential, 'issuer' | 'issuerName' | 'claimedIssuer' | 'x5c'> {
  const x5c = named?.startsWith('did:') ? undefined : header.x5c;
  const leaf = x5c === undefined ? undefined : parseX5c(x5c)[0];
  if (named && (!leaf || certifies(leaf, named))) return { issuer: named, x5c };
  if (!leaf?.subject) throw invalid('malformed', 'The credential names no issuer, in iss or in a certificate');
  return { issuer: leaf.subject, issuerName: leaf.name, claimedIssuer: named, x5c };
}

/** The checks that all credentials in a JWT share. */
export function jwtChecks(
  jwt: Jwt,
  { issuer }: Credential,
): Pick<CredentialChecks, 'algorithm' | 'signature' | 'dates'> {
  return {
    algorithm: () => supportedAlgorithm(jwt),
    signature: (context) => verifyIssuerSignature(jwt, issuer, context),
    dates: (now) => assertJwtTimes(jwt, now, 'The credential'),
  };
}

/** Checks that `issuer` signed. A DID speaks only through its document, so an `x5c` beside one is ignored. */
export async function verifyIssuerSignature(
  jws: Jws,
  issuer: string,
  context: VerificationContext,
): Promise<IssuerProof> {
  supportedAlgorithm(jws);
  const { kid, x5c } = jws.header;
  if (issuer.startsWith('did:')) {
    await verifyDidSignature(jws, issuer, 'assertionMethod', context.resolver);
    return { by: 'did' };
  }
  if (x5c !== undefined) {
    const { trusted, leaf, publicKey, root } = await checkChain(x5c, context);
    await verifyJwsSignature(jws, [publicKey]);
    if (!certifies(leaf, issuer))
      throw invalid('wrongKey', `The certificate ${quote(leaf.name)} is not for ${quote(issuer)}`);
    return { by: 'certificate', trusted, certificateName: leaf.name, rootName: root.name };
  }
  const published = await publishedKeys(issuer, context);
  // Some issuers write their own URL in front of the key's name.
  const keyNames = [kid, kid?.slice(kid.indexOf('#') + 1)];
  const keys = published.filter((key) => kid === undefined || key.kid === undefined || keyNames.includes(key.kid));
  if (keys.length === 0) throw invalid('wrongKey', `${quote(issuer)} does not publish the signing key`);
  await verifyJwsSignature(jws, keys);
  return { by: 'metadata' };
}
