import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { unlessRefused } from '../../credentials/errors.ts';
import { privateKeyFromBytes } from '../../crypto/curves.ts';
import type { PrivateJwk } from '../../crypto/jwk.ts';
import { fromBase58, fromMultibase } from '../../crypto/multikey.ts';

// The Learner Credential Wallet exports each profile as a Universal Wallet 2020: credentials and keys in one list.

export interface ExportedKey {
  key: PrivateJwk;
  /** The name of its profile. */
  label: string | undefined;
}

const KEY_BYTES = 32;
const MULTICODEC_BYTES = 2;
const MAX_KEYS = 100;

const isOfType = (value: unknown, type: string): boolean => isJsonObject(value) && asList(value.type).includes(type);

/** The seed comes first, and its public key may follow. */
function secretOf(entry: JsonObject): Uint8Array | undefined {
  const { privateKeyMultibase, privateKeyBase58 } = entry;
  if (isOfType(entry, 'Ed25519VerificationKey2020') && typeof privateKeyMultibase === 'string') {
    return fromMultibase(privateKeyMultibase, 'The key').subarray(MULTICODEC_BYTES);
  }
  const isOlder = isOfType(entry, 'Ed25519VerificationKey2018') && typeof privateKeyBase58 === 'string';
  return isOlder ? fromBase58(privateKeyBase58, 'The key') : undefined;
}

/** A key that is damaged is passed over: its credentials are then kept as another wallet's. */
export function keysIn(values: unknown[]): ExportedKey[] {
  const profiles = values.flat().filter(isJsonObject);
  const entries = profiles.flatMap((profile) => {
    const contents = isOfType(profile, 'UniversalWallet2020') ? asList(profile.contents).filter(isJsonObject) : [];
    const { data } = contents.find((entry) => isOfType(entry, 'ProfileMetadata')) ?? {};
    const label = isJsonObject(data) && typeof data.profileName === 'string' ? data.profileName : undefined;
    return contents
      .filter((entry) => entry.privateKeyMultibase ?? entry.privateKeyBase58)
      .map((entry) => ({ entry, label }));
  });
  return entries.slice(0, 2 * MAX_KEYS).flatMap(({ entry, label }) => {
    const key = unlessRefused(() => {
      const secret = secretOf(entry);
      return secret && privateKeyFromBytes('Ed25519', secret.slice(0, KEY_BYTES));
    });
    return key ? [{ key, label }] : [];
  });
}

/** The specification's encrypted wallet, or the bare JWE under a password that some versions of the app wrote. */
export function isLockedExport(value: unknown): boolean {
  if (!isJsonObject(value)) return false;
  if (isOfType(value, 'EncryptedWallet') || (isOfType(value, 'UniversalWallet2020') && value.status === 'LOCKED'))
    return true;
  const [recipient] = asList(value.recipients);
  return (
    isJsonObject(recipient) &&
    isJsonObject(recipient.header) &&
    /^"PBES2/.test(JSON.stringify(recipient.header.alg ?? null))
  );
}
