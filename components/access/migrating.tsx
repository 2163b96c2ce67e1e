import type { ReactNode } from 'react';
import { t } from '../i18n/t.ts';
import { AccessLayout } from './access-layout.tsx';

export function Migrating({ share }: { share: number }): ReactNode {
  return (
    <AccessLayout title={t('access.migrating')} lead={t('access.migratingHint')}>
      <progress className="migration-progress" aria-label={t('access.migrating')} value={share} />
    </AccessLayout>
  );
}
