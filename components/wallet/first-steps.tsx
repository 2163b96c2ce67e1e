import { Check, type LucideIcon, NotebookPen, WalletCards } from 'lucide-react';
import type { ReactNode } from 'react';
import { ADD_ROUTE } from '../add/add-button.tsx';
import { t } from '../i18n/t.ts';
import { Tile } from '../kit/badge.tsx';
import { Opener } from '../kit/form-dialog.tsx';
import { PhraseDialog } from '../recovery/phrase-dialog.tsx';
import { useRecoveryStatus } from '../recovery/use-recovery-status.ts';
import { routeTo } from './links.ts';

interface StepProps {
  icon: LucideIcon;
  title: string;
  done?: boolean;
  children: ReactNode;
}

function Step({ icon, title, done, children }: StepProps): ReactNode {
  return (
    <li className="list-row">
      <Tile icon={done ? Check : icon} tone={done ? 'good' : 'info'} />
      <div className="grow stack tight">
        <h2>{title}</h2>
        {children}
      </div>
    </li>
  );
}

/** Stands where the cards will be. Nothing in the wallet waits for these steps. */
export function FirstSteps(): ReactNode {
  const { data, error } = useRecoveryStatus();
  if (!data && !error) return null;
  const written = data?.phraseConfirmed ?? false;
  return (
    <ol className="list first-steps">
      <Step icon={NotebookPen} done={written} title={t(written ? 'wallet.phraseDone' : 'wallet.phraseStep')}>
        {!written && <p className="muted">{t('wallet.phraseStepHint')}</p>}
        {/* One button throughout, so that the dialog has somewhere to give the focus back to. */}
        <Opener
          label={t(written ? 'recovery.showPhrase' : 'recovery.writeItDown')}
          variant={written ? 'secondary' : 'primary'}
        >
          {(close) => <PhraseDialog confirmed={written} onClose={close} />}
        </Opener>
      </Step>
      <Step icon={WalletCards} title={t('wallet.credentialStep')}>
        <p className="muted">{t('credentials.emptyHint')}</p>
        <p className="muted">{t('add.onAPage')}</p>
        <a className={`button ${written ? 'primary' : 'secondary'}`} href={routeTo(...ADD_ROUTE)}>
          {t('wallet.haveOne')}
        </a>
      </Step>
    </ol>
  );
}
