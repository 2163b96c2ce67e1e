import './popup.css';
import { ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import { Gate } from '../access/gate.tsx';
import { LockButton } from '../access/lock-button.tsx';
import { ChangedCards } from '../batches/changed-cards.tsx';
import { t } from '../i18n/t.ts';
import { Brand } from '../kit/brand.tsx';
import { Button } from '../kit/button.tsx';
import { PendingCredentials } from '../openid/pending-credentials.tsx';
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
          <RecentCredentials />
        </main>
        <footer className="stack">
          <Button icon={ExternalLink} onClick={() => leaveForWallet()}>
            {t('popup.openWallet')}
          </Button>
        </footer>
      </Gate>
    </div>
  );
}
