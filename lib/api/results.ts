import type { Credential as DecodedCredential } from '../credentials/credential.ts';
import { claimsOf } from '../exchange/presentation-exchange/subject-claims.ts';
import { formatOf } from '../formats/table.ts';
import type { Credential } from './types.ts';

/** Only the members that are promised. */
export function toCredential(credential: DecodedCredential): Credential {
  const { token, issuer, subject, types, document } = credential;
  return { format: formatOf(credential).name, token, issuer, subject, types, claims: claimsOf(credential), document };
}
