/** Why a credential of a wanted type is no candidate. It is for the person alone. */
export interface Mismatch {
  reason: 'claimMissing' | 'formatNotAccepted' | 'otherEdition' | 'otherIssuer' | 'statusNotAccepted' | 'wrongValue';
  /** The claims that are missing or have another value, named as in `wanted`. */
  claims?: string[];
}

/** A claim that a credential does not supply. */
export interface Unmet {
  steps: readonly unknown[];
  /** The credential has it, but with a value that is not accepted. */
  present: boolean;
}

/** The last name in a path. A number means nothing without the name before it, as in `age_equal_or_over.18`. */
export function claimNameIn(steps: readonly unknown[]): string[] {
  const names = steps.filter((step) => typeof step === 'string');
  if (names.length === 0) return [];
  return [names.slice(/^\d+$/.test(names.at(-1) ?? '') ? -2 : -1).join('_')];
}

const isIssuer = ({ steps }: Unmet): boolean =>
  steps.slice(0, steps[0] === 'vc' ? 2 : 1).some((step) => step === 'iss' || step === 'issuer');

/** The gravest cause comes first: no claim would help a credential of another issuer. */
export function mismatchOf(unmet: Unmet[]): Mismatch | undefined {
  if (unmet.some((claim) => claim.present && isIssuer(claim))) return { reason: 'otherIssuer' };
  const wrong = unmet.filter(({ present }) => present);
  const claims = [...new Set((wrong.length > 0 ? wrong : unmet).flatMap(({ steps }) => claimNameIn(steps)))];
  return claims.length > 0 ? { reason: wrong.length > 0 ? 'wrongValue' : 'claimMissing', claims } : undefined;
}
