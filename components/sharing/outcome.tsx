import type { ReactNode } from 'react';
import type { Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import { credentialTitle } from '../cards/card-names.ts';
import { BesideButtons } from '../consent/decision.tsx';
import { rich, t } from '../i18n/t.ts';
import { Foreign } from '../text/foreign.tsx';
import { countDetails } from './detail-count.ts';
import { faultOf } from './selections.ts';

function OutcomeLine({ children, remarks = [] }: { children: ReactNode; remarks?: string[] }): ReactNode {
  return (
    <BesideButtons>
      <div className="sharing-outcome">
        <p role="status">{children}</p>
        {remarks.length > 0 && <p className="muted">{remarks.join(' · ')}</p>}
      </div>
    </BesideButtons>
  );
}

export function SendsNothing(): ReactNode {
  return <OutcomeLine>{t('sharing.sendsNothing')}</OutcomeLine>;
}

/** What pressing Share would send, or why it cannot be pressed. */
export function Outcome({ view, selections }: { view: SharingView; selections: Selection[] }): ReactNode {
  const fault = faultOf(view, selections);
  if (fault === 'reuseNotAgreed') return <OutcomeLine>{t('batches.reuseNotAgreed')}</OutcomeLine>;
  if (fault) {
    const allInvalid = Object.values(view.credentials).every(({ state }) => state !== 'valid' && state !== 'unknown');
    return (
      <OutcomeLine>
        {t(fault === 'nothingChosen' && allInvalid ? 'sharing.nothingValid' : `sharing.${fault}`)}
      </OutcomeLine>
    );
  }
  const { sent, unasked, retained } = countDetails(view, selections);
  const cards = Object.values(view.credentials).filter(({ id }) => selections.some((one) => one.credentialId === id));
  const details = t('sharing.sendsDetails', { count: sent });
  const titles = <Foreign text={cards.map(credentialTitle).join(', ')} />;
  const remarks = [
    sent === 0 && t('sharing.onlyPossession'),
    unasked > 0 && t('sharing.countUnasked', { count: unasked }),
    retained > 0 && t('sharing.countRetained', { count: retained }),
  ].filter((remark) => remark !== false);
  return (
    <OutcomeLine remarks={remarks}>
      {cards.length === 1 ? (
        details
      ) : (
        <span className="truncate">{rich('sharing.sendsFrom', { details, number: cards.length, titles })}</span>
      )}
    </OutcomeLine>
  );
}
