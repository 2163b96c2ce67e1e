import { Ban, Globe, Link } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import browser from 'webextension-polyfill';
import { call } from '../../lib/protocol/screen-client.ts';
import { PAGE_MATCHES } from '../../lib/provider/page-matches.ts';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';
import { Switch } from '../kit/choice.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { SiteRow } from '../sites/site-row.tsx';
import type { PageInFront } from './capture-page.ts';
import { ScanPage } from './scan-page.tsx';

const CONNECTIONS = {
  blocked: { icon: Ban, tone: 'danger' },
  connected: { icon: Link, tone: 'good' },
  notConnected: { icon: Globe, tone: 'neutral' },
} as const;

/** Null where the page in front gets no provider. */
async function pageInFront(): Promise<PageInFront | null> {
  const [tab] = await browser.tabs.query({ active: true, currentWindow: true, url: PAGE_MATCHES });
  return tab?.url && tab.id !== undefined ? { tabId: tab.id, origin: new URL(tab.url).origin } : null;
}

function Connection({ page }: { page: PageInFront }): ReactNode {
  const { origin, hostname: host } = new URL(page.origin);
  const site = useQuery('sites.get', { origin }, ['sites', 'identities']);
  const settings = useQuery('settings.get', {}, ['settings']);
  const block = useAction((blocked: boolean) => call('sites.setBlocked', { host, blocked }));
  const error = site.error ?? settings.error ?? block.error;
  if (site.data === undefined || !settings.data) return <ErrorNotice error={error} />;
  const blocked = settings.data.blockedHosts.includes(host);
  const connection = blocked ? 'blocked' : site.data ? 'connected' : 'notConnected';
  const disconnect = { label: t('sites.disconnect'), perform: () => call('sites.disconnect', { origin }) };
  return (
    <>
      {!blocked && <ScanPage page={page} />}
      <section className="list" aria-label={t('popup.thisSite')}>
        <div className="list-row">
          <SiteRow origin={origin} {...CONNECTIONS[connection]} action={site.data ? disconnect : undefined}>
            {t(`popup.${connection}`)}
          </SiteRow>
        </div>
        <div className="list-row">
          <div className="grow">
            <Switch label={t('popup.block')} hint={t('popup.blockHint')} checked={blocked} onChange={block.run} />
            <ErrorNotice error={error} />
          </div>
        </div>
      </section>
    </>
  );
}

export function ThisSite(): ReactNode {
  const [page, setPage] = useState<PageInFront | null>();
  useEffect(() => void pageInFront().then(setPage), []);
  if (page === undefined) return null;
  return page ? <Connection page={page} /> : <Notice tone="neutral">{t('popup.noSite')}</Notice>;
}
