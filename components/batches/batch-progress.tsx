import './batches.css';
import type { ReactNode } from 'react';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';

/** It draws `otherwise` unless a batch is being checked. */
export function BatchProgress({ otherwise }: { otherwise?: ReactNode }): ReactNode {
  const { data } = useQuery('batches.progress', {}, ['batchProgress']);
  return data ? (
    <label className="batch-progress muted small">
      {t('batches.progress', { ...data })}
      <progress value={data.done} max={data.total} />
    </label>
  ) : (
    otherwise
  );
}
