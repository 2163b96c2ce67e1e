import { BadgeCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CredentialSummary } from '../../lib/wallet/view-models.ts';
import { Fact } from '../claims/claim-list.tsx';
import { rich, t } from '../i18n/t.ts';
import { Address } from '../text/address.tsx';
import { Foreign, LongForeign } from '../text/foreign.tsx';
import { type Home, homeOf } from '../text/home.ts';

type Issued = { credential: Pick<CredentialSummary, 'issuer' | 'display'> };

function ownName({ issuer, display }: Issued['credential']): string | undefined {
  return display?.issuerName ?? issuer.name;
}

export function provenHome({ issuer: { domain } }: Issued['credential']): Home | undefined {
  return domain ? homeOf(`https://${domain}`) : undefined;
}

const proofOf = ({ account }: Home): string => t(account ? 'cards.accountProven' : 'cards.domainProven');

/** The proven address, or else the issuer's own name, marked as unproven however long it is. */
export function IssuerLine({ credential }: Issued): ReactNode {
  const home = provenHome(credential);
  const name = ownName(credential);
  if (home) {
    return (
      <span className="issuer-line" title={proofOf(home)}>
        <BadgeCheck />
        <Address home={home} />
      </span>
    );
  }
  if (!name) return <span className="issuer-line">{t('cards.unnamedIssuer')}</span>;
  return (
    <span className="issuer-line" title={t('cards.nameUnproven')}>
      <span className="truncate">{rich('cards.selfNamed', { name: <Foreign text={name} /> })}</span>
      <span className="issuer-caveat">· {t('cards.unproven')}</span>
    </span>
  );
}

/** A row of `Facts` with all that is known of the issuer, and how well. */
export function IssuerFact({ credential }: Issued): ReactNode {
  const { id, claimed, unlistedCertificate } = credential.issuer;
  const home = provenHome(credential);
  const name = ownName(credential);
  return (
    <Fact name={t('cards.issuedBy')}>
      {home && <Address home={home} />}
      {home && <p className="muted small">{proofOf(home)}</p>}
      {name && <p>{rich('cards.selfNamed', { name: <LongForeign text={name} /> })}</p>}
      {name && <p className="muted small">{t('cards.nameUnproven')}</p>}
      {!home && !name && t('cards.unnamedIssuer')}
      {claimed && <p className="muted small">{rich('cards.certificateOf', { subject: <LongForeign text={id} /> })}</p>}
      {claimed && (
        <p className="muted small">{rich('cards.claimedIssuer', { name: <LongForeign text={claimed} /> })}</p>
      )}
      {unlistedCertificate && <p className="field-error">{t('cards.unlistedCertificate')}</p>}
    </Fact>
  );
}
