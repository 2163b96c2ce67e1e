import { type ReactNode, useEffect, useRef, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { IdentityDetails } from '../../lib/wallet/identities/details.ts';
import { formatDate } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Notice } from '../kit/notice.tsx';
import { Panel } from '../kit/panel.tsx';
import { useAction } from '../kit/use-action.ts';
import { type Progress, solveInWorker } from './solve-in-worker.ts';
import { REFUSALS } from './words.ts';

/** The chance that a search of this length has ended. Unlike the attempts, it never passes the whole. */
const shareDone = ({ attempts, expectedAttempts }: Progress): number => 1 - Math.exp(-attempts / expectedAttempts);

export function RetentionPanel({ identity: { did, retention } }: { identity: IdentityDetails }): ReactNode {
  const [progress, setProgress] = useState<Progress>();
  const search = useRef<AbortController>(undefined);
  useEffect(() => () => search.current?.abort(), []);
  const retain = useAction(async () => {
    search.current = new AbortController();
    const { signal } = search.current;
    setProgress(undefined);
    const { gateway, challenge } = await call('retention.challenge.get', {});
    const solution = await solveInWorker({ did, ...challenge }, setProgress, signal);
    if (solution) await call('retention.submit', { did, gateway, challenge, solution });
  });
  const action = (
    <Button compact onClick={() => (retain.busy ? search.current?.abort() : retain.run())}>
      {t(retain.busy ? 'kit.cancel' : 'identities.retain')}
    </Button>
  );
  return (
    <Panel title={t('identities.retention')} description={t('identities.retentionHint')} action={action}>
      {retain.busy && (
        <div>
          <progress
            className="retention-progress"
            aria-label={t('identities.retention')}
            value={progress && shareDone(progress)}
          />
          <p className="muted small">
            {progress ? t('identities.retentionProgress', { ...progress }) : t('identities.retentionStarting')}
          </p>
        </div>
      )}
      <ErrorNotice error={retain.error} reasons={REFUSALS} />
      {retention && (
        <Notice tone={(retention.until ?? Number.POSITIVE_INFINITY) > Date.now() ? 'good' : 'neutral'}>
          {retention.until === undefined
            ? t('identities.retained', { gateway: retention.gateway })
            : t('identities.retainedUntil', { gateway: retention.gateway, date: formatDate(retention.until) })}
        </Notice>
      )}
    </Panel>
  );
}
