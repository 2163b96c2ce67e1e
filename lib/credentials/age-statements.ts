import type { ClaimPath } from './credential.ts';

// ISO 18013-5, section 7.2.5. It knows no format, so that the prompt can judge a choice as it is made.

const MAX_STATEMENTS = 2;
const EXACT_AGES: unknown[] = ['birth_date', 'birthdate', 'age_in_years', 'age_birth_year'];

export function ageIn(identifier: unknown): number | undefined {
  const digits = typeof identifier === 'string' ? /^age_over_(\d\d)$/.exec(identifier)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

export const tellsAge = (identifier: unknown): boolean =>
  ageIn(identifier) !== undefined || EXACT_AGES.includes(identifier);

/** Three statements would close in on the person's age. That keeps nothing back where the age itself is sent too. */
export function areTooManyAges(sent: readonly ClaimPath[]): boolean {
  const identifiers = sent.map((path) => path.at(-1));
  return new Set(identifiers).size > MAX_STATEMENTS && !identifiers.some((one) => EXACT_AGES.includes(one));
}
