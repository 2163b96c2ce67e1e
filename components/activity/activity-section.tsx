import './activity.css';
import {
  ArrowDownToLine,
  History,
  Link,
  LockOpen,
  type LucideIcon,
  PenLine,
  SearchX,
  Send,
  Stamp,
  Unlink,
} from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Activity, LoggedCredential } from '../../lib/wallet/activity/log.ts';
import { credentialTitle } from '../cards/card-names.ts';
import { briefTitles } from '../claims/badge-claims.ts';
import { PagedList } from '../data/paged-list.tsx';
import { usePages } from '../data/use-pages.ts';
import { formatDateTime, formatList } from '../i18n/format.ts';
import { rich, t } from '../i18n/t.ts';
import { Tile, type Tone } from '../kit/badge.tsx';
import { EmptyState } from '../kit/empty-state.tsx';
import { LongForeign, Quote } from '../text/foreign.tsx';
import { Origin } from '../text/origin.tsx';
import { Page } from '../wallet/page.tsx';
import { ActivityFilters, type Filter } from './activity-filters.tsx';

const LOOKS: Record<Activity['kind'], { icon: LucideIcon; tone: Tone }> = {
  connected: { icon: Link, tone: 'info' },
  disconnected: { icon: Unlink, tone: 'neutral' },
  saved: { icon: ArrowDownToLine, tone: 'good' },
  shared: { icon: Send, tone: 'warning' },
  issued: { icon: Stamp, tone: 'warning' },
  signed: { icon: PenLine, tone: 'warning' },
  decrypted: { icon: LockOpen, tone: 'warning' },
};

function describe({ claims = [], ...card }: LoggedCredential): string {
  const credential = credentialTitle(card);
  if (claims.length === 0) return credential;
  return t('activity.credentialWithClaims', {
    credential,
    claims: formatList(briefTitles(claims.map((name) => ({ name })))),
  });
}

function Entry({ entry: { kind, at, origin, recipient, purpose, credentials = [] } }: { entry: Activity }): ReactNode {
  const party = recipient ?? origin;
  return (
    <li className="list-row activity">
      <Tile {...LOOKS[kind]} />
      <div className="grow">
        <p>{rich(`activity.${kind}`, { site: party ? <Origin origin={party} /> : t('activity.ownImport') })}</p>
        <time className="muted small" dateTime={new Date(at).toJSON()}>
          {formatDateTime(at)}
        </time>
        {origin && party !== origin && (
          <p className="muted">{rich('activity.askedBy', { site: <Origin origin={origin} /> })}</p>
        )}
        {credentials.length > 0 && (
          <p className="muted">
            <LongForeign text={credentials.map(describe).join('\n')} />
          </p>
        )}
        {purpose && <Quote caption={t('activity.siteSaid')} text={purpose} />}
      </div>
    </li>
  );
}

export function ActivitySection(): ReactNode {
  const [filter, setFilter] = useState<Filter>({});
  const pages = usePages('activity.list', filter, ['activity', 'credentials']);
  const empty =
    filter.site || filter.card ? (
      <EmptyState icon={SearchX} title={t('credentials.noneFound')}>
        {t('activity.noneFoundHint')}
      </EmptyState>
    ) : (
      <EmptyState icon={History} title={t('activity.emptyTitle')}>
        {t('activity.emptyHint')}
      </EmptyState>
    );
  return (
    <Page title={t('activity.title')} description={t('activity.description')}>
      <ActivityFilters filter={filter} onChange={setFilter} />
      <PagedList pages={pages} empty={empty}>
        {(entry) => <Entry key={entry.id} entry={entry} />}
      </PagedList>
    </Page>
  );
}
