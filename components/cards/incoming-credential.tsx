import type { ReactNode } from 'react';
import type { IncomingView } from '../../lib/wallet/cards/intake.ts';
import { Facts } from '../claims/claim-list.tsx';
import { t } from '../i18n/t.ts';
import { Notice } from '../kit/notice.tsx';
import { CredentialCard } from './credential-card.tsx';
import { CredentialContents } from './credential-contents.tsx';
import { IssuerFact } from './issuer.tsx';
import { StateNotice } from './state.tsx';

/** A credential that is about to be saved. */
export function IncomingCredential({ item: { credential, alreadySaved, foreign } }: { item: IncomingView }): ReactNode {
  return (
    <div className="stack tight">
      {foreign && (
        <Notice tone="danger" title={t('consent.foreign')}>
          {t('consent.foreignHint')}
        </Notice>
      )}
      {alreadySaved && <Notice>{t('consent.alreadySaved')}</Notice>}
      {credential.unbound && <Notice>{t('cards.unboundHint')}</Notice>}
      <StateNotice state={credential.state} />
      <CredentialCard credential={credential} />
      <div className="panel">
        <CredentialContents claims={credential.claims}>
          <Facts>
            <IssuerFact credential={credential} />
          </Facts>
        </CredentialContents>
      </div>
    </div>
  );
}
