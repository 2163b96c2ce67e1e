import { Ban, Check, CircleHelp, CirclePause, Clock, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CredentialState } from '../../lib/wallet/view-models.ts';
import { t } from '../i18n/t.ts';
import { Badge, type Tone } from '../kit/badge.tsx';
import { Notice } from '../kit/notice.tsx';

const LOOKS: Record<CredentialState, { tone: Tone; icon: LucideIcon }> = {
  valid: { tone: 'good', icon: Check },
  expired: { tone: 'danger', icon: Clock },
  notYetValid: { tone: 'warning', icon: Clock },
  suspended: { tone: 'warning', icon: CirclePause },
  revoked: { tone: 'danger', icon: Ban },
  unknown: { tone: 'warning', icon: CircleHelp },
  unreadable: { tone: 'warning', icon: CircleHelp },
};

export function StateBadge({ state }: { state: CredentialState }): ReactNode {
  return <Badge {...LOOKS[state]}>{t(`cards.${state}`)}</Badge>;
}

/** What the state means for the person. Draws nothing for a valid credential. */
export function StateNotice({ state }: { state: CredentialState }): ReactNode {
  return state !== 'valid' && <Notice tone={LOOKS[state].tone}>{t(`cards.${state}Advice`)}</Notice>;
}
