import type { ReactNode } from 'react';
import { t } from '../i18n/t.ts';

export function Migrating({ share }: { share: number }): ReactNode {
  return (
    <label className="stack">
      <span role="status">{t('access.migrating')}</span>
      <progress value={share} />
    </label>
  );
}
