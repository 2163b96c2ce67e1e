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

const claimNames = (claims: string[]): string => formatList([...new Set(claims.map((claim) => claimName([claim])))]);

function Wanted({ query: { wanted } }: { query: QueryView }): ReactNode {
  const types = wanted.types.filter((type) => type !== 'VerifiableCredential').map((type) => typeName([type]));
  const { claims } = wanted;
  if (types.length + claims.length === 0) return null;
  return (
    <Facts>
      {types.length > 0 && (
        <Fact name={t('sharing.wantedTypes')}>
          <LongForeign text={[...new Set(types)].join(', ')} />
        </Fact>
      )}
      {claims.length > 0 && (
        <Fact name={t('sharing.wantedClaims')}>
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
  return (
    <>
      <RuleNotes view={view} />
      {queries.map((query) => {
        const fit = view.credentials[query.offers[0]?.credentialId ?? ''];
        return (
          <section key={query.id} className="panel query">
            <QueryHeading view={view} query={query} />
            {fit ? <CredentialRow credential={fit} /> : <Wanted query={query} />}
            {(fit || view.queries.length > 1) && (
              <p className="muted small">{t(fit ? 'sharing.notEnough' : 'sharing.noneForThis')}</p>
            )}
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
