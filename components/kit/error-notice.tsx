import type { ReactNode } from 'react';
import { Web5Error } from '../../lib/common/errors.ts';
import { type MessageKey, t } from '../i18n/t.ts';
import { Foreign } from '../text/foreign.tsx';
import { Button } from './button.tsx';
import { Notice } from './notice.tsx';

const COMMON_REASONS: Record<string, MessageKey> = {
  wrongPassword: 'errors.wrongPassword',
  locked: 'errors.locked',
  interrupted: 'errors.interrupted',
  overdue: 'errors.interrupted',
  storageUnavailable: 'errors.storageUnavailable',
  storageFull: 'errors.storageFull',
  tooMuchToShow: 'errors.tooMuchToShow',
  identityChanged: 'errors.identityChanged',
  newerFormat: 'errors.newerFormat',
  vaultDamaged: 'errors.vaultDamaged',
};

interface ErrorNoticeProps {
  /** Nothing is drawn without one. */
  error: Error | undefined;
  /** A feature's own advice, by the error's `reason`. */
  reasons?: Record<string, MessageKey>;
  onRetry?: () => void;
}

export function reasonOf(error: Error | undefined): string | undefined {
  return error instanceof Web5Error ? error.reason : undefined;
}

/** Says how to go on. Where the reason has no advice of its own, the error's message follows as the cause. */
export function ErrorNotice({ error, reasons, onRetry }: ErrorNoticeProps): ReactNode {
  if (!error) return null;
  const advice = new Map(Object.entries({ ...COMMON_REASONS, ...reasons })).get(reasonOf(error) ?? '');
  const code = error instanceof Web5Error ? error.code : 'internal';
  const retry = onRetry && (
    <Button compact onClick={onRetry}>
      {t('kit.retry')}
    </Button>
  );
  return (
    <Notice tone="danger" action={retry}>
      <p>{t(advice ?? `errors.${code}`)}</p>
      {!advice && (
        <p className="muted small" lang="en">
          <Foreign text={error.message} />
        </p>
      )}
    </Notice>
  );
}
