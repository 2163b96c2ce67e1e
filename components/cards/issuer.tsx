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

function shownHome(credential: Issued['credential']): Home | undefined {
  const { offeredAt } = credential.issuer;
  return provenHome(credential) ?? (offeredAt ? homeOf(offeredAt) : undefined);
}

/** How far the issuer is proven, in the one sentence that every screen uses. */
function verdictOn(credential: Issued['credential']): string {
  const home = provenHome(credential);
  if (home) return t(home.account ? 'cards.accountProven' : 'cards.domainProven');
  if (credential.issuer.certified) return t('cards.nameProven');
  return t(credential.issuer.offeredAt ? 'cards.notIssuedYet' : 'cards.nameUnproven');
}

/** What is proven, with a tick, or else the issuer's own name, marked as unproven however long it is. */
export function IssuerLine({ credential }: Issued): ReactNode {
  const { certified } = credential.issuer;
  const proven = provenHome(credential);
  const home = shownHome(credential);
  const name = ownName(credential);
  return (
    <span className="issuer-line" title={verdictOn(credential)}>
      {(proven || certified) && <BadgeCheck />}
      {home ? (
        <Address home={home} />
      ) : certified ? (
        <span className="truncate">
          <Foreign text={certified} />
        </span>
      ) : (
        <>
          <span className="truncate">
            {name ? rich('cards.selfNamed', { name: <Foreign text={name} /> }) : t('cards.unnamedIssuer')}
          </span>
          <span className="issuer-caveat">· {t('cards.unproven')}</span>
        </>
      )}
    </span>
  );
}

/** How well the issuer is known, to go beneath its name. */
export function IssuerNotes({ credential }: Issued): ReactNode {
  const { id, claimed, certified, unlistedCertificate } = credential.issuer;
  const name = ownName(credential);
  const isOtherName = name && (shownHome(credential) || (certified && name !== certified));
  return (
    <div className="muted small">
      <p>{verdictOn(credential)}</p>
      {isOtherName && <p>{rich('cards.callsItself', { name: <LongForeign text={name} /> })}</p>}
      {claimed && <p>{rich('cards.certificateOf', { subject: <LongForeign text={id} /> })}</p>}
      {claimed && <p>{rich('cards.claimedIssuer', { name: <LongForeign text={claimed} /> })}</p>}
      {unlistedCertificate && <p>{t('cards.unlistedCertificate')}</p>}
    </div>
  );
}

/** A row of `Facts` with all that is known of the issuer, and how well. */
export function IssuerFact({ credential }: Issued): ReactNode {
  const { certified } = credential.issuer;
  const [home, name] = [shownHome(credential), ownName(credential)];
  const selfNamed = name ? rich('cards.selfNamed', { name: <LongForeign text={name} /> }) : t('cards.unnamedIssuer');
  return (
    <Fact name={t('cards.issuedBy')}>
      {home ? <Address home={home} /> : certified ? <LongForeign text={certified} /> : selfNamed}
      <IssuerNotes credential={credential} />
    </Fact>
  );
}
