import { createContext, type ReactNode, type RefObject, useContext, useEffect, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { call } from '../../lib/protocol/screen-client.ts';
import type { ChoiceOf, KindName, ViewOf } from '../../lib/wallet/requests/kinds.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import type { ByReason } from '../kit/error-words.ts';
import { useAction } from '../kit/use-action.ts';
import { useArrival } from '../kit/use-arrival.ts';
import { LookAlikeWarning, Origin } from '../text/origin.tsx';
import { ApprovalProgress } from './still-working.tsx';
import { useArmed } from './use-armed.ts';

/** Where a view is one step of a longer exchange. */
export interface Step {
  /** Goes with the choice, so that a press counts for this step alone. */
  turn: number;
  /** Nothing can be approved. */
  isStuck: boolean;
  above: ReactNode;
  below: ReactNode;
}

/** What the view of each kind of request is given. */
export interface ViewProps<Kind extends KindName> {
  prompt: { id: string; kind: Kind; origin: string; view: ViewOf<Kind>; step?: Step };
  /** Asks for longer lists of alternatives. */
  onMore: () => void;
}

/** Takes the focus, so that a key held down from the last request presses nothing in this one. */
export function Asker({ origin, asks }: { origin: string; asks: string }): ReactNode {
  const heading = useArrival();
  return (
    <>
      <h1 ref={heading} className="asker" tabIndex={-1}>
        <Origin origin={origin} /> {asks}
      </h1>
      <LookAlikeWarning origin={origin} />
    </>
  );
}

/** What the person would lose by refusing, if anything. */
export const CostOfRefusal = createContext<string | undefined>(undefined);

/** Deny, and beside it whatever else can be done. */
export function DecisionBar({
  id,
  notice,
  children,
}: {
  id: string;
  notice?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  const deny = useAction(() => call('requests.deny', { id }));
  const cost = useContext(CostOfRefusal);
  return (
    <footer className="decision">
      {notice}
      {cost && <p className="cost-of-refusal small">{cost}</p>}
      <ErrorNotice error={deny.error} />
      <Button onClick={() => deny.run()}>{t('consent.deny')}</Button>
      {children}
    </footer>
  );
}

const SummaryPlace = createContext<HTMLElement | null>(null);

/** Draws its children beside the buttons of the `Decision` around it, where they are always in view. */
export function BesideButtons({ children }: { children: ReactNode }): ReactNode {
  const place = useContext(SummaryPlace);
  return place && createPortal(children, place);
}

interface DecisionProps<Kind extends KindName> {
  prompt: ViewProps<Kind>['prompt'];
  /** Goes on from the site's name: "wants to sign you in". */
  asks: string;
  approveLabel: string;
  /** What approving sends. Without one, only Deny is enabled. */
  choice: ChoiceOf<Kind> | undefined;
  /** Advice for the ways in which approving can fail, by the error's `reason`. */
  reasons?: ByReason;
  /** Called when the background has dealt with an approval, for a request that can stay open after one. */
  onAnswered?: () => void;
  children: ReactNode;
}

/** A request that stays open after an approval disarms the button, which drops the keyboard's focus. */
function useFocusAfterApproval(isDue: boolean): RefObject<HTMLElement | null> {
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    if (!isDue || !document.activeElement?.matches('body, :disabled')) return;
    const refusedField = main.current?.querySelector<HTMLElement>('[aria-invalid="true"]');
    (refusedField ?? main.current?.querySelector('h1'))?.focus({ preventScroll: !refusedField });
  });
  return main;
}

/** The frame of every view: who asks, what, and the two buttons. */
export function Decision<Kind extends KindName>(props: DecisionProps<Kind>): ReactNode {
  const { prompt, asks, approveLabel, choice, reasons, onAnswered, children } = props;
  const [summaryPlace, setSummaryPlace] = useState<HTMLElement | null>(null);
  const armed = useArmed(prompt);
  const { step } = prompt;
  const [hasTried, setHasTried] = useState(false);
  const approve = useAction(() => {
    setHasTried(true);
    const answer = { id: prompt.id, choice: step ? { ...choice, turn: step.turn } : choice };
    return call('requests.approve', answer).finally(onAnswered);
  });
  const main = useFocusAfterApproval(hasTried && !approve.busy);
  return (
    <>
      <main ref={main}>
        <Asker origin={prompt.origin} asks={asks} />
        <div className="decision-choices" inert={approve.busy}>
          {step?.above}
          <SummaryPlace value={summaryPlace}>{children}</SummaryPlace>
          {step?.below}
        </div>
      </main>
      <DecisionBar
        id={prompt.id}
        notice={
          <>
            <ErrorNotice error={approve.error} reasons={reasons} />
            {approve.busy && <ApprovalProgress />}
            <div ref={setSummaryPlace} className="decision-summary" />
          </>
        }
      >
        <Button
          variant="primary"
          disabled={!armed || !choice || step?.isStuck}
          busy={approve.busy}
          onClick={() => approve.run()}
        >
          {approveLabel}
        </Button>
      </DecisionBar>
    </>
  );
}
