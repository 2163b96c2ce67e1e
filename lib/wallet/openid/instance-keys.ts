import { generatePrivateKey } from '../../crypto/curves.ts';
import { keyUriOf } from '../../crypto/key-manager.ts';
import type { Signer } from '../../crypto/signatures.ts';
import type { Entitlement } from '../../exchange/openid4vci/session.ts';
import { type Change, put } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { keyManagerOf, keys } from '../keys.ts';

/** A key for each instance that will be asked for. Write them with the record that names them, or a kill strands them. */
export async function newKeysFor({
  binding,
  batchSize = 1,
}: Entitlement): Promise<{ keyUris: string[]; changes: Change[] }> {
  const made = binding ? Array.from({ length: batchSize }, () => generatePrivateKey(binding.keyType)) : [];
  const named = await Promise.all(made.map(async (key) => ({ key, keyUri: await keyUriOf(key) })));
  return {
    keyUris: named.map(({ keyUri }) => keyUri),
    changes: named.map(({ key, keyUri }) => put(keys, keyUri, key)),
  };
}

export function signersFor(records: Records, keyUris: readonly string[]): Promise<Signer[]> {
  return Promise.all(keyUris.map((keyUri) => keyManagerOf(records).getSigner({ keyUri })));
}
