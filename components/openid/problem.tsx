import { type ReactNode, useEffect, useRef } from 'react';
import type { Failure } from '../../lib/wallet/requests/outcome.ts';
import type { MessageKey } from '../i18n/t.ts';
import { errorSentence } from '../kit/error-words.ts';
import { Notice } from '../kit/notice.tsx';
import { TechnicalText } from '../kit/technical-text.tsx';

/** A failure of the exchange with a site. `advice` says what to do next. */
export function Problem({ failure, advice }: { failure: Failure; advice?: MessageKey | undefined }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => void box.current?.scrollIntoView({ block: 'nearest' }), []);
  return (
    <div ref={box}>
      <Notice tone="danger">
        <p>{errorSentence(failure, {}, advice)}</p>
        <TechnicalText text={failure.message} />
      </Notice>
    </div>
  );
}
