import { CircleCheck, Hourglass } from 'lucide-react';
import type { ReactNode } from 'react';
import type { JustDone } from '../../lib/wallet/requests/request-queue.ts';
import { rich, t } from '../i18n/t.ts';
import { useArrival } from '../kit/use-arrival.ts';
import { Origin } from '../text/origin.tsx';

const sentenceOf = ({ what, origin }: JustDone): ReactNode =>
  rich(`consent.${what}Hint`, { site: <Origin origin={origin} /> });

/** Fills the window for the moment before it closes. */
export function Done({ done }: { done: JustDone }): ReactNode {
  const heading = useArrival();
  return (
    <main className="done">
      {done.what === 'awaited' ? <Hourglass /> : <CircleCheck />}
      <h1 ref={heading} tabIndex={-1}>
        {t(`consent.${done.what}`)}
      </h1>
      <p className="muted">{sentenceOf(done)}</p>
    </main>
  );
}

/** Where the next request has taken the window. It names no site on screen, and never covers the one that asks now. */
export function DoneToast({ done }: { done: JustDone | undefined }): ReactNode {
  return (
    <div aria-live="polite">
      {done && (
        <p key={done.id} className="done-toast small">
          {t('consent.previous', { outcome: t(`consent.${done.what}`) })}
          <span className="visually-hidden">{sentenceOf(done)}</span>
        </p>
      )}
    </div>
  );
}
