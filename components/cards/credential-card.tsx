import './cards.css';
import { IdCard } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ClaimView, CredentialSummary } from '../../lib/wallet/view-models.ts';
import { claimName, claimText, isInlineImage } from '../claims/claim-words.ts';
import { humanize } from '../claims/humanize.ts';
import { formatDate } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Foreign } from '../text/foreign.tsx';
import { type CardColors, cardColors } from './card-colors.ts';
import { IssuerLine, provenHome } from './issuer.tsx';
import { StateBadge } from './state.tsx';

const PREVIEWED_CLAIMS = 2;
/** A longer host takes the room of the previewed claims. */
const LONG_HOST = 48;
/** A card that will never be good again loses its colour. */
const SPENT = { backgroundColor: '#5b5f5e' };

/** `MembershipCredential` becomes "Membership". The result is still the issuer's text. */
export function typeName(types: readonly string[]): string {
  const type = types.findLast((name) => name !== 'VerifiableCredential');
  return (type && humanize(type).replace(/ credential$/i, '')) || t('cards.untitled');
}

export function credentialTitle({ types, display }: Pick<CredentialSummary, 'types' | 'display'>): string {
  return display?.name || typeName(types);
}

function isPortrait({ section, name, value }: ClaimView): boolean {
  return section === 'subject' && /portrait|photo|picture/i.test(String(name.at(-1))) && isInlineImage(value);
}

function colorsOf({ issuer, types, display, state }: CredentialSummary): CardColors {
  const isSpent = state === 'expired' || state === 'revoked';
  return cardColors(issuer.id + types.join(), isSpent ? SPENT : display);
}

function validity({ state, validFrom, validUntil }: CredentialSummary): string | undefined {
  if (state === 'notYetValid' && validFrom !== undefined) return t('cards.from', { date: formatDate(validFrom) });
  return validUntil === undefined ? undefined : t('cards.until', { date: formatDate(validUntil) });
}

/** The portrait is among the `claims`, which a long list leaves out. */
export function CredentialCard({
  credential,
}: {
  credential: CredentialSummary & { claims?: ClaimView[] };
}): ReactNode {
  const logo = credential.display?.logo;
  const portrait = credential.claims?.find(isPortrait)?.value;
  const hasLongHost = (provenHome(credential)?.origin.length ?? 0) > LONG_HOST;
  return (
    <div className={hasLongHost ? 'card long-host' : 'card'} style={colorsOf(credential)}>
      <div className="card-head">
        <div className="grow">
          <div className="card-title truncate">
            <Foreign text={credentialTitle(credential)} />
          </div>
          <IssuerLine credential={credential} />
        </div>
        {isInlineImage(logo) && <img className="card-logo" src={logo} alt="" />}
      </div>
      <div className="card-claims">
        {isInlineImage(portrait) && <img className="card-portrait" src={portrait} alt="" />}
        {credential.preview.slice(0, PREVIEWED_CLAIMS).map(({ name, value }) => (
          <div key={JSON.stringify(name)}>
            <span className="card-label truncate">
              <Foreign text={claimName(name)} />
            </span>
            <span className="truncate">
              <Foreign text={claimText(name, value)} />
            </span>
          </div>
        ))}
      </div>
      <div className="card-foot">
        <span className="truncate">
          {[credential.unbound && t('cards.unbound'), validity(credential)].filter(Boolean).join(' · ')}
        </span>
        <StateBadge state={credential.state} />
      </div>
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
