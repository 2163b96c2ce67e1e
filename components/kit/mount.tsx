import '../styles/index.css';
import { type ReactNode, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { reloadAfterUpdate, reportActivity } from '../../lib/protocol/screen-client.ts';
import { locale, t } from '../i18n/t.ts';
import { ErrorBoundary } from './error-boundary.tsx';

/** Starts one of the extension's pages. */
export function mount(page: ReactNode): void {
  document.documentElement.lang = locale();
  document.title = t('manifest.extensionName');
  reportActivity();
  reloadAfterUpdate();
  createRoot(document.body.appendChild(document.createElement('div'))).render(
    <StrictMode>
      <ErrorBoundary>{page}</ErrorBoundary>
    </StrictMode>,
  );
}
