import { Pencil } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { CredentialSummary } from '../../lib/wallet/view-models.ts';
import { t } from '../i18n/t.ts';
import { TextField } from '../kit/field.tsx';
import { FormDialog, Opener } from '../kit/form-dialog.tsx';

function RenameDialog({ credential, onClose }: { credential: CredentialSummary; onClose: () => void }): ReactNode {
  const [name, setName] = useState(credential.name ?? '');
  const rename = (): Promise<void> => call('credentials.rename', { id: credential.id, name });
  return (
    <FormDialog title={t('cards.rename')} onSubmit={rename} onClose={onClose}>
      <TextField label={t('cards.ownName')} hint={t('cards.ownNameHint')} value={name} onChange={setName} />
    </FormDialog>
  );
}

export function RenameCredential({ credential }: { credential: CredentialSummary }): ReactNode {
  return (
    <Opener label={t('cards.rename')} icon={Pencil}>
      {(close) => <RenameDialog credential={credential} onClose={close} />}
    </Opener>
  );
}
