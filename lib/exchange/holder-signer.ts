import type { Credential } from '../credentials/credential.ts';
import { keyUriOf } from '../crypto/key-manager.ts';
import type { Signer } from '../crypto/signatures.ts';
import type { BearerDid } from '../dids/bearer-did.ts';

/** The key of `holder` that an SD-JWT's `cnf` names. */
export async function signerFor(holder: BearerDid, { holderKey }: Credential): Promise<Signer> {
  if (typeof holderKey === 'object') return holder.keyManager.getSigner({ keyUri: await keyUriOf(holderKey) });
  // An issuer may have its own spelling for the one key of a did:jwk or did:key.
  const namesMethod = holderKey?.includes('#') && !/^did:(jwk|key):/.test(holderKey);
  return holder.getSigner({ purpose: 'authentication', methodId: namesMethod ? holderKey : undefined });
}
