import { Component, type ReactNode } from 'react';
import { t } from '../i18n/t.ts';
import { ErrorNotice } from './error-notice.tsx';

interface ErrorBoundaryProps {
  /** What holds the notice: `main` where the boundary is around the whole page. */
  as: 'main' | 'div';
  children: ReactNode;
}

type State = { error: Error | undefined };

/** Keeps a view that fails to draw from blanking all that is around it. */
export class ErrorBoundary extends Component<ErrorBoundaryProps, State> {
  override state: State = { error: undefined };

  static getDerivedStateFromError(error: Error): State {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    const { as: Frame, children } = this.props;
    if (!error) return children;
    return (
      <Frame className="failed-to-draw">
        <h1 className="visually-hidden">{t('manifest.extensionName')}</h1>
        <ErrorNotice error={error} onRetry={() => location.reload()} />
      </Frame>
    );
  }
}
