import { commonKindOf } from '../../lib/credentials/common-types.ts';
import type { CredentialSummary } from '../../lib/wallet/view-models.ts';
import { humanize } from '../claims/humanize.ts';
import { t } from '../i18n/t.ts';

/** Of a name such as `com.example.library_card.1`, only the last word tells what it is. */
function withoutDomain(type: string): string {
  return /^[a-z]{2,3}(\.[\w-]+){2,}$/.test(type) ? (type.split('.').findLast((part) => /\D/.test(part)) ?? type) : type;
}

/** `MembershipCredential` becomes "Membership". The result is still the issuer's text. */
export function typeName(types: readonly string[]): string {
  const type = types.findLast((name) => name !== 'VerifiableCredential');
  if (!type) return t('cards.untitled');
  const common = commonKindOf(type);
  return common
    ? t(`cards.${common}`)
    : humanize(withoutDomain(type)).replace(/ credential$/i, '') || t('cards.untitled');
}

export type NamedCard = Pick<CredentialSummary, 'types' | 'display' | 'title' | 'name'>;

/** What the card is, in its issuer's words where there are any. */
export function issuedTitle({ title, display, types }: NamedCard): string {
  return title || display?.name || typeName(types);
}

export function credentialTitle(card: NamedCard): string {
  return card.name || issuedTitle(card);
}
