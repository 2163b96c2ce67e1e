import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CredentialDetails } from '../../lib/wallet/view-models.ts';
import { Copies } from '../batches/copies.tsx';
import { credentialTitle, issuedTitle } from '../cards/card-names.ts';
import { CredentialCard } from '../cards/credential-card.tsx';
import { CredentialContents } from '../cards/credential-contents.tsx';
import { IssuerFact } from '../cards/issuer.tsx';
import { StateNotice } from '../cards/state.tsx';
import { Fact, Facts } from '../claims/claim-list.tsx';
import { Loaded } from '../data/loaded.tsx';
import { useQuery } from '../data/use-query.ts';
import { formatDateTime } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { IdentityName } from '../identities/identity-name.tsx';
import { EmptyState } from '../kit/empty-state.tsx';
import { Panel } from '../kit/panel.tsx';
import { RawJson } from '../kit/raw-json.tsx';
import { LongForeign } from '../text/foreign.tsx';
import { Origin } from '../text/origin.tsx';
import { routeTo } from '../wallet/links.ts';
import { Page } from '../wallet/page.tsx';
import { StatusDetails } from './check-status.tsx';
import { DeleteCredential } from './delete-credential.tsx';
import { ExportOne } from './export.tsx';
import { RenameCredential } from './rename-credential.tsx';
import { SharedWith } from './shared-with.tsx';

function About({ credential }: { credential: CredentialDetails }): ReactNode {
  const { holder, validFrom, validUntil, savedAt, origin, formatLabel, payload } = credential;
  return (
    <Panel title={t('credentials.about')}>
      <div className="contents">
        <Facts>
          {credential.state !== 'unreadable' && (
            <Fact name={t('credentials.status')}>
              <StatusDetails credential={credential} />
            </Fact>
          )}
          {credential.name && (
            <Fact name={t('claims.title')}>
              <LongForeign text={issuedTitle(credential)} />
            </Fact>
          )}
          <IssuerFact credential={credential} />
          {holder && (
            <Fact name={t('credentials.issuedTo')}>
              <IdentityName identity={holder} />
            </Fact>
          )}
          {validFrom !== undefined && <Fact name={t('claims.validFrom')}>{formatDateTime(validFrom)}</Fact>}
          {validUntil !== undefined && <Fact name={t('claims.validUntil')}>{formatDateTime(validUntil)}</Fact>}
          <Fact name={t('credentials.savedAt')}>{formatDateTime(savedAt)}</Fact>
          {origin && (
            <Fact name={t('credentials.savedFrom')}>
              <Origin origin={origin} />
            </Fact>
          )}
          {formatLabel && <Fact name={t('credentials.format')}>{formatLabel}</Fact>}
        </Facts>
        {formatLabel && <RawJson value={payload} />}
      </div>
    </Panel>
  );
}

function Details({ credential }: { credential: CredentialDetails }): ReactNode {
  return (
    <div className="credential-details">
      <div className="stack">
        <CredentialCard credential={credential} />
        <StateNotice state={credential.state} />
      </div>
      <div className="stack">
        {credential.state !== 'unreadable' && (
          <Panel title={t('credentials.says')}>
            <CredentialContents claims={credential.claims} />
          </Panel>
        )}
        <Copies id={credential.id} />
        <SharedWith key={credential.id} id={credential.id} claims={credential.claims} />
        <About credential={credential} />
      </div>
    </div>
  );
}

export function CredentialDetailsPage({ id }: { id: string }): ReactNode {
  const query = useQuery('credentials.get', { id }, ['credentials', 'statusChecks', 'identities']);
  const { data } = query;
  return (
    <Page
      title={data ? <LongForeign text={credentialTitle(data)} /> : t('cards.untitled')}
      back={{ href: routeTo('credentials'), label: t('credentials.back') }}
      actions={
        data && (
          <>
            <RenameCredential credential={data} />
            <ExportOne credential={data} />
            <DeleteCredential credential={data} />
          </>
        )
      }
      wide
    >
      <Loaded query={query}>
        {(credential) =>
          credential ? (
            <Details credential={credential} />
          ) : (
            <EmptyState icon={SearchX} title={t('credentials.gone')}>
              {t('credentials.goneHint')}
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}
