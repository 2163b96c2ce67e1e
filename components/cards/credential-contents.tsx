import type { ReactNode } from 'react';
import { type Term, termOf } from '../../lib/credentials/claim-terms.ts';
import { isRoutine } from '../../lib/exchange/routine-claims.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { ClaimList } from '../claims/claim-list.tsx';
import { t } from '../i18n/t.ts';
import { Disclosure } from '../kit/disclosure.tsx';

/** Open Badges gives each object within a badge a type and an identifier, which tell a person nothing. */
const BADGE_PLUMBING: (Term | undefined)[] = ['type', 'identifier', 'caption'];

function technicalAmong(claims: readonly ClaimView[]): (claim: ClaimView) => boolean {
  const isBadge = claims.some(({ name }) => termOf(name) === 'achievement');
  return (claim) =>
    isRoutine(claim) ||
    (claim.section === 'credential' && claim.name[0] === 'proof') ||
    (isBadge && BADGE_PLUMBING.includes(termOf(claim.name.filter((step) => typeof step === 'string'))));
}

/** All that a credential says, with the plumbing one step away. */
export function CredentialContents({ claims, children }: { claims: ClaimView[]; children?: ReactNode }): ReactNode {
  const isTechnical = technicalAmong(claims);
  return (
    <div className="contents">
      <ClaimList claims={claims.filter((claim) => !isTechnical(claim))} setting="held" />
      {children}
      <Disclosure summary={t('cards.technical')}>
        <ClaimList claims={claims.filter(isTechnical)} setting="held" />
      </Disclosure>
    </div>
  );
}
