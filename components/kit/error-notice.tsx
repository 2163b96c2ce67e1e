import type { ReactNode } from 'react';
import { Web5Error } from '../../lib/common/errors.ts';
import type { Reason } from '../../lib/common/reasons.ts';
import { t } from '../i18n/t.ts';
import { Button } from './button.tsx';
import { type ByReason, errorSentence } from './error-words.ts';
import { Notice } from './notice.tsx';
import { TechnicalText } from './technical-text.tsx';

interface ErrorNoticeProps {
  /** Nothing is drawn without one. */
  error: Error | undefined;
  /** A feature's own advice, by the error's `reason`. */
  reasons?: ByReason;
  onRetry?: () => void;
}

export function reasonOf(error: Error | undefined): Reason | undefined {
  return error instanceof Web5Error ? error.reason : undefined;
}

/** Says how to go on, with the error's message folded beneath. */
export function ErrorNotice({ error, reasons, onRetry }: ErrorNoticeProps): ReactNode {
  if (!error) return null;
  const retry = onRetry && (
    <Button compact onClick={onRetry}>
      {t('kit.retry')}
    </Button>
  );
  return (
    <Notice tone="danger" action={retry}>
      <p>{errorSentence(error instanceof Web5Error ? error : { code: 'internal' }, reasons)}</p>
      <TechnicalText text={error.message} />
    </Notice>
  );
}
