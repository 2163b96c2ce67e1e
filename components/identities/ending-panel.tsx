import { Ban, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { Dependents } from '../../lib/wallet/identities/delete.ts';
import type { IdentityDetails } from '../../lib/wallet/identities/details.ts';
import { CredentialRow } from '../cards/credential-card.tsx';
import { Loaded } from '../data/loaded.tsx';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';
import { Dialog } from '../kit/dialog.tsx';
import { FormDialog, Opener } from '../kit/form-dialog.tsx';
import { Notice } from '../kit/notice.tsx';
import { Panel } from '../kit/panel.tsx';
import { Origin } from '../text/origin.tsx';
import { navigate } from '../wallet/route.ts';
import { REFUSALS } from './words.ts';

function DependentList({ dependents: { credentials, credentialCount, sites } }: { dependents: Dependents }): ReactNode {
  if (credentialCount + sites.length === 0) return <p>{t('identities.noDependents')}</p>;
  const unlisted = credentialCount - credentials.length;
  return (
    <>
      {sites.length > 0 && (
        <div className="stack tight">
          <h3>{t('identities.dependentSites', { count: sites.length })}</h3>
          <ul>
            {sites.map((origin) => (
              <li key={origin}>
                <Origin origin={origin} />
              </li>
            ))}
          </ul>
        </div>
      )}
      {credentialCount > 0 && (
        <div className="stack tight">
          <h3>{t('identities.dependentCredentials', { count: credentialCount })}</h3>
          <ul className="stack tight">
            {credentials.map((credential) => (
              <li key={credential.id}>
                <CredentialRow credential={credential} />
              </li>
            ))}
          </ul>
          {unlisted > 0 && <p className="muted">{t('identities.andMore', { count: unlisted })}</p>}
        </div>
      )}
    </>
  );
}

interface EndingProps {
  identity: IdentityDetails;
  step: 'delete' | 'deactivate';
  onClose: () => void;
}

/** It has no button to go on with until it can say what depends on the identity. */
function EndingDialog({ identity: { did, files }, step, onClose }: EndingProps): ReactNode {
  const query = useQuery('identities.dependents.get', { did }, ['sites', 'credentials']);
  const title = t(`identities.${step}Title`);
  const { data } = query;
  if (!data) {
    return (
      <Dialog title={title} onClose={onClose}>
        <Loaded query={query}>{() => null}</Loaded>
      </Dialog>
    );
  }
  const end = async (): Promise<void> => {
    await call(`identities.${step}`, { did });
    if (step === 'delete') navigate('identities');
    // What is left to do is at the top of the page.
    else window.scrollTo(0, 0);
  };
  return (
    <FormDialog
      reasons={REFUSALS}
      title={title}
      submitLabel={t(`identities.${step}Confirm`)}
      danger
      onSubmit={end}
      onClose={onClose}
    >
      <DependentList dependents={data} />
      {step === 'deactivate' ? (
        <Notice tone="warning">
          {t(files.length > 0 ? 'identities.deactivateHosted' : 'identities.deactivateWarning')}
        </Notice>
      ) : (
        <Notice tone={data.phraseBringsItBack ? 'info' : 'warning'}>
          <p>{t(data.phraseBringsItBack ? 'identities.phraseBringsBack' : 'identities.phraseDoesNot')}</p>
          {data.staysPublic && <p>{t('identities.staysPublic')}</p>}
        </Notice>
      )}
    </FormDialog>
  );
}

export function EndingPanel({ identity }: { identity: IdentityDetails }): ReactNode {
  const { frozen } = identity;
  return (
    <Panel title={t('identities.ending')} description={t(frozen ? 'identities.deleteHint' : 'identities.endingHint')}>
      <div className="row">
        {!frozen && (
          <Opener label={t('identities.deactivate')} icon={Ban}>
            {(close) => <EndingDialog identity={identity} step="deactivate" onClose={close} />}
          </Opener>
        )}
        <Opener label={t('identities.delete')} variant="danger" icon={Trash2}>
          {(close) => <EndingDialog identity={identity} step="delete" onClose={close} />}
        </Opener>
      </div>
    </Panel>
  );
}
