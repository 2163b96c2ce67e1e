import type { ReactNode } from 'react';
import { termOf } from '../../lib/credentials/claim-terms.ts';
import { isRoutine } from '../../lib/exchange/routine-claims.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { ClaimList } from '../claims/claim-list.tsx';
import { t } from '../i18n/t.ts';
import { Disclosure } from '../kit/disclosure.tsx';

/** Open Badges gives each object within a badge a type and an identifier, which tell a person nothing. */
function isTechnical(claim: ClaimView): boolean {
  const term = termOf(claim.name.filter((step) => typeof step === 'string'));
  const isInBadge = ['achievement', 'image'].includes(String(claim.name[0])) || claim.value === 'AchievementSubject';
  return isRoutine(claim) || (isInBadge && (term === 'type' || term === 'identifier'));
}

/** All that a credential says, with the plumbing one step away. */
export function CredentialContents({ claims, children }: { claims: ClaimView[]; children?: ReactNode }): ReactNode {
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
