import type { Credential } from '../../credentials/credential.ts';
import { namesDid } from '../../credentials/data-model.ts';
import { boundTo } from '../../credentials/holder.ts';
import { isSameKey, type Jwk } from '../../crypto/jwk.ts';
import { curveKeysOf, type DidDocument } from '../../dids/document.ts';
import { parseDidUrl } from '../../dids/syntax.ts';
import type { Identity } from '../identities/stored.ts';

/** `bearer`: it names no DID and no key, so whoever holds it can present it. `foreign`: it is someone else's. */
export type Binding = Identity | 'bearer' | 'foreign';

/** An import holds thousands of credentials against thousands of identities. */
const keysByDocument = new WeakMap<DidDocument, Jwk[]>();

function keysOf({ document }: Identity): Jwk[] {
  const keys = keysByDocument.get(document) ?? curveKeysOf(document);
  keysByDocument.set(document, keys);
  return keys;
}

/** Which of `held` must sign when the credential is presented. */
export function bindingOf(credential: Credential, held: readonly Identity[]): Binding {
  const { subject } = credential;
  // An SD-JWT's `sub` binds nothing, but one that is a stranger's DID is not the person's to keep.
  const holder = boundTo(credential) ?? (namesDid(subject) ? subject : undefined);
  if (holder === undefined) return 'bearer';
  if (typeof holder === 'object') {
    return held.find((identity) => keysOf(identity).some((key) => isSameKey(key, holder))) ?? 'foreign';
  }
  const did = parseDidUrl(holder)?.did;
  return held.find((identity) => identity.did === did) ?? 'foreign';
}
