import { privateKeyFromBytes, toX25519PrivateKey } from '../../crypto/curves.ts';
import type { PrivateJwk } from '../../crypto/jwk.ts';
import { didJwkDocument, didJwkOf } from '../../dids/methods/jwk.ts';
import { didKeyDocument, didKeyOf } from '../../dids/methods/key.ts';
import { putIfAbsent } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { deriveKey } from '../../vault/sealing.ts';
import { keyManagerOf } from '../keys.ts';
import { type Identity, identities } from './stored.ts';

/** The methods whose identities come from the recovery phrase, the preferred one first. */
export const DERIVED_METHODS = ['jwk', 'key'] as const;
export type DerivedMethod = (typeof DERIVED_METHODS)[number];

/** The second is only for a site that verifies no Ed25519. */
export const DERIVED_CURVES = ['Ed25519', 'P-256'] as const;

export interface SitePath {
  origin: string;
  method: DerivedMethod;
  counter: number;
  curve?: (typeof DERIVED_CURVES)[number];
}

export interface DerivedIdentity {
  identity: Identity;
  privateKeys: PrivateJwk[];
}

/** A stored format, described in docs/stored-formats.md: a change here would cost people their accounts. */
export function deriveSiteIdentity(seed: Uint8Array, path: SitePath, createdAt: number): DerivedIdentity {
  const { origin, method, counter, curve = 'Ed25519' } = path;
  const series = curve === 'Ed25519' ? method : `${method}-p256`;
  const key = privateKeyFromBytes(curve, deriveKey(seed, `site-identity/${series}/${counter}/${origin}`));
  const document = method === 'jwk' ? didJwkDocument(didJwkOf(key)) : didKeyDocument(didKeyOf(key));
  return {
    identity: { did: document.id, document, createdAt, derivedFor: { origin, counter } },
    privateKeys: method === 'jwk' || curve !== 'Ed25519' ? [key] : [key, toX25519PrivateKey(key)],
  };
}

/** Keys first: no identity is ever stored without them. */
export async function keepDerived(records: Records, { identity, privateKeys }: DerivedIdentity): Promise<Identity> {
  for (const key of privateKeys) await keyManagerOf(records).importKey({ key });
  await records.commit([putIfAbsent(identities, identity.did, identity)]);
  return identity;
}
