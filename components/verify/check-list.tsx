import { Check, type LucideIcon, Minus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CheckName, CheckResult } from '../../lib/credentials/checks.ts';
import { type MessageKey, t } from '../i18n/t.ts';
import { Badge, type Tone } from '../kit/badge.tsx';
import { Cause } from './cause.tsx';

const LOOKS: Record<CheckResult['outcome'], { tone: Tone; icon: LucideIcon }> = {
  pass: { tone: 'good', icon: Check },
  fail: { tone: 'danger', icon: X },
  notChecked: { tone: 'neutral', icon: Minus },
};

const NAMES: Record<CheckName, MessageKey> = {
  structure: 'verify.checkStructure',
  algorithm: 'verify.checkAlgorithm',
  key: 'verify.checkKey',
  signature: 'verify.checkSignature',
  dates: 'verify.checkDates',
  claims: 'verify.checkClaims',
  schema: 'verify.checkSchema',
  status: 'verify.checkStatus',
  audience: 'verify.checkAudience',
  challenge: 'verify.checkChallenge',
  holder: 'verify.checkHolder',
};

interface CheckRowProps {
  name: ReactNode;
  outcome: CheckResult['outcome'];
  label: string;
  children?: ReactNode;
}

export function CheckRow({ name, outcome, label, children }: CheckRowProps): ReactNode {
  return (
    <li data-outcome={outcome}>
      <span>{name}</span>
      <Badge {...LOOKS[outcome]}>{label}</Badge>
      {children && <div className="check-cause">{children}</div>}
    </li>
  );
}

export function CheckList({ checks }: { checks: CheckResult[] }): ReactNode {
  return (
    <ul className="checks">
      {checks.map(({ check, outcome, reason, message }) => (
        <CheckRow key={check} name={t(NAMES[check])} outcome={outcome} label={t(`verify.${outcome}`)}>
          {outcome !== 'pass' && <Cause unfolded reason={reason} message={message} />}
        </CheckRow>
      ))}
    </ul>
  );
}
