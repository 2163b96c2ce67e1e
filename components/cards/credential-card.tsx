import './cards.css';
import { IdCard, ImageOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ClaimView, CredentialSummary } from '../../lib/wallet/view-models.ts';
import { claimHeading } from '../claims/claim-words.ts';
import { Picture } from '../claims/picture.tsx';
import { claimText, dayOf } from '../claims/value-words.ts';
import { formatCalendarDay, formatDate } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Foreign } from '../text/foreign.tsx';
import { type CardColors, cardColors } from './card-colors.ts';
import { credentialTitle, kindBesideTitle } from './card-names.ts';
import { IssuerLine, provenHome } from './issuer.tsx';
import { StateBadge } from './state.tsx';

const PREVIEWED_CLAIMS = 2;
const LONG_TITLE = 20;
/** A longer host takes the room of the previewed claims. */
const LONG_HOST = 48;
/** A card that will never be good again loses its colour. */
const SPENT = { backgroundColor: '#5b5f5e' };

function colorsOf({ issuer, types, title = '', display, state }: CredentialSummary): CardColors {
  const isSpent = state === 'expired' || state === 'revoked';
  return cardColors(issuer.id + types.join() + title, isSpent ? SPENT : display);
}

/** Until the document or its signature ends, whichever does first. A diploma never ends, and has its date instead. */
function validity({ state, validFrom, validUntil, lastDay }: CredentialSummary): string | undefined {
  if (state === 'notYetValid' && validFrom !== undefined) return t('cards.from', { date: formatDate(validFrom) });
  const day = lastDay === undefined ? undefined : dayOf(lastDay);
  if (day !== undefined && day < (validUntil ?? Infinity)) {
    return t('cards.until', { date: formatCalendarDay(day, 'medium') });
  }
  if (validUntil !== undefined) return t('cards.until', { date: formatDate(validUntil) });
  return validFrom === undefined ? undefined : t('cards.issuedOn', { date: formatDate(validFrom) });
}

/** The holder's name needs no label, and the first of a list goes by the name of the list. */
function PreviewLine({ claim }: { claim: ClaimView }): ReactNode {
  const { name } = claim;
  const end = name.findLastIndex((step) => typeof step === 'string') + 1;
  const isHolder = name.length === 1 && name[0] === 'name';
  return (
    <div className={isHolder ? 'card-holder truncate' : 'truncate'}>
      {!isHolder && (
        <span className="card-label">
          <Foreign text={claimHeading(claim, 'held', 0, end).title} />:{' '}
        </span>
      )}
      <Foreign text={claimText(claim)} />
    </div>
  );
}

/** What it is, from whom, whose and until when. */
export function CredentialCard({ credential }: { credential: CredentialSummary }): ReactNode {
  const [title, kind] = [credentialTitle(credential), kindBesideTitle(credential)];
  const hasLongHost = (provenHome(credential)?.origin.length ?? 0) > LONG_HOST;
  return (
    <div className={hasLongHost ? 'card long-host' : 'card'} style={colorsOf(credential)}>
      <div className="card-head">
        <div className="grow">
          <div className={title.length > LONG_TITLE ? 'card-title long' : 'card-title'}>
            <Foreign text={title} />
          </div>
          <IssuerLine credential={credential} />
        </div>
        <Picture className="card-logo" url={credential.display?.logo} />
      </div>
      <div className="card-claims">
        <Picture className="card-portrait" url={credential.picture}>
          {credential.picture && (
            <ImageOff className="card-portrait undrawn" role="img" aria-label={t('claims.picture')} />
          )}
        </Picture>
        <div>
          {credential.preview.slice(0, PREVIEWED_CLAIMS).map((claim) => (
            <PreviewLine key={JSON.stringify(claim.name)} claim={claim} />
          ))}
        </div>
      </div>
      <div className="card-foot">
        <span className="truncate">
          {[credential.unbound && t('cards.unbound'), validity(credential)].filter(Boolean).join(' · ')}
        </span>
        <StateBadge state={credential.state} />
      </div>
      {kind && (
        <span className="card-kind truncate">
          <Foreign text={kind} />
        </span>
      )}
    </div>
  );
}

/** A credential in one row, where a whole card would not fit. */
export function CredentialRow({ credential }: { credential: CredentialSummary }): ReactNode {
  return (
    <span className="credential-row">
      <span className="card-miniature" style={colorsOf(credential)}>
        <IdCard />
      </span>
      <span className="grow">
        <strong className="truncate">
          <Foreign text={credentialTitle(credential)} />
        </strong>
        <span className="muted">
          <IssuerLine credential={credential} />
          {credential.unbound && <span className="small">{t('cards.unbound')}</span>}
        </span>
      </span>
      {credential.state !== 'valid' && <StateBadge state={credential.state} />}
    </span>
  );
}
