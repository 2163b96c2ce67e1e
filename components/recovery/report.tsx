import type { ReactNode } from 'react';
import { create } from 'zustand';
import type { RestoreReport } from '../../lib/wallet/recovery/merge.ts';
import { formatDateTime, formatList } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Notice } from '../kit/notice.tsx';
import { routeTo } from '../wallet/links.ts';
import { useRecoveryStatus } from './use-recovery-status.ts';
import { WalletCode } from './wallet-code.tsx';

/** A phrase opens the wallet that is there, or else makes one that has only the sign-ins. */
type PhraseOutcome = 'reopened' | 'signIns';

/** A restore ends by opening the wallet, which takes its own screen away. What it did is kept here for a banner. */
export const useRestored = create<{ report?: RestoreReport; fromPhrase?: PhraseOutcome }>(() => ({}));

function summaryOf({ added, changed }: RestoreReport): string {
  const counted = (['credentials', 'identities', 'sites'] as const)
    .filter((kind) => added[kind] > 0)
    .map((kind) => t(`restore.${kind}`, { count: added[kind] }));
  if (counted.length > 0) return t('restore.added', { things: formatList(counted) });
  return t(changed > 0 ? 'restore.onlyDetails' : 'restore.nothingNew');
}

export function Report({ report, action }: { report: RestoreReport; action?: ReactNode }): ReactNode {
  const { createdAt, damaged, otherPhrase, settingsLeft } = report;
  const title = t('restore.doneTitle', { date: formatDateTime(createdAt) });
  return (
    <Notice tone={damaged > 0 ? 'warning' : 'good'} title={title} action={action}>
      <p>{summaryOf(report)}</p>
      {otherPhrase && <p>{t('restore.otherPhrase')}</p>}
      {settingsLeft.length > 0 && <p>{t('restore.settingsLeft')}</p>}
      {damaged > 0 && <p>{t('recovery.leftOut', { count: damaged })}</p>}
    </Notice>
  );
}

export function PhraseReport({ outcome, action }: { outcome: PhraseOutcome; action: ReactNode }): ReactNode {
  const code = useRecoveryStatus().data?.walletCode;
  if (outcome === 'reopened') {
    return (
      <Notice tone="good" title={t('restore.reopenedTitle')} action={action}>
        {t('restore.reopened')}
      </Notice>
    );
  }
  return (
    <Notice tone="good" title={t('restore.signInsTitle')}>
      <div className="stack tight">
        <p>{t('restore.signIns')}</p>
        <p>{t('restore.onlyInBackup')}</p>
        {code && <WalletCode code={code} sentence="restore.checkCode" />}
        <div className="row">
          <a className="button secondary compact" href={routeTo('recovery', 'merge')}>
            {t('restore.haveBackup')}
          </a>
          {action}
        </div>
      </div>
    </Notice>
  );
}
