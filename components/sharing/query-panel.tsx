import type { ReactNode } from 'react';
import type { QueryView } from '../../lib/wallet/sharing/view.ts';
import { BeforeSharing } from '../batches/before-sharing.tsx';
import { LinkabilityLine } from '../batches/linkability-line.tsx';
import { CredentialRow } from '../cards/credential-card.tsx';
import { t } from '../i18n/t.ts';
import { Disclosure } from '../kit/disclosure.tsx';
import { groupClaims } from './claim-groups.ts';
import { Disclosed } from './disclosed.tsx';
import { OfferChooser, type SharingProps } from './offer-chooser.tsx';
import { QueryHeading } from './query-heading.tsx';
import { isRequired, offerOf } from './selections.ts';
import { NearMisses } from './unmet.tsx';

/** One thing that the site asks for and that the person can give. */
export function QueryPanel({ query, ...sharing }: SharingProps & { query: QueryView }): ReactNode {
  const { view, selections, onChange } = sharing;
  const picks = selections.filter(({ queryId }) => queryId === query.id);
  return (
    <section className="panel query">
      <QueryHeading view={view} query={query} />
      <OfferChooser {...sharing} query={query} required={isRequired(view, query.id)} />
      {picks.map((pick) => {
        const [offer, credential] = [offerOf(view, pick), view.credentials[pick.credentialId]];
        const setOptional = (optional: number[]): void =>
          onChange(selections.map((one) => (one === pick ? { ...one, optional } : one)));
        const setReuse = (reuse: boolean): void =>
          onChange(selections.map((one) => (one.credentialId === pick.credentialId ? { ...one, reuse } : one)));
        return (
          offer &&
          credential && (
            <div key={pick.credentialId} className="disclosed">
              {picks.length > 1 && <CredentialRow credential={credential} />}
              <BeforeSharing offer={offer} credential={credential} mayReuse={Boolean(pick.reuse)} onReuse={setReuse} />
              <Disclosed
                linkability={<LinkabilityLine view={view} selections={selections} pick={pick} />}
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
      {query.withheld.length > 0 && (
        <Disclosure summary={t('sharing.notOffered')}>
          <NearMisses query={query} />
        </Disclosure>
      )}
    </section>
  );
}
