import { Download } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { BackupStatus } from '../../lib/wallet/recovery/last-backup.ts';
import { useNewPassword } from '../access/new-password.tsx';
import { formatDateTime } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Checkbox } from '../kit/choice.tsx';
import { Opener } from '../kit/form-dialog.tsx';
import { Notice } from '../kit/notice.tsx';
import { Panel } from '../kit/panel.tsx';
import { saveBackup } from './backup-transfer.ts';
import { PasswordDialog } from './password-dialog.tsx';

function BackupDialog({ onSaved, onClose }: { onSaved: (name: string) => void; onClose: () => void }): ReactNode {
  const [separate, setSeparate] = useState(false);
  const { fields, accept } = useNewPassword({ label: t('recovery.filePassword') });
  const save = async (password: string): Promise<void> => {
    const filePassword = separate ? accept() : undefined;
    if (separate && !filePassword) return;
    onSaved(await saveBackup(password, filePassword));
    onClose();
  };
  return (
    <PasswordDialog
      title={t('recovery.makeBackup')}
      lead={t('recovery.backupLead')}
      submitLabel={t('recovery.saveFile')}
      onSubmit={save}
      onClose={onClose}
    >
      <Checkbox label={t('recovery.separatePassword')} checked={separate} onChange={setSeparate} />
      {separate && fields}
    </PasswordDialog>
  );
}

function LastBackup({ status: { last, outOfDate } }: { status: BackupStatus }): ReactNode {
  if (!last) return <Notice tone="neutral">{t('recovery.noBackup')}</Notice>;
  const date = formatDateTime(last.createdAt);
  return (
    <>
      <Notice tone={outOfDate ? 'warning' : 'good'}>
        {t(outOfDate ? 'recovery.outOfDate' : 'recovery.upToDate', { date })}
      </Notice>
      {last.damaged > 0 && <Notice tone="warning">{t('recovery.leftOut', { count: last.damaged })}</Notice>}
    </>
  );
}

export function BackupPanel({ status }: { status: BackupStatus }): ReactNode {
  const [saved, setSaved] = useState<string>();
  const action = (
    <Opener label={t('recovery.makeBackup')} icon={Download}>
      {(close) => <BackupDialog onSaved={setSaved} onClose={close} />}
    </Opener>
  );
  return (
    <Panel title={t('recovery.backupTitle')} description={t('recovery.backupHint')} action={action}>
      <LastBackup status={status} />
      {saved && <p role="status">{t('recovery.saved', { name: saved })}</p>}
    </Panel>
  );
}
