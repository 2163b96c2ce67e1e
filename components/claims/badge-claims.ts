import { type Term, termOf } from '../../lib/credentials/claim-terms.ts';
import { t } from '../i18n/t.ts';
import { claimTitles, type ListedClaim } from './claim-rows.ts';

// Open Badges says a few things of the person, and many of what they achieved.

/** Each object within a badge has a type and an identifier, which tell a person nothing. */
const PLUMBING: (Term | undefined)[] = ['type', 'identifier', 'caption'];
/** The credential repeats these of its achievement. */
const REPEATED: unknown[] = ['name', 'description', 'image'];

const termIn = ({ name }: ListedClaim): Term | undefined => termOf(name.filter((step) => typeof step === 'string'));

const titleAmong = (claims: readonly ListedClaim[]): ListedClaim | undefined =>
  claims.find(({ section, name }) => section !== 'credential' && name.length === 2 && termOf(name) === 'achievement');

export function badgePlumbingAmong(claims: readonly ListedClaim[]): (claim: ListedClaim) => boolean {
  const isBadge = titleAmong(claims) !== undefined;
  return (claim) => isBadge && PLUMBING.includes(termIn(claim));
}

/** What describes the achievement or the badge's own shape. Its title, and all that is said of the person, is not. */
export function badgeBackgroundAmong(claims: readonly ListedClaim[]): (claim: ListedClaim) => boolean {
  const [achievement] = titleAmong(claims)?.name ?? [];
  return (claim) => {
    if (achievement === undefined) return false;
    const [member] = claim.name;
    if (claim.section === 'credential') return REPEATED.includes(member);
    return member === achievement ? termOf(claim.name) !== 'achievement' : termIn(claim) === 'type';
  };
}

/** As `claimTitles`, with one name for the types and identifiers in a badge's background. */
export function briefTitles(claims: readonly ListedClaim[], all = claims): string[] {
  const [isBackground, isPlumbing] = [badgeBackgroundAmong(all), badgePlumbingAmong(all)];
  const named = claims.filter((claim) => !isBackground(claim) || !isPlumbing(claim));
  return [...claimTitles(named), ...(named.length < claims.length ? [t('cards.technical')] : [])];
}
