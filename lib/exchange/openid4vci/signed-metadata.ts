import { Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { validate } from '../../common/validate.ts';
import { parseX5c } from '../../credentials/x509/certificate.ts';
import { certifiedKey } from '../../credentials/x509/signature.ts';
import { type Jwk, publicJwkSchema } from '../../crypto/jwk.ts';
import { type JwsHeader, supportedAlgorithm, verifyJwsSignature } from '../../crypto/jws.ts';
import { decodeJwt } from '../../crypto/jwt.ts';
import { keysOfDid } from './key-proof.ts';
import { isSameIdentifier } from './lenient.ts';

async function keysIn({ x5c, jwk, kid = '' }: JwsHeader): Promise<Jwk[]> {
  if (x5c) return [await certifiedKey(parseX5c(x5c)[0])];
  return jwk ? [validate(publicJwkSchema, jwk, 'jwk')] : keysOfDid(kid);
}

/**
 * OpenID4VCI 1.0, section 12.2.3. The wallet belongs to no trust framework, so the metadata is believed for the host
 * that served it, as unsigned metadata is, and its signer is never shown. The signature is checked where the header
 * holds the key. Undefined where it is unsound or about another issuer.
 */
export async function readSignedMetadata(token: string, identifier: string): Promise<JsonObject | undefined> {
  try {
    const jwt = decodeJwt(token);
    supportedAlgorithm(jwt);
    const keys = await keysIn(jwt.header);
    if (keys.length > 0) await verifyJwsSignature(jwt, keys);
    const { sub } = jwt.claims;
    if (typeof sub !== 'string' || !isSameIdentifier(sub, identifier)) return undefined;
    return { credential_issuer: sub, ...jwt.claims };
  } catch (error) {
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}
