import './wallet.css';
import { type ReactNode, useEffect } from 'react';
import { Gate } from '../access/gate.tsx';
import { LockButton } from '../access/lock-button.tsx';
import { RESTORE_ROUTE } from '../access/restore-button.tsx';
import { AddButton } from '../add/add-button.tsx';
import { t } from '../i18n/t.ts';
import { Brand } from '../kit/brand.tsx';
import { ErrorBoundary } from '../kit/error-boundary.tsx';
import { Restore } from '../recovery/restore.tsx';
import { Banners } from './banners.tsx';
import { routeTo } from './links.ts';
import { useRoute } from './route.ts';
import { type MenuSection, SECTIONS, TOOLS, TOOLS_SECTION } from './sections.ts';

function MenuLink({ section, isCurrent }: { section: MenuSection; isCurrent: boolean }): ReactNode {
  return (
    <a className="nav-link" href={routeTo(section.path)} aria-current={isCurrent ? 'page' : undefined}>
      <section.icon />
      {t(section.title)}
    </a>
  );
}

function OpenWallet(): ReactNode {
  const [first, ...steps] = useRoute().steps;
  const current = [...SECTIONS, ...TOOLS].find(({ path }) => path === first) ?? SECTIONS[0];
  useEffect(() => {
    // Otherwise the next locking would lead back into the restore.
    if (first === RESTORE_ROUTE) location.replace(routeTo());
  }, [first]);
  useEffect(() => {
    document.title = `${t(current.title)} · ${t('manifest.extensionName')}`;
    return () => {
      document.title = t('manifest.extensionName');
    };
  }, [current]);
  return (
    <div className="wallet">
      <header className="sidebar">
        <Brand />
        <AddButton />
        <nav aria-label={t('wallet.sections')}>
          {SECTIONS.map((section) => (
            <MenuLink key={section.path} section={section} isCurrent={section === current} />
          ))}
        </nav>
        <MenuLink section={TOOLS_SECTION} isCurrent={TOOLS.includes(current)} />
        <LockButton />
      </header>
      <main>
        <Banners />
        <ErrorBoundary as="div" key={current.path}>
          <current.View steps={current.path === first ? steps : []} />
        </ErrorBoundary>
      </main>
    </div>
  );
}

export function WalletApp(): ReactNode {
  const [first, way] = useRoute().steps;
  return (
    <Gate
      frame={(screen) => <main className="access-page">{screen}</main>}
      instead={first === RESTORE_ROUTE ? (status) => <Restore state={status.state} way={way} /> : undefined}
    >
      <OpenWallet />
    </Gate>
  );
}
