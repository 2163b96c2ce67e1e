import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { BatchProgress } from './batch-progress.tsx';

const REASONS = { offerExpired: 'batches.cannotFetch' } as const;

/** `hint` says what the issuer learns from it. Where the issuer gives no more, this says how to get them. */
export function FetchMore({ id, canFetch, hint }: { id: string; canFetch: boolean; hint: string }): ReactNode {
  const fetching = useAction(() => call('batches.fetch', { id }));
  if (!canFetch) return <p className="small">{t('batches.cannotFetch')}</p>;
  return (
    <div className="stack tight">
      <div className="row">
        <Button compact icon={RefreshCw} busy={fetching.busy} onClick={() => fetching.run()}>
          {t('batches.fetchMore')}
        </Button>
        <p className="grow small">{fetching.result?.arrived === false ? t('batches.later') : hint}</p>
      </div>
      {fetching.busy && <BatchProgress />}
      <ErrorNotice error={fetching.error} reasons={REASONS} />
    </div>
  );
}
