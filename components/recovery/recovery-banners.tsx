import { type ReactNode, useEffect } from 'react';
import { useQuery } from '../data/use-query.ts';
import { formatDate } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { Notice } from '../kit/notice.tsx';
import { routeTo } from '../wallet/links.ts';
import { useRoute } from '../wallet/route.ts';
import { PhraseReport, Report, useRestored } from './report.tsx';
import { useRecoveryStatus } from './use-recovery-status.ts';

const dismiss = (): void => useRestored.setState({}, true);

function Reminder({ text, label }: { text: string; label: string }): ReactNode {
  const link = (
    <a className="button secondary compact" href={routeTo('recovery')}>
      {label}
    </a>
  );
  return (
    <Notice tone="warning" action={link}>
      {text}
    </Notice>
  );
}

/** A backup is asked for only where the phrase would not bring everything back, and the first only after the phrase. */
function Reminders({ ofPhrase }: { ofPhrase: boolean }): ReactNode {
  const { data } = useRecoveryStatus();
  if (!data) return null;
  const { last, atRisk } = data.backup;
  const stale = last ? t('recovery.remindOutOfDate', { date: formatDate(last.createdAt) }) : undefined;
  const backupText = stale ?? (data.phraseConfirmed ? t('recovery.remindBackup') : undefined);
  return (
    <>
      {ofPhrase && !data.phraseConfirmed && (
        <Reminder text={t('recovery.remindPhrase')} label={t('recovery.writeItDown')} />
      )}
      {backupText && atRisk.credentials + atRisk.identities > 0 && (
        <Reminder text={backupText} label={t('recovery.backUpNow')} />
      )}
    </>
  );
}

export function RecoveryBanners(): ReactNode {
  const { report, fromPhrase } = useRestored();
  const [section = 'credentials', step] = useRoute().steps;
  const held = useQuery('credentials.count', {}, ['credentials']).data;
  const showsFirstSteps = section === 'credentials' && step === undefined && !held;
  const inRecovery = section === 'recovery';
  useEffect(() => {
    if (inRecovery) dismiss();
  }, [inRecovery]);
  // That section says all of it itself.
  if (inRecovery) return null;
  const close = (
    <Button compact onClick={dismiss}>
      {t('kit.close')}
    </Button>
  );
  return (
    <>
      {report && <Report report={report} action={close} />}
      {fromPhrase && <PhraseReport outcome={fromPhrase} action={close} />}
      <Reminders ofPhrase={!showsFirstSteps} />
    </>
  );
}
