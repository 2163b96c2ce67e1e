import { FileLock } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { readBackupFile } from '../../lib/protocol/backup-text.ts';
import type { InputOf } from '../../lib/protocol/screen-calls/index.ts';
import type { BackupFile } from '../../lib/wallet/recovery/backup-file.ts';
import { t } from '../i18n/t.ts';
import { Tile } from '../kit/badge.tsx';
import { Button } from '../kit/button.tsx';
import { Radio } from '../kit/choice.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { type ByReason, each } from '../kit/error-words.ts';
import { PasswordField } from '../kit/field.tsx';
import { FileDrop } from '../kit/file-drop.tsx';
import { useAction } from '../kit/use-action.ts';
import { Foreign } from '../text/foreign.tsx';
import { handOver } from './backup-transfer.ts';
import { usePhraseField } from './phrase-field.tsx';

export const BACKUP_REASONS: ByReason = {
  ...each('restore.notBackup', 'notBackup', 'notText', 'pdf', 'archive'),
  severalBackups: 'restore.severalBackups',
  backupDamaged: 'restore.backupDamaged',
  wrongPassword: 'restore.wrongFilePassword',
  wrongPhrase: 'restore.wrongFilePhrase',
};

type Opening = Pick<InputOf<'backup.merge'>, 'transfer' | 'secret'>;

interface BackupChooser {
  fields: ReactNode;
  file: BackupFile | undefined;
  /** Hands the file to the background, unless a field has first to be put right. */
  open: () => Promise<Opening | undefined>;
  reset: () => void;
}

/** A backup file, and the password or phrase that opens it. */
export function useBackupChooser(): BackupChooser {
  const pick = useAction(async (file: File) => ({ name: file.name, backup: readBackupFile(await file.arrayBuffer()) }));
  const [byPhrase, setByPhrase] = useState(false);
  const [password, setPassword] = useState('');
  const phraseField = usePhraseField();
  const group = useId();

  const open = async (): Promise<Opening | undefined> => {
    const phrase = byPhrase ? phraseField.accept() : undefined;
    if (!pick.result || (byPhrase && !phrase)) return undefined;
    return { transfer: await handOver(pick.result.backup), secret: phrase ? { phrase } : { password } };
  };
  const reset = (): void => {
    pick.reset();
    setPassword('');
  };
  const fields = pick.result ? (
    <>
      <div className="row">
        <Tile icon={FileLock} />
        <strong className="grow">
          <Foreign text={pick.result.name} />
        </strong>
        <Button compact onClick={reset}>
          {t('restore.otherFile')}
        </Button>
      </div>
      <div className="stack tight" role="radiogroup" aria-label={t('restore.openWith')}>
        <Radio name={group} label={t('restore.withPassword')} checked={!byPhrase} onChange={() => setByPhrase(false)} />
        <Radio name={group} label={t('restore.withPhrase')} checked={byPhrase} onChange={() => setByPhrase(true)} />
      </div>
      {byPhrase ? (
        phraseField.field
      ) : (
        <PasswordField label={t('recovery.filePassword')} autoFocus value={password} onChange={setPassword} />
      )}
    </>
  ) : (
    <>
      <FileDrop label={t('restore.chooseFile')} busy={pick.busy} onFiles={([file]) => file && pick.run(file)} />
      <ErrorNotice error={pick.error} reasons={BACKUP_REASONS} />
    </>
  );
  return { fields, file: pick.result?.backup, open, reset };
}
