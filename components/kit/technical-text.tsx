import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../i18n/t.ts';
import { LongForeign } from '../text/foreign.tsx';

/** An error's own message, for whoever helps the person. It is English, and may quote the other side. */
export function TechnicalText({ text, open }: { text: string; open?: boolean }): ReactNode {
  return (
    <details className="disclosure" open={open}>
      <summary>
        <ChevronRight />
        {t('errors.technical')}
      </summary>
      <p className="muted small" lang="en">
        <LongForeign text={text} />
      </p>
    </details>
  );
}
