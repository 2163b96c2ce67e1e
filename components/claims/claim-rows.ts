import { type Term, termOf } from '../../lib/credentials/claim-terms.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { t } from '../i18n/t.ts';
import { claimHeading, type Heading, inOneLine, type NamedClaim, type Setting } from './claim-words.ts';

export type ListedClaim = NamedClaim &
  Partial<Pick<ClaimView, 'value' | 'rank' | 'definedBy'>> & {
    /** What a site has said of it. Claims share a row only where that is the same. */
    purpose?: string | undefined;
    retained?: boolean | undefined;
    unprovable?: boolean | undefined;
  };

/** One thing as a person counts them: a value, a list or a place. */
export interface ClaimRow<Claim = ListedClaim> extends Heading {
  claims: [Claim, ...Claim[]];
  /** How many steps of each claim's name the heading stands for. */
  depth: number;
}

const PLACES: (Term | undefined)[] = ['address', 'birthPlace'];

function sharedDepth({ name }: NamedClaim): number {
  const list = name.findIndex((step, place) => place > 0 && typeof step === 'number');
  if (list > 0) return list;
  return name.length > 1 && PLACES.includes(termOf(name.slice(0, -1))) ? name.length - 1 : name.length;
}

export function inRankOrder<Claim extends ListedClaim>(claims: readonly Claim[]): Claim[] {
  return claims.toSorted((one, other) => (one.rank ?? 0) - (other.rank ?? 0));
}

/** Every claim is in exactly one row. */
export function claimRows<Claim extends ListedClaim>(
  claims: readonly Claim[],
  setting: Setting = 'sent',
): ClaimRow<Claim>[] {
  const groups = new Map<unknown, [Claim, ...Claim[]]>();
  for (const [place, claim] of inRankOrder(claims).entries()) {
    const { section, name, purpose, retained, unprovable } = claim;
    const depth = sharedDepth(claim);
    const key =
      depth < name.length ? JSON.stringify([section, name.slice(0, depth), purpose, !retained, !unprovable]) : place;
    if (!groups.get(key)?.push(claim)) groups.set(key, [claim]);
  }
  return [...groups.values()].map((members) => {
    const [first] = members;
    const shared = sharedDepth(first);
    // One part of a place must not pass for the whole of it.
    const depth = members.length === 1 && typeof first.name[shared] === 'string' ? first.name.length : shared;
    return { ...claimHeading(first, setting, 0, depth), claims: members, depth };
  });
}

/** For a sentence that names claims without their values. */
export function claimTitles(claims: readonly ListedClaim[]): string[] {
  return [...new Set(claimRows(claims).map(inOneLine))];
}

/** As `claimTitles`, for `some` of `all`: a list or a place of which they are only a part is not named as a whole. */
export function titlesOfPart(some: readonly ListedClaim[], all: readonly ListedClaim[]): string[] {
  const keyOf = ({ claims: [{ section, name }], depth }: ClaimRow): string =>
    JSON.stringify([section, name.slice(0, depth)]);
  const sizes = new Map(claimRows(all).map((row) => [keyOf(row), row.claims.length]));
  const titles = claimRows(some).map((row) =>
    row.claims.length < (sizes.get(keyOf(row)) ?? 0) ? t('claims.partOf', { name: inOneLine(row) }) : inOneLine(row),
  );
  return [...new Set(titles)];
}

const TELLING: (Term | undefined)[] = [
  ...(['name', 'familyName', 'givenName', 'portrait', 'email', 'phone'] as const),
  ...(['identifier', 'documentNumber', 'personalNumber', 'administrativeNumber'] as const),
];

/** A name deeper down, or beside the subject, is that of a course or a school. A type fits all cards of its kind. */
function tellingPlace({ claims: [{ section, name }], depth }: ClaimRow): number {
  const term = termOf(name.slice(0, depth));
  if (section !== 'credential' && depth === 1 && TELLING.includes(term)) return 0;
  return term === 'type' ? 2 : 1;
}

/** The titles of the rows, with those that single a person out first. */
export function tellingTitles(claims: readonly ListedClaim[]): string[] {
  const rows = claimRows(claims).toSorted((one, other) => tellingPlace(one) - tellingPlace(other));
  return [...new Set(rows.map(({ title }) => title))];
}
