import './batches.css';
import { Fingerprint, Landmark, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import { tellingTitles } from '../claims/claim-rows.ts';
import { formatList } from '../i18n/format.ts';
import { rich, t } from '../i18n/t.ts';
import { Foreign } from '../text/foreign.tsx';
import { recognitionOf } from './recognition.ts';

const LOOKS = {
  nobody: { icon: ShieldCheck, tone: 'good' },
  issuer: { icon: Landmark, tone: 'good' },
  sites: { icon: Fingerprint, tone: 'neutral' },
} as const;

const CLAIMS_NAMED = 2;
const LONGEST_NAME = 40;

/** Who could recognise the person by one chosen card, and by what. */
export function LinkabilityLine(props: { view: SharingView; selections: Selection[]; pick: Selection }): ReactNode {
  const { by, claims, causes } = recognitionOf(props.view, props.selections, props.pick);
  const { icon: Icon, tone } = LOOKS[by];
  const names = tellingTitles(claims);
  const reasons = [
    ...names.slice(0, CLAIMS_NAMED).map((name) => t('batches.by-claim', { name: name.slice(0, LONGEST_NAME) })),
    ...(names.length > CLAIMS_NAMED ? [t('batches.by-moreClaims')] : []),
    ...causes.map((cause) => t(`batches.by-${cause}`)),
  ];
  return (
    <p className={`linkability small tone-${tone}`}>
      <Icon />
      <span className="muted grow">
        {by === 'sites'
          ? rich('batches.line-sites', { reasons: <Foreign text={formatList(reasons)} /> })
          : t(`batches.line-${by}`)}
      </span>
    </p>
  );
}
