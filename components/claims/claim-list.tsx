import './claims.css';
import { type ReactNode, useState } from 'react';
import { t } from '../i18n/t.ts';
import { Foreign } from '../text/foreign.tsx';
import { claimRows, inRankOrder, type ListedClaim } from './claim-rows.ts';
import type { Heading, Setting } from './claim-words.ts';
import { RowValues } from './row-values.tsx';

/** A credential of 2 MiB can hold more claims than a page can draw at once. */
const CLAIMS_AT_ONCE = 200;

/** Named values in two columns. */
export function Facts({ children }: { children: ReactNode }): ReactNode {
  return <dl className="facts">{children}</dl>;
}

export function Fact({ name, children }: { name: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

function RowName({ title, aside }: Heading): ReactNode {
  return (
    <>
      <Foreign text={title} />
      {aside && (
        <div className="small">
          <Foreign text={aside} />
        </div>
      )}
    </>
  );
}

interface ClaimListProps {
  /** A row's first `note` goes under its values. */
  claims: readonly (ListedClaim & { note?: ReactNode })[];
  setting?: Setting;
}

export function ClaimList({ claims, setting = 'sent' }: ClaimListProps): ReactNode {
  const [limit, setLimit] = useState(CLAIMS_AT_ONCE);
  if (claims.length === 0) return null;
  const rows = claimRows(inRankOrder(claims).slice(0, limit), setting).map((row, place) => (
    <Fact key={JSON.stringify([place, row.title])} name={<RowName title={row.title} aside={row.aside} />}>
      <RowValues row={row} setting={setting} />
      {row.claims[0].note}
    </Fact>
  ));
  return (
    <div>
      <Facts>{rows}</Facts>
      {claims.length > limit && (
        <button type="button" className="text-button" onClick={() => setLimit(limit + CLAIMS_AT_ONCE)}>
          {t('claims.more', { count: claims.length - limit })}
        </button>
      )}
    </div>
  );
}
