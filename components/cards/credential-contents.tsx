import type { ReactNode } from 'react';
import { isRoutine } from '../../lib/exchange/routine-claims.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { badgePlumbingAmong } from '../claims/badge-claims.ts';
import { ClaimList } from '../claims/claim-list.tsx';
import { t } from '../i18n/t.ts';
import { Disclosure } from '../kit/disclosure.tsx';

function technicalAmong(claims: readonly ClaimView[]): (claim: ClaimView) => boolean {
  const isBadgePlumbing = badgePlumbingAmong(claims);
  return (claim) =>
    isRoutine(claim) || (claim.section === 'credential' && claim.name[0] === 'proof') || isBadgePlumbing(claim);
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
