import { type Term, termOf } from '../../lib/credentials/claim-terms.ts';
import type { ListedClaim } from './claim-rows.ts';
import { claimText } from './value-words.ts';

const NUMBER_FIRST = ['AU', 'CA', 'FR', 'GB', 'IE', 'LU', 'NZ', 'US'];
const TOWN_FIRST = ['AU', 'CA', 'GB', 'IE', 'NZ', 'US'];
const LONGEST_PART = 100;

function layoutIn(country: string): Term[][] {
  const street: Term[] = NUMBER_FIRST.includes(country) ? ['houseNumber', 'street'] : ['street', 'houseNumber'];
  const town: Term[][] = TOWN_FIRST.includes(country)
    ? [['locality'], ['region', 'postalCode']]
    : [['postalCode', 'locality'], ['region']];
  return [street, ...town, ['country']];
}

/** The parts of a place as on an envelope, and those that have no place there. The issuer's labels are kept. */
export function postalAddress<Claim extends ListedClaim>(claims: readonly Claim[]): { lines: string[]; rest: Claim[] } {
  const find = (term: Term): Claim | undefined =>
    claims.find(
      ({ name, value, labels }) =>
        termOf(name) === term &&
        !labels?.[name.length - 1] &&
        typeof value === 'string' &&
        value.length <= LONGEST_PART,
    );
  const placed = layoutIn(String(find('country')?.value))
    .map((line) => line.flatMap((term) => find(term) ?? []))
    .filter((line) => line.length > 0);
  return {
    lines: placed.map((line) => line.map(claimText).join(' ')),
    rest: claims.filter((claim) => !placed.some((line) => line.includes(claim))),
  };
}
