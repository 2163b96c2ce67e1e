import type { ReactNode } from 'react';
import { isRoutine } from '../../lib/exchange/routine-claims.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { ClaimList } from '../claims/claim-list.tsx';
import { t } from '../i18n/t.ts';
import { Disclosure } from '../kit/disclosure.tsx';

/** All that a credential says, with the plumbing one step away. */
export function CredentialContents({ claims, children }: { claims: ClaimView[]; children?: ReactNode }): ReactNode {
  return (
    <div className="contents">
      <ClaimList claims={claims.filter((claim) => !isRoutine(claim))} />
      {children}
      <Disclosure summary={t('cards.technical')}>
        <ClaimList claims={claims.filter(isRoutine)} />
      </Disclosure>
    </div>
  );
}
