import type { ClaimPath } from '../credentials/credential.ts';

// The prompt and the activity log leave out the same claims.

interface NamedClaim {
  section: string;
  name: ClaimPath;
}

const ROUTINE_MEMBERS = new Set<unknown>([
  ...['@context', 'id', 'type', 'issuer', 'issuanceDate', 'expirationDate', 'validFrom', 'validUntil'],
  ...['credentialStatus', 'credentialSchema', 'iss', 'iat', 'nbf', 'exp', 'jti', 'vct', 'vct#integrity', 'status'],
  'expectedUpdate',
]);
const ROUTINE_OF_A_PROOF = new Set<unknown>(['id', 'created', 'expires', 'previousProof']);

/**
 * Whether a claim is plumbing that every credential has, which may sit one step away.
 * Anything else, such as `evidence`, can be about the person wherever the issuer put it.
 */
export function isRoutine({ section, name }: NamedClaim): boolean {
  if (section === 'credential' && name[0] === 'proof') return ROUTINE_OF_A_PROOF.has(name[1]);
  return section === 'identifier' || (section === 'credential' && ROUTINE_MEMBERS.has(name[0]));
}

export function routineLast<Claim extends NamedClaim>(claims: readonly Claim[]): Claim[] {
  return claims.toSorted((one, other) => Number(isRoutine(one)) - Number(isRoutine(other)));
}
