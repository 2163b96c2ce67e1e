import { COMMON_KINDS, commonKindOf } from '../../lib/credentials/common-types.ts';
import type { CredentialSummary } from '../../lib/wallet/view-models.ts';
import { humanize } from '../claims/humanize.ts';
import { t } from '../i18n/t.ts';

/** Of a name such as `com.example.library_card.1`, only the last word tells what it is. */
function withoutDomain(type: string): string {
  return /^[a-z]{2,3}(\.[\w-]+){2,}$/.test(type) ? (type.split('.').findLast((part) => /\D/.test(part)) ?? type) : type;
}

const ownType = (types: readonly string[]): string | undefined =>
  types.findLast((name) => name !== 'VerifiableCredential');

function commonName(type: string | undefined): string | undefined {
  const kind = commonKindOf(type ?? '');
  return kind && t(`cards.${kind}`);
}

export const kindNames = (): Record<string, string> =>
  Object.fromEntries(COMMON_KINDS.map((kind) => [kind, t(`cards.${kind}`)]));

/** `MembershipCredential` becomes "Membership". The result is still the issuer's text. */
export function typeName(types: readonly string[]): string {
  const type = ownType(types) ?? '';
  return commonName(type) ?? (humanize(withoutDomain(type)).replace(/ credential$/i, '') || t('cards.untitled'));
}

export type NamedCard = Pick<CredentialSummary, 'types' | 'display' | 'title' | 'name'>;

/** What the card is, in its issuer's words where there are any. */
export function issuedTitle({ title, display, types }: NamedCard): string {
  return title || display?.name || typeName(types);
}

export function credentialTitle(card: NamedCard): string {
  return card.name || issuedTitle(card);
}

/** What a card is, where its title may not say: the person has renamed it, or its issuer calls it "mDL". */
export function kindBesideTitle(card: NamedCard): string | undefined {
  const kind = commonName(ownType(card.types)) ?? issuedTitle(card);
  return kind.toLowerCase() === credentialTitle(card).toLowerCase() ? undefined : kind;
}
