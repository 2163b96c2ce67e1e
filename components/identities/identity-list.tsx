import { Plus, Search, Upload, UserRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { PagedList } from '../data/paged-list.tsx';
import { usePages } from '../data/use-pages.ts';
import { formatDate } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Badge, Tile } from '../kit/badge.tsx';
import { Button } from '../kit/button.tsx';
import { EmptyState } from '../kit/empty-state.tsx';
import { Identifier } from '../text/foreign.tsx';
import { routeTo } from '../wallet/links.ts';
import { Page } from '../wallet/page.tsx';
import { navigate } from '../wallet/route.ts';
import { IdentityName } from './identity-name.tsx';
import { PublicationBadge } from './publication-badge.tsx';

export function IdentityList(): ReactNode {
  const pages = usePages('identities.list', {}, ['identities']);
  const empty = (
    <EmptyState icon={UserRound} title={t('identities.emptyTitle')}>
      {t('identities.emptyHint')}
    </EmptyState>
  );
  return (
    <Page title={t('identities.title')} description={t('identities.description')}>
      <div className="row">
        <Button variant="primary" icon={Plus} onClick={() => navigate('identities', 'new')}>
          {t('identities.create')}
        </Button>
        <Button icon={Upload} onClick={() => navigate('identities', 'import')}>
          {t('identities.importTitle')}
        </Button>
        <Button icon={Search} onClick={() => navigate('identities', 'look-up')}>
          {t('identities.lookUpTitle')}
        </Button>
      </div>
      <PagedList pages={pages} empty={empty}>
        {(identity) => (
          <li key={identity.did} className="list-row">
            <Tile icon={UserRound} tone={identity.deactivated ? 'neutral' : 'info'} />
            <div className="grow">
              <p className="row">
                <a className="identity-link" href={routeTo('identities', String(identity.position))}>
                  <IdentityName identity={identity} />
                </a>
                {identity.deactivated && <Badge>{t('identities.deactivated')}</Badge>}
                <PublicationBadge publication={identity.publication} />
              </p>
              <div className="muted">
                <Identifier value={identity.did} />
              </div>
            </div>
            <span className="muted small">{t('identities.created', { date: formatDate(identity.createdAt) })}</span>
          </li>
        )}
      </PagedList>
    </Page>
  );
}
