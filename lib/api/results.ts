import type { Credential as DecodedCredential } from '../credentials/credential.ts';
import { claimsOf } from '../exchange/presentation-exchange/subject-claims.ts';
import type { Credential } from './types.ts';

/** Only the members that are promised. */
export function toCredential(credential: DecodedCredential): Credential {
  const { format, token, issuer, subject, types, document } = credential;
  return { format, token, issuer, subject, types, claims: claimsOf(credential), document };
}
