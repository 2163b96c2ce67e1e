import { type Clock, toSeconds } from '../../common/clock.ts';
import { Web5Error } from '../../common/errors.ts';
import { assertBinding, PROOF_LIFETIME_MS } from '../../credentials/challenge.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { invalid } from '../../credentials/errors.ts';
import { verifyHolderSignature } from '../../credentials/holder.ts';
import { isSameKey } from '../../crypto/jwk.ts';
import { mediaTypeOf } from '../../crypto/jws.ts';
import { assertJwtTimes, assertValidAt, decodeJwt, type Jwt, signJwt, timeClaim } from '../../crypto/jwt.ts';
import type { Signer } from '../../crypto/signatures.ts';
import type { Resolver } from '../../dids/resolver.ts';
import { selectDisclosures } from './disclose.ts';
import { digesterFor, joinSdJwt, malformedToken, splitSdJwt } from './serialization.ts';

/** The verifier and the request that a presentation is for. */
export interface Transaction {
  audience: string;
  nonce: string;
}

const WHAT = 'The key-binding JWT';

/** RFC 9901, section 4.3.1: all that comes before the key-binding JWT, the last `~` included. */
function sdHashOf(token: string): string {
  const { issuerJwt, disclosures } = splitSdJwt(token);
  return digesterFor(decodeJwt(issuerJwt).claims)(joinSdJwt(issuerJwt, disclosures));
}

/** Reveals `disclose`, and binds the result to one transaction. A credential with no `cnf` takes no signer. */
export async function presentSdJwt(
  credential: Credential,
  options: Transaction & { disclose: readonly ClaimPath[]; signer?: Signer | undefined; now: Clock },
): Promise<string> {
  const { holderKey } = credential;
  const { signer, audience, nonce, now } = options;
  const token = selectDisclosures(credential, options.disclose);
  if (holderKey === undefined) return token;
  if (!signer || (typeof holderKey !== 'string' && !isSameKey(holderKey, signer.publicKey))) {
    throw new Web5Error('invalidRequest', 'Presenting the credential takes the key in its cnf', { reason: 'wrongKey' });
  }
  assertBinding(audience, nonce);
  const claims = { iat: toSeconds(now()), aud: audience, nonce, sd_hash: sdHashOf(token) };
  // Without the signer's kid, which would name a DID that the credential need not mention.
  const unnamed: Signer = { publicKey: signer.publicKey, sign: (data) => signer.sign(data) };
  return token + (await signJwt(claims, unnamed, { typ: 'kb+jwt' }));
}

export function decodeKeyBinding(presentation: string): Jwt {
  const { keyBindingJwt } = splitSdJwt(presentation);
  if (!keyBindingJwt) throw invalid('notHolderBound', 'The presentation has no key-binding JWT');
  const jwt = decodeJwt(keyBindingJwt);
  if (mediaTypeOf(jwt.header) !== 'kb+jwt') throw malformedToken(`${WHAT} must have typ "kb+jwt"`);
  if (typeof jwt.claims.aud !== 'string') throw malformedToken(`${WHAT} must name one audience`);
  return jwt;
}

/** That the key in `cnf` signed for exactly these disclosures. */
export async function checkKeyBindingSignature(
  presentation: string,
  holderKey: Credential['holderKey'],
  resolver: Resolver,
): Promise<void> {
  const jwt = decodeKeyBinding(presentation);
  if (holderKey === undefined) throw invalid('notHolderBound', 'The credential is bound to no key');
  await verifyHolderSignature(jwt, holderKey, resolver);
  if (jwt.claims.sd_hash !== sdHashOf(presentation))
    throw invalid('badSignature', `${WHAT} was made for other disclosures`);
}

export function checkKeyBindingDates(jwt: Jwt, now: number): void {
  const issuedAt = timeClaim(jwt.claims, 'iat');
  if (issuedAt === undefined) throw malformedToken(`${WHAT} has no iat`);
  assertValidAt({ validFrom: issuedAt, validUntil: issuedAt + PROOF_LIFETIME_MS }, now, WHAT);
  assertJwtTimes(jwt, now, WHAT);
}
