import type { ReactNode } from 'react';
import type { BatchView } from '../../lib/wallet/cards/batch-views.ts';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';
import { errorSentence } from '../kit/error-words.ts';
import { Panel } from '../kit/panel.tsx';
import { FetchMore } from './fetch-more.tsx';

function standing({ size, unsent, restored }: BatchView): string {
  if (size === 1) return t('batches.single');
  return restored ? t('batches.seen-unknown') : t('batches.left', { unsent, size });
}

/** How many instances a card has left. It draws nothing for a card with one that cannot be renewed. */
export function Copies({ id }: { id: string }): ReactNode {
  const { data } = useQuery('batches.get', { id }, ['credentials', 'refills']);
  if (!data || (data.size === 1 && !data.canFetch)) return null;
  return (
    <Panel title={t('batches.title')}>
      <div className="stack tight">
        <p role="status">{standing(data)}</p>
        {data.canFetch && <p className="muted small">{t('batches.refilled')}</p>}
        {data.failure && <p className="muted small">{t('batches.refused', { cause: errorSentence(data.failure) })}</p>}
        <FetchMore id={id} canFetch={data.canFetch} hint={t('batches.fetchHint')} />
      </div>
    </Panel>
  );
}
