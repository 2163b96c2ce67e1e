import type { ReactNode } from 'react';
import { ChangedCards } from '../batches/changed-cards.tsx';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';
import { Notice } from '../kit/notice.tsx';
import { PendingCredentials } from '../openid/pending-credentials.tsx';
import { RecoveryBanners } from '../recovery/recovery-banners.tsx';
import { SiteAccessNotice } from '../sites/site-access.tsx';

function DamagedRecords(): ReactNode {
  const { data } = useQuery('vault.status', {}, ['vault']);
  const count = data?.state === 'unlocked' ? data.damagedRecords : 0;
  return count > 0 && <Notice tone="warning">{t('wallet.damaged', { count })}</Notice>;
}

/** What needs the person's attention in any section. Each draws nothing while all is well. */
export function Banners(): ReactNode {
  return (
    <div className="banners">
      <DamagedRecords />
      <SiteAccessNotice />
      <RecoveryBanners />
      <PendingCredentials />
      <ChangedCards />
    </div>
  );
}
