import { type ReactNode, useState } from 'react';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { badgeBackgroundAmong, briefTitles } from '../claims/badge-claims.ts';
import { ClaimList } from '../claims/claim-list.tsx';
import { claimRows } from '../claims/claim-rows.ts';
import { t } from '../i18n/t.ts';
import { LongForeign } from '../text/foreign.tsx';

/** Fewer rows take no more room than their names would. */
const LEAST_FOLDED = 3;

/** The `claims` that go along, of `all` in a credential. A badge's background is named, with its values a press away. */
export function Unasked({ claims, all }: { claims: ClaimView[]; all: ClaimView[] }): ReactNode {
  const [expanded, setExpanded] = useState(false);
  const isBackground = badgeBackgroundAmong(all);
  const [personal, background] = [claims.filter((claim) => !isBackground(claim)), claims.filter(isBackground)];
  const count = background.length > 0 ? claimRows(claims).length - claimRows(personal).length : 0;
  const why = <p className="muted small">{t('sharing.notAskedHint')}</p>;
  if (count < LEAST_FOLDED)
    return (
      <>
        {why}
        <ClaimList claims={claims} />
      </>
    );
  return (
    <>
      <ClaimList claims={personal} />
      <p className="background-names muted">
        <button type="button" className="text-button" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
          {t('sharing.background', { count })}
        </button>{' '}
        {!expanded && <LongForeign text={briefTitles(background, all).join(' · ')} />}
      </p>
      {expanded && why}
      {expanded && <ClaimList claims={background} />}
    </>
  );
}
