import './popup.css';
import { ExternalLink, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Gate } from '../access/gate.tsx';
import { LockButton } from '../access/lock-button.tsx';
import { ADD_ROUTE } from '../add/add-button.tsx';
import { ChangedCards } from '../batches/changed-cards.tsx';
import { t } from '../i18n/t.ts';
import { Brand } from '../kit/brand.tsx';
import { Button } from '../kit/button.tsx';
import { Notice } from '../kit/notice.tsx';
import { PendingCredentials } from '../openid/pending-credentials.tsx';
import { useRecoveryStatus } from '../recovery/use-recovery-status.ts';
import { SiteAccessNotice } from '../sites/site-access.tsx';
import { leaveForWallet } from './leave.ts';
import { RecentCredentials } from './recent-credentials.tsx';
import { ThisSite } from './this-site.tsx';
import { WaitingRequests } from './waiting-requests.tsx';

function frame(screen: ReactNode): ReactNode {
  return (
    <main className="stack">
      <WaitingRequests />
      {screen}
      <SiteAccessNotice />
    </main>
  );
}

/** A wallet that was created here or in a prompt may never have shown its first steps. */
function PhraseReminder(): ReactNode {
  const isDue = useRecoveryStatus().data?.phraseConfirmed === false;
  const write = (
    <Button compact onClick={() => leaveForWallet('recovery')}>
      {t('recovery.writeItDown')}
    </Button>
  );
  return isDue && <Notice action={write}>{t('popup.remindPhrase')}</Notice>;
}

export function PopupApp(): ReactNode {
  return (
    <div className="popup">
      <Gate frame={frame}>
        <header className="row">
          <h1 className="grow">
            <Brand />
          </h1>
          <LockButton compact />
        </header>
        <main className="stack">
          <SiteAccessNotice />
          <WaitingRequests />
          <PendingCredentials />
          <ChangedCards />
          <ThisSite />
          <PhraseReminder />
          <RecentCredentials />
        </main>
        <footer className="row">
          <Button icon={Plus} onClick={() => leaveForWallet(...ADD_ROUTE)}>
            {t('add.add')}
          </Button>
          <Button icon={ExternalLink} onClick={() => leaveForWallet()}>
            {t('popup.openWallet')}
          </Button>
        </footer>
      </Gate>
    </div>
  );
}
