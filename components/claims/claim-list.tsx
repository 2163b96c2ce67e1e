import './claims.css';
import { type ReactNode, useState } from 'react';
import type { ClaimPath } from '../../lib/credentials/credential.ts';
import { t } from '../i18n/t.ts';
import { Foreign, Identifier, LongForeign } from '../text/foreign.tsx';
import { claimName, claimText, isInlineImage } from './claim-words.ts';

interface Claim {
  name: ClaimPath;
  value: unknown;
  /** Under the value. */
  note?: ReactNode;
}

/** A credential of 2 MiB can hold more claims than a page can draw at once. */
const CLAIMS_AT_ONCE = 200;

function ClaimValue({ name, value }: Claim): ReactNode {
  const [unreadable, setUnreadable] = useState(false);
  if (isInlineImage(value)) {
    if (unreadable) return t('claims.pictureUnreadable');
    return <img className="portrait" src={value} alt={t('claims.picture')} onError={() => setUnreadable(true)} />;
  }
  if (typeof value === 'string' && value.startsWith('did:')) return <Identifier value={value} />;
  return <LongForeign text={claimText(name, value)} />;
}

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

export function ClaimList({ claims }: { claims: readonly Claim[] }): ReactNode {
  const [limit, setLimit] = useState(CLAIMS_AT_ONCE);
  if (claims.length === 0) return null;
  const rows = claims.slice(0, limit).map(({ name, value, note }, place) => (
    <Fact key={JSON.stringify([place, name])} name={<Foreign text={claimName(name)} />}>
      <ClaimValue name={name} value={value} />
      {note}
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
