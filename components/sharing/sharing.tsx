import './sharing.css';
import { type ReactNode, useState } from 'react';
import type { QueryView, Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import { t } from '../i18n/t.ts';
import { Disclosure } from '../kit/disclosure.tsx';
import { Quote } from '../text/foreign.tsx';
import type { SharingProps } from './offer-chooser.tsx';
import { Outcome, SendsNothing } from './outcome.tsx';
import { QueryPanel } from './query-panel.tsx';
import { RuleNotes } from './rule-notes.tsx';
import { faultOf, hasEnoughOffers, offerOf, withinReach } from './selections.ts';
import { NothingFits, Unmet } from './unmet.tsx';

interface Selections extends Pick<SharingProps, 'selections' | 'onChange'> {
  /** Undefined while the selections do not meet the request. */
  choice: { selections: Selection[] } | undefined;
}

export function useSelections(view: SharingView): Selections {
  const [chosen, onChange] = useState<Selection[]>();
  // A credential may be deleted in another tab while the request is shown.
  const selections = (chosen ?? view.defaults).flatMap((selection) => {
    const offer = offerOf(view, selection);
    return offer
      ? [{ ...selection, signer: offer.signer, instance: offer.instance, reuse: offer.reuse && selection.reuse }]
      : [];
  });
  return { selections, onChange, choice: faultOf(view, selections) ? undefined : { selections } };
}

function Answerable(props: SharingProps): ReactNode {
  const { view, selections } = props;
  const reachable = withinReach(view);
  const lacking = view.queries.filter((query) => !reachable.queries.includes(query));
  const isDefault = ({ id }: QueryView): number => Number(view.defaults.some(({ queryId }) => queryId === id));
  return (
    <>
      <RuleNotes view={reachable} />
      {reachable.queries
        .toSorted((one, other) => isDefault(other) - isDefault(one))
        .map((query) => (
          <QueryPanel key={query.id} {...props} view={reachable} query={query} />
        ))}
      {lacking.length > 0 && (
        <Disclosure summary={t('sharing.alsoAccepted')}>
          <Unmet view={view} queries={lacking} />
        </Disclosure>
      )}
      <Outcome view={view} selections={selections} />
    </>
  );
}

/** Why a site asks and exactly what would leave the wallet, whichever protocol brought the request. */
export function Sharing(props: SharingProps): ReactNode {
  const { view } = props;
  const words = [...new Set([view.reason, view.purpose ?? view.name])].filter(Boolean).join('\n');
  return (
    <div className="sharing">
      {words && <Quote caption={t('consent.siteSays')} text={words} />}
      {hasEnoughOffers(view) ? (
        <Answerable {...props} />
      ) : (
        <>
          <NothingFits />
          <Unmet view={view} queries={view.queries} />
          <SendsNothing />
        </>
      )}
    </div>
  );
}
