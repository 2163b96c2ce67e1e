import { type ReactNode, useEffect, useState } from 'react';
import { BatchProgress } from '../batches/batch-progress.tsx';
import { t } from '../i18n/t.ts';

/** Most approvals are over sooner, and a bar that flashes would only distract. */
const MOMENT_MS = 700;

/** True once the component has been drawn for a moment. */
function useHasLasted(): boolean {
  const [hasLasted, setHasLasted] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setHasLasted(true), MOMENT_MS);
    return () => clearTimeout(timer);
  }, []);
  return hasLasted;
}

/** For work of unknown length, such as deriving a proof. The role `status` is kept for the line that counts what is sent. */
export function StillWorking({ shown }: { shown: boolean }): ReactNode {
  return (
    <div className="still-working" aria-live="polite">
      {shown && (
        <label className="batch-progress muted small">
          {t('consent.stillWorking')}
          <progress />
        </label>
      )}
    </div>
  );
}

/** Draw it while an approval is under way. */
export function ApprovalProgress(): ReactNode {
  return <BatchProgress otherwise={<StillWorking shown={useHasLasted()} />} />;
}
