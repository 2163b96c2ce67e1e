import { Web5Error } from '../../common/errors.ts';
import type { Credential } from '../../credentials/credential.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import { keyUriOf } from '../../crypto/key-manager.ts';
import { BearerDid } from '../../dids/bearer-did.ts';
import { curveKeysOf, type DidDocument } from '../../dids/document.ts';
import { didJwkDocument, didJwkOf } from '../../dids/methods/jwk.ts';
import { didKeyDocument } from '../../dids/methods/key.ts';
import { parseDidUrl } from '../../dids/syntax.ts';
import type { Records } from '../../vault/records.ts';
import { isOfMethod, methodOf } from '../identities/stored.ts';
import { keyManagerOf } from '../keys.ts';

// A key that was made for one instance is no identity. Where a format wants a DID, one that spells the key out serves.

export interface OwnKey {
  holder: string;
  keyUri: string;
}

export function documentOf(did: string): DidDocument {
  return methodOf(did) === 'key' ? didKeyDocument(did) : didJwkDocument(did);
}

/** Undefined where `named` is no key, and no DID or DID URL that spells one out. */
export async function spelledKey(named: Jwk | string): Promise<OwnKey | undefined> {
  try {
    const holder = typeof named === 'object' ? didJwkOf(named) : (parseDidUrl(named)?.did ?? '');
    const [key] = isOfMethod(holder, ['jwk', 'key']) ? curveKeysOf(documentOf(holder)) : [];
    return key && { holder, keyUri: await keyUriOf(key) };
  } catch (error) {
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}

/** The key that a credential names, and the DID as its issuer wrote it: a did:jwk can be spelled in many ways. */
export function keyNamedBy({ holderKey, subject }: Credential): Promise<OwnKey | undefined> {
  return spelledKey(holderKey ?? subject ?? '');
}

/** Signs for an instance that has a key of its own. */
export function ownKeyBearer(records: Records, holder: string): BearerDid {
  return new BearerDid({ uri: holder, document: documentOf(holder), keyManager: keyManagerOf(records) });
}
