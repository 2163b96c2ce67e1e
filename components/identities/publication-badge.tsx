import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PublicationState } from '../../lib/wallet/identities/publication-state.ts';
import { t } from '../i18n/t.ts';
import { Badge } from '../kit/badge.tsx';

export function PublicationBadge({ publication }: { publication: PublicationState }): ReactNode {
  if (publication === 'ready') return null;
  return (
    <Badge tone="warning" icon={TriangleAlert}>
      {t(`identities.publication-${publication}`)}
    </Badge>
  );
}
