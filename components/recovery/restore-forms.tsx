import { type ReactNode, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { BackupFile } from '../../lib/wallet/recovery/backup-file.ts';
import type { WalletStatus } from '../../lib/wallet/setup.ts';
import { useNewPassword } from '../access/new-password.tsx';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice, reasonOf } from '../kit/error-notice.tsx';
import { Form } from '../kit/form.tsx';
import { Notice } from '../kit/notice.tsx';
import { toError, useAction } from '../kit/use-action.ts';
import { BACKUP_REASONS, useBackupChooser } from './backup-chooser.tsx';
import { useEraseConsent } from './erase-consent.tsx';
import { usePhraseField } from './phrase-field.tsx';
import { useRestored } from './report.tsx';
import { CodeOfPhrase } from './wallet-code.tsx';

export interface RestoreProps {
  /** Of the wallet that is in this profile. */
  state: WalletStatus['state'];
}

function Submit({ replace, busy }: { replace: boolean; busy: boolean }): ReactNode {
  return (
    <Button type="submit" variant={replace ? 'danger' : 'primary'} busy={busy}>
      {t(replace ? 'restore.replace' : 'restore.restore')}
    </Button>
  );
}

export function PhraseForm({ state }: RestoreProps): ReactNode {
  const phraseField = usePhraseField();
  const newPassword = useNewPassword({ label: t('security.newPassword') });
  const consent = useEraseConsent(t('restore.replacesUnreadable'));
  const replace = state === 'unreadable';
  const { words } = phraseField;
  const restore = useAction(async () => {
    const phrase = phraseField.accept();
    const password = phrase && newPassword.accept();
    if (!phrase || !password || (replace && !consent.accept())) return;
    await call('phrase.restore', { phrase, password, replace });
    useRestored.setState({ fromPhrase: state === 'locked' ? 'reopened' : 'signIns' });
  });
  return (
    <Form onSubmit={restore.run} onChange={restore.reset}>
      <Notice>{t(state === 'locked' ? 'restore.phraseKeepsAll' : 'recovery.phraseLimits')}</Notice>
      {phraseField.field}
      {words && (
        <Notice tone="neutral">
          <CodeOfPhrase key={words} phrase={words} sentence="restore.codeOfPhrase" />
        </Notice>
      )}
      {newPassword.fields}
      {replace && consent.field}
      <ErrorNotice error={restore.error} reasons={{ wrongPhrase: 'restore.wrongPhrase' }} />
      <Submit replace={replace} busy={restore.busy} />
    </Form>
  );
}

export function BackupForm({ state }: RestoreProps): ReactNode {
  const chooser = useBackupChooser();
  const newPassword = useNewPassword({ label: t('security.newPassword') });
  /** The chosen file, once it has proved to be of another wallet than the locked one. */
  const [foreign, setForeign] = useState<BackupFile>();
  const replace = state === 'unreadable' || (state === 'locked' && foreign !== undefined && foreign === chooser.file);
  const consent = useEraseConsent(t(state === 'locked' ? 'restore.replacesOther' : 'restore.replacesUnreadable'));
  const restore = useAction(async () => {
    const password = newPassword.accept();
    const opening = password && (!replace || consent.accept()) && (await chooser.open());
    if (!opening) return;
    try {
      useRestored.setState({ report: await call('backup.restore', { ...opening, password, replace }) });
    } catch (error) {
      if (reasonOf(toError(error)) !== 'otherWallet') throw error;
      setForeign(chooser.file);
    }
  });
  return (
    <Form onSubmit={restore.run} onChange={restore.reset}>
      {chooser.fields}
      {chooser.file && (
        <>
          {newPassword.fields}
          {replace && consent.field}
          <ErrorNotice error={restore.error} reasons={BACKUP_REASONS} />
          <Submit replace={replace} busy={restore.busy} />
        </>
      )}
    </Form>
  );
}

export function EraseForm(): ReactNode {
  const consent = useEraseConsent(t('restore.eraseWarning'));
  const erase = useAction(async () => {
    if (consent.accept()) await call('vault.erase', {});
  });
  return (
    <Form onSubmit={erase.run}>
      {consent.field}
      <ErrorNotice error={erase.error} />
      <Button type="submit" variant="danger" busy={erase.busy}>
        {t('restore.erase')}
      </Button>
    </Form>
  );
}
