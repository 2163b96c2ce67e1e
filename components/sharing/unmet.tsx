import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { QueryView, SharingView } from '../../lib/wallet/sharing/view.ts';
import { typeName } from '../cards/card-names.ts';
import { CredentialRow } from '../cards/credential-card.tsx';
import { Fact, Facts } from '../claims/claim-list.tsx';
import { claimName } from '../claims/claim-words.ts';
import { formatList } from '../i18n/format.ts';
import { rich, t } from '../i18n/t.ts';
import { Tile } from '../kit/badge.tsx';
import { LongForeign } from '../text/foreign.tsx';
import { QueryHeading } from './query-heading.tsx';
import { RuleNotes } from './rule-notes.tsx';
import { isRequired } from './selections.ts';

const claimNames = (claims: string[]): string => formatList([...new Set(claims.map((claim) => claimName([claim])))]);

/** `isNamed`: the heading above says its type already. */
function Wanted({ query: { wanted }, isNamed }: { query: QueryView; isNamed: boolean }): ReactNode {
  const names = new Set(wanted.types.filter((type) => type !== 'VerifiableCredential').map((type) => typeName([type])));
  const types = isNamed && names.size === 1 ? [] : [...names];
  const { claims } = wanted;
  if (types.length + claims.length === 0) return null;
  return (
    <Facts>
      {types.length > 0 && (
        <Fact name={t('sharing.wantedTypes')}>
          <LongForeign text={types.join(', ')} />
        </Fact>
      )}
      {claims.length > 0 && (
        <Fact name={t(types.length > 0 ? 'sharing.wantedClaims' : 'sharing.wantedTypes')}>
          <LongForeign text={claimNames(claims)} />
        </Fact>
      )}
    </Facts>
  );
}

/** The person's cards that come close, each with why it is not offered. */
export function NearMisses({ query }: { query: QueryView }): ReactNode {
  return query.withheld.map(({ credential, reason, claims = [] }) => (
    <div key={credential.id} className="withheld stack tight">
      <CredentialRow credential={credential} />
      <p className="small">{rich(`sharing.${reason}`, { claims: <LongForeign text={claimNames(claims)} /> })}</p>
    </div>
  ));
}

/** Parts of a request that cannot be answered: what each asks for, and what the person has that comes close. */
export function Unmet({ view, queries }: { view: SharingView; queries: QueryView[] }): ReactNode {
  const anyFits = view.queries.some(({ offers }) => offers.length > 0);
  const closestFirst = queries.toSorted(
    (one, other) => Number(other.withheld.length > 0) - Number(one.withheld.length > 0),
  );
  return (
    <>
      <RuleNotes view={view} />
      {closestFirst.map((query) => {
        const fit = view.credentials[query.offers[0]?.credentialId ?? ''];
        return (
          <section key={query.id} className="panel query">
            <QueryHeading view={view} query={query} />
            {fit ? (
              <CredentialRow credential={fit} />
            ) : (
              <Wanted query={query} isNamed={!query.name && !isRequired(view, query.id)} />
            )}
            {anyFits && <p className="muted small">{t(fit ? 'sharing.notEnough' : 'sharing.noneForThis')}</p>}
            <NearMisses query={query} />
          </section>
        );
      })}
    </>
  );
}

export function NothingFits(): ReactNode {
  return (
    <div className="nothing-fits">
      <Tile tone="neutral" icon={SearchX} />
      <div>
        <h2>{t('sharing.noMatch')}</h2>
        <p className="muted small">{t('sharing.noMatchHint')}</p>
      </div>
    </div>
  );
}
