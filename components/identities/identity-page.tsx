import { Download, Pencil, SearchX } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { IdentityDetails } from '../../lib/wallet/identities/details.ts';
import { Fact, Facts } from '../claims/claim-list.tsx';
import { Loaded } from '../data/loaded.tsx';
import { useQuery } from '../data/use-query.ts';
import { formatDateTime } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { download } from '../kit/download.ts';
import { EmptyState } from '../kit/empty-state.tsx';
import { PasswordField, TextField } from '../kit/field.tsx';
import { FormDialog, Opener } from '../kit/form-dialog.tsx';
import { Notice } from '../kit/notice.tsx';
import { RawJson } from '../kit/raw-json.tsx';
import { Identifier } from '../text/foreign.tsx';
import { Page } from '../wallet/page.tsx';
import { EndingPanel } from './ending-panel.tsx';
import { IdentityName } from './identity-name.tsx';
import { KeysPanel } from './keys-panel.tsx';
import { NamesPanel } from './names-panel.tsx';
import { PublicationPanel } from './publication-panel.tsx';
import { RetentionPanel } from './retention-panel.tsx';
import { ServicesPanel } from './services-panel.tsx';
import { TypesPanel } from './type-index.tsx';
import { backToList } from './words.ts';

interface DialogProps {
  identity: IdentityDetails;
  onClose: () => void;
}

function RenameDialog({ identity, onClose }: DialogProps): ReactNode {
  const [label, setLabel] = useState(identity.label ?? '');
  const rename = (): Promise<void> => call('identities.rename', { did: identity.did, label });
  return (
    <FormDialog title={t('identities.rename')} onSubmit={rename} onClose={onClose}>
      <TextField label={t('identities.label')} hint={t('identities.labelHint')} value={label} onChange={setLabel} />
    </FormDialog>
  );
}

function ExportDialog({ identity: { did, method }, onClose }: DialogProps): ReactNode {
  const [password, setPassword] = useState('');
  const save = async (): Promise<void> => {
    const portable = await call('identities.export', { did, password });
    download(`identity-did-${method}.json`, `${JSON.stringify(portable, null, 2)}\n`);
  };
  return (
    <FormDialog title={t('identities.exportTitle')} submitLabel={t('kit.saveFile')} onSubmit={save} onClose={onClose}>
      <Notice tone="warning">{t('identities.exportWarning')}</Notice>
      <PasswordField label={t('access.password')} value={password} onChange={setPassword} />
    </FormDialog>
  );
}

function Details({ identity }: { identity: IdentityDetails }): ReactNode {
  const { did, method, createdAt, document, frozen, publishable } = identity;
  const onDht = method === 'dht' && !frozen;
  return (
    <>
      {frozen && frozen !== 'immutable' && (
        <Notice tone={frozen === 'deactivated' ? 'warning' : 'info'}>{t(`identities.frozen-${frozen}`)}</Notice>
      )}
      <div className="panel contents">
        <Facts>
          <Fact name={t('identities.identifier')}>
            <Identifier value={did} />
          </Fact>
          <Fact name={t('identities.method')}>
            did:{method}
            {frozen === 'immutable' && <p className="muted small">{t('identities.frozen-immutable')}</p>}
          </Fact>
          <Fact name={t('identities.createdAt')}>{formatDateTime(createdAt)}</Fact>
        </Facts>
        <RawJson value={document} summary={t('identities.document')} />
      </div>
      {publishable && <PublicationPanel identity={identity} />}
      <KeysPanel identity={identity} />
      <ServicesPanel identity={identity} />
      <NamesPanel identity={identity} />
      {onDht && <TypesPanel identity={identity} />}
      {onDht && <RetentionPanel identity={identity} />}
      <EndingPanel identity={identity} />
    </>
  );
}

export function IdentityPage({ position }: { position: number }): ReactNode {
  const query = useQuery('identities.get', { position }, ['identities', 'settings']);
  const { data } = query;
  const actions = data && (
    <>
      <Opener label={t('identities.rename')} icon={Pencil}>
        {(close) => <RenameDialog identity={data} onClose={close} />}
      </Opener>
      <Opener label={t('identities.export')} icon={Download}>
        {(close) => <ExportDialog identity={data} onClose={close} />}
      </Opener>
    </>
  );
  return (
    <Page title={data ? <IdentityName identity={data} /> : t('identities.one')} back={backToList()} actions={actions}>
      <Loaded query={query}>
        {(identity) =>
          identity ? (
            <Details identity={identity} />
          ) : (
            <EmptyState icon={SearchX} title={t('identities.gone')}>
              {t('identities.goneHint')}
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}
