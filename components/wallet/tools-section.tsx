import { Search, ShieldCheck, UserRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../i18n/t.ts';
import { Tile } from '../kit/badge.tsx';
import { routeTo } from './links.ts';
import { Page } from './page.tsx';

const TOOLS = [
  { route: ['identities'], icon: UserRound, title: 'identities.title', hint: 'wallet.identitiesHint' },
  { route: ['identities', 'look-up'], icon: Search, title: 'identities.lookUpTitle', hint: 'wallet.lookUpHint' },
  { route: ['verify'], icon: ShieldCheck, title: 'verify.title', hint: 'wallet.verifyHint' },
] as const;

export function ToolsSection(): ReactNode {
  return (
    <Page title={t('wallet.tools')} description={t('wallet.toolsHint')}>
      <ul className="list">
        {TOOLS.map(({ route, icon, title, hint }) => (
          <li key={title} className="list-row">
            <Tile icon={icon} />
            <div className="grow">
              <a href={routeTo(...route)}>
                <strong>{t(title)}</strong>
              </a>
              <p className="muted small">{t(hint)}</p>
            </div>
          </li>
        ))}
      </ul>
    </Page>
  );
}
