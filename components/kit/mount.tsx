import '../styles/index.css';
import { type ReactNode, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { reloadAfterUpdate, reportActivity } from '../../lib/protocol/screen-client.ts';
import { locale, t } from '../i18n/t.ts';
import { ErrorBoundary } from './error-boundary.tsx';

/** Starts one of the extension's pages, and draws it once `ready` resolves. */
export async function mount(page: ReactNode, ready?: Promise<unknown>): Promise<void> {
  document.documentElement.lang = locale();
  document.title = t('manifest.extensionName');
  reportActivity();
  reloadAfterUpdate();
  const root = createRoot(document.body.appendChild(document.createElement('div')));
  await ready;
  root.render(
    <StrictMode>
      <ErrorBoundary as="main">{page}</ErrorBoundary>
    </StrictMode>,
  );
}
