import type { ReactNode } from 'react';
import { Web5Error } from '../../lib/common/errors.ts';
import { t } from '../i18n/t.ts';
import { TechnicalText } from '../kit/technical-text.tsx';
import causes from '../locales/en/causes.json';

type Reason = keyof typeof causes;

/** Their messages say no more than the translated words do. */
const SELF_EXPLAINING: unknown[] = [
  ...['noSchema', 'noStatus', 'notExpected', 'notPresented', 'skipped'],
  ...['revoked', 'suspended', 'foreignSubject', 'empty', 'wrongChallenge', 'requirementsNotMet', 'pdf'],
];

function isKnown(reason: string | undefined): reason is Reason {
  return reason !== undefined && Object.hasOwn(causes, reason);
}

interface CauseProps {
  reason?: string | undefined;
  code?: string | undefined;
  message?: string | undefined;
  /** For the developers' tools, where the particulars are the point. */
  unfolded?: boolean;
}

export function causeOf(error: Error): CauseProps {
  return { message: error.message, ...(error instanceof Web5Error && { reason: error.reason, code: error.code }) };
}

/** Why something did not pass: in the person's language, then the particulars in English. */
export function Cause({ reason, code, message, unfolded }: CauseProps): ReactNode {
  return (
    <>
      <p>{t(`causes.${[reason, code].find(isKnown) ?? 'other'}`)}</p>
      {message && !SELF_EXPLAINING.includes(reason) && <TechnicalText text={message} open={unfolded} />}
    </>
  );
}
