import './sharing.css';
import { type ReactNode, useState } from 'react';
import type { Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import { credentialTitle } from '../cards/credential-card.tsx';
import { rich, t } from '../i18n/t.ts';
import { Notice } from '../kit/notice.tsx';
import { Foreign, Quote } from '../text/foreign.tsx';
import type { SharingProps } from './offer-chooser.tsx';
import { QueryPanel } from './query-panel.tsx';
import { RuleNotes } from './rule-notes.tsx';
import { faultOf, hasEnoughOffers, offerOf } from './selections.ts';

interface Selections extends Pick<SharingProps, 'selections' | 'onChange'> {
  /** Undefined while the selections do not meet the request. */
  choice: { selections: Selection[] } | undefined;
}

export function useSelections(view: SharingView): Selections {
  const [chosen, onChange] = useState<Selection[]>();
  // A credential may be deleted in another tab while the request is shown.
  const selections = (chosen ?? view.defaults).flatMap((selection) => {
    const offer = offerOf(view, selection);
    return offer ? [{ ...selection, signer: offer.signer }] : [];
  });
  return { selections, onChange, choice: faultOf(view, selections) ? undefined : { selections } };
}

/** Stays in sight above the buttons: why Share is disabled, or that more is sent than the window can show at once. */
function Outcome({ view, selections }: Pick<SharingProps, 'view' | 'selections'>): ReactNode {
  const fault = faultOf(view, selections);
  if (fault) {
    const allInvalid = Object.values(view.credentials).every(({ state }) => state !== 'valid' && state !== 'unknown');
    return (
      <p className="sharing-outcome tone-warning" role="status">
        {t(fault === 'nothingChosen' && allInvalid ? 'sharing.nothingValid' : `sharing.${fault}`)}
      </p>
    );
  }
  const sent = Object.values(view.credentials).filter(({ id }) => selections.some((one) => one.credentialId === id));
  if (sent.length === 1) return null;
  const titles = <Foreign text={sent.map(credentialTitle).join(', ')} />;
  return (
    <p className="sharing-outcome tone-info truncate" role="status">
      {rich('sharing.sends', { count: sent.length, titles })}
    </p>
  );
}

/** Why a site asks and exactly what would leave the wallet, whichever protocol brought the request. */
export function Sharing(props: SharingProps): ReactNode {
  const { view, selections } = props;
  const words = [...new Set([view.reason, view.purpose ?? view.name])].filter(Boolean).join('\n');
  const possible = hasEnoughOffers(view);
  return (
    <>
      {words && <Quote caption={t('consent.siteSays')} text={words} />}
      {!possible && (
        <Notice tone="warning" title={t('sharing.noMatch')}>
          {t('sharing.noMatchHint')}
        </Notice>
      )}
      <RuleNotes view={view} />
      {view.queries.map((query) => (
        <QueryPanel key={query.id} {...props} query={query} possible={possible} />
      ))}
      {possible && <Outcome view={view} selections={selections} />}
    </>
  );
}
