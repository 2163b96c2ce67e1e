import type { ReactNode } from 'react';
import { Loaded } from '../data/loaded.tsx';
import { t } from '../i18n/t.ts';
import { Opener } from '../kit/form-dialog.tsx';
import { Notice } from '../kit/notice.tsx';
import { Panel } from '../kit/panel.tsx';
import { Page } from '../wallet/page.tsx';
import { BackupPanel } from './backup-panel.tsx';
import { MergePanel } from './merge-panel.tsx';
import { PhraseDialog } from './phrase-dialog.tsx';
import { useRecoveryStatus } from './use-recovery-status.ts';
import { WalletCode } from './wallet-code.tsx';

function PhrasePanel({ confirmed, code }: { confirmed: boolean; code: string | undefined }): ReactNode {
  const action = (
    <Opener label={t('recovery.showPhrase')} variant={confirmed ? 'secondary' : 'primary'}>
      {(close) => <PhraseDialog confirmed={confirmed} onClose={close} />}
    </Opener>
  );
  return (
    <Panel title={t('recovery.phraseTitle')} description={t('recovery.phraseHint')} action={action}>
      <Notice tone={confirmed ? 'good' : 'warning'}>
        {t(confirmed ? 'recovery.confirmed' : 'recovery.notConfirmed')}
      </Notice>
      {code && <WalletCode code={code} sentence="recovery.code" />}
      <p className="muted">{t('recovery.phraseLimits')}</p>
    </Panel>
  );
}

export function RecoverySection({ steps: [step] }: { steps: string[] }): ReactNode {
  const query = useRecoveryStatus();
  if (step === 'merge') {
    return (
      <Page key={step} title={t('recovery.title')}>
        <MergePanel />
      </Page>
    );
  }
  return (
    <Page title={t('recovery.title')} description={t('recovery.description')}>
      <Loaded query={query}>
        {({ phraseConfirmed, walletCode, backup }) => (
          <>
            <PhrasePanel confirmed={phraseConfirmed} code={walletCode} />
            <BackupPanel status={backup} />
          </>
        )}
      </Loaded>
      <MergePanel />
    </Page>
  );
}
