import { type Term, termOf } from '../../lib/credentials/claim-terms.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';

// Open Badges says a few things of the person, and many of what they achieved.

type Claim = Pick<ClaimView, 'section' | 'name'>;

/** Each object within a badge has a type and an identifier, which tell a person nothing. */
const PLUMBING: (Term | undefined)[] = ['type', 'identifier', 'caption'];
/** The credential repeats these of its achievement. */
const REPEATED: unknown[] = ['name', 'description', 'image'];

const termIn = ({ name }: Claim): Term | undefined => termOf(name.filter((step) => typeof step === 'string'));

const titleAmong = (claims: readonly Claim[]): Claim | undefined =>
  claims.find(({ section, name }) => section === 'subject' && name.length === 2 && termOf(name) === 'achievement');

export function badgePlumbingAmong(claims: readonly Claim[]): (claim: Claim) => boolean {
  const isBadge = titleAmong(claims) !== undefined;
  return (claim) => isBadge && PLUMBING.includes(termIn(claim));
}

/** What describes the achievement or the badge's own shape. Its title, and all that is said of the person, is not. */
export function badgeBackgroundAmong(claims: readonly Claim[]): (claim: Claim) => boolean {
  const [achievement] = titleAmong(claims)?.name ?? [];
  return (claim) => {
    if (achievement === undefined) return false;
    const [member] = claim.name;
    if (claim.section === 'credential') return REPEATED.includes(member);
    return member === achievement ? termOf(claim.name) !== 'achievement' : termIn(claim) === 'type';
  };
}
