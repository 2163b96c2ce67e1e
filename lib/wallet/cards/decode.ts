import { Web5Error } from '../../common/errors.ts';
import type { Credential } from '../../credentials/credential.ts';
import { decodeCredential } from '../../formats/table.ts';

/** Lives as long as the vault's cache holds the record, so no longer than the wallet is unlocked. */
const decoded = new WeakMap<object, Credential | undefined>();

/** Undefined for a token that this release cannot decode, although the release that saved it could. */
export function decodeStored(stored: { token: string }): Credential | undefined {
  if (!decoded.has(stored)) {
    try {
      decoded.set(stored, decodeCredential(stored.token));
    } catch (error) {
      if (!(error instanceof Web5Error)) throw error;
      decoded.set(stored, undefined);
    }
  }
  return decoded.get(stored);
}
