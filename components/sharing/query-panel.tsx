import type { ReactNode } from 'react';
import type { QueryView } from '../../lib/wallet/sharing/view.ts';
import { CredentialRow, credentialTitle, typeName } from '../cards/credential-card.tsx';
import { Fact, Facts } from '../claims/claim-list.tsx';
import { claimName } from '../claims/claim-words.ts';
import { formatList } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Badge } from '../kit/badge.tsx';
import { LongForeign, Quote } from '../text/foreign.tsx';
import { groupClaims } from './claim-groups.ts';
import { Disclosed } from './disclosed.tsx';
import { OfferChooser, type SharingProps } from './offer-chooser.tsx';
import { queryName } from './query-name.ts';
import { isAlternative, isRequired, offerOf } from './selections.ts';

function Missing({ query: { wanted } }: { query: QueryView }): ReactNode {
  const types = wanted.types.filter((type) => type !== 'VerifiableCredential').map((type) => typeName([type]));
  return (
    <div>
      <p>{t('sharing.noneForThis')}</p>
      <Facts>
        {types.length > 0 && (
          <Fact name={t('sharing.wantedTypes')}>
            <LongForeign text={types.join(', ')} />
          </Fact>
        )}
        {wanted.claims.length > 0 && (
          <Fact name={t('sharing.wantedClaims')}>
            <LongForeign text={formatList(wanted.claims.map((claim) => claimName([claim])))} />
          </Fact>
        )}
      </Facts>
    </div>
  );
}

/** One thing that the site asks for. Where the request as a whole is not `possible`, there is nothing to choose. */
export function QueryPanel({
  query,
  possible,
  ...sharing
}: SharingProps & { query: QueryView; possible: boolean }): ReactNode {
  const { view, selections, onChange } = sharing;
  const required = isRequired(view, query.id);
  const picks = selections.filter(({ queryId }) => queryId === query.id);
  const firstFit = view.credentials[query.offers[0]?.credentialId ?? ''];
  const saysNothingNew = !query.name || (firstFit && query.name === credentialTitle(firstFit));
  return (
    <section className="panel query">
      <div className={view.queries.length === 1 && saysNothingNew ? 'visually-hidden' : 'row'}>
        <h2 className="grow">
          <LongForeign text={queryName(view, query)} />
        </h2>
        {!required && (
          <Badge>{t(isAlternative(view.rule, query.id) ? 'sharing.alternative' : 'sharing.optional')}</Badge>
        )}
      </div>
      {query.purpose && query.purpose !== view.purpose && (
        <Quote caption={t('consent.siteSays')} text={query.purpose} />
      )}
      {!firstFit && <Missing query={query} />}
      {firstFit &&
        (possible ? (
          <OfferChooser {...sharing} query={query} required={required} />
        ) : (
          <CredentialRow credential={firstFit} />
        ))}
      {picks.map((pick) => {
        const [offer, credential] = [offerOf(view, pick), view.credentials[pick.credentialId]];
        const setOptional = (optional: number[]): void =>
          onChange(selections.map((one) => (one === pick ? { ...one, optional } : one)));
        return (
          offer &&
          credential && (
            <div key={pick.credentialId} className="disclosed">
              {picks.length > 1 && <CredentialRow credential={credential} />}
              <Disclosed
                groups={groupClaims(view, selections, pick)}
                credential={credential}
                holder={offer.signer ? (credential.holder ?? view.siteIdentity) : undefined}
                switchedOn={pick.optional}
                onSwitch={setOptional}
              />
            </div>
          )
        );
      })}
      {query.withheld.map(({ credential, reason }) => (
        <div key={credential.id} className="withheld stack tight">
          <CredentialRow credential={credential} />
          <p className="muted small">{t(`sharing.${reason}`)}</p>
        </div>
      ))}
    </section>
  );
}
