import { toSeconds } from '../../common/clock.ts';
import { Web5Error } from '../../common/errors.ts';
import type { Credential } from '../../credentials/credential.ts';
import { invalid } from '../../credentials/errors.ts';
import { boundTo } from '../../credentials/holder.ts';
import { isSameKey, type Jwk, toPublicJwk } from '../../crypto/jwk.ts';
import { signJwt } from '../../crypto/jwt.ts';
import { toMultikey } from '../../crypto/multikey.ts';
import type { Signer } from '../../crypto/signatures.ts';
import { methodsFor, publicKeyOf } from '../../dids/document.ts';
import { didJwkDocument, didJwkOf } from '../../dids/methods/jwk.ts';
import { didKeyDocument, didKeyOf } from '../../dids/methods/key.ts';
import { parseDidUrl } from '../../dids/syntax.ts';
import type { KeyBinding } from './configuration.ts';

const HEADERS: Record<KeyBinding['method'], (key: Jwk) => { jwk: Jwk } | { kid: string }> = {
  jwk: (key) => ({ jwk: toPublicJwk(key) }),
  'did:jwk': (key) => ({ kid: `${didJwkOf(key)}#0` }),
  'did:key': (key) => ({ kid: `${didKeyOf(key)}#${toMultikey(key)}` }),
};

/** OpenID4VCI 1.0, appendix F.1. `clientId` is left out after a pre-authorized code, whose client the issuer may not know. */
export function signKeyProof(
  { method, keyType }: KeyBinding,
  signer: Signer | undefined,
  {
    issuer,
    clientId,
    nonce,
    now,
  }: { issuer: string; clientId: string | undefined; nonce: string | undefined; now: number },
): Promise<string> {
  if (signer?.publicKey.crv !== keyType) {
    throw new Web5Error('invalidRequest', `The credential must be bound to a ${keyType} key`, { reason: 'wrongKey' });
  }
  const { publicKey } = signer;
  const header = { typ: 'openid4vci-proof+jwt', ...HEADERS[method](publicKey) };
  // Without the signer's own kid: the header names the key in exactly one way.
  return signJwt(
    { iss: clientId, aud: issuer, iat: toSeconds(now), nonce },
    { publicKey, sign: (data) => signer.sign(data) },
    header,
  );
}

/** For the DIDs that hold their own key. Any other has none here. */
export function keysOfDid(didUrl: string): Jwk[] {
  const { did = '', method } = parseDidUrl(didUrl) ?? {};
  if (method !== 'jwk' && method !== 'key') return [];
  return methodsFor(method === 'jwk' ? didJwkDocument(did) : didKeyDocument(did), 'authentication').map(publicKeyOf);
}

/** Which of the proved keys it is bound to, if any. One that is bound to another key could never be presented. */
export function boundKeyOf(credential: Credential, proved: readonly Jwk[]): Jwk | undefined {
  const holder = boundTo(credential);
  if (holder === undefined) return undefined;
  const named = typeof holder === 'string' ? keysOfDid(holder) : [holder];
  const key = proved.find((one) => named.some((candidate) => isSameKey(candidate, one)));
  if (key) return key;
  throw invalid('wrongKey', 'The issuer bound the credential to something other than the key that it was given');
}
