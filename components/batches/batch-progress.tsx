import './batches.css';
import type { ReactNode } from 'react';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';

/** It draws nothing unless a batch is being checked. */
export function BatchProgress(): ReactNode {
  const { data } = useQuery('batches.progress', {}, ['batchProgress']);
  return (
    data && (
      <label className="batch-progress muted small">
        {t('batches.progress', { ...data })}
        <progress value={data.done} max={data.total} />
      </label>
    )
  );
}
