import type { CredentialSummary } from '../../lib/wallet/view-models.ts';
import { humanize } from '../claims/humanize.ts';
import { type MessageKey, t } from '../i18n/t.ts';

/** The types that people know by another name. A state's own PID adds its country: `urn:eudi:pid:de:1`. */
const COMMON_TYPES: [RegExp, MessageKey][] = [
  [/^(org\.iso\.18013\.5\.1\.mDL|Iso18013DriversLicenseCredential)$/, 'cards.drivingLicence'],
  [/^(urn:)?(eudi:pid|eu\.europa\.ec\.eudi[.:]pid)([.:]\w+)*$/, 'cards.personalId'],
  [/^org\.iso\.23220(\.\d)?\.photoid\.\d$/i, 'cards.photoId'],
  [/^eu\.europa\.ec\.(av|eudi\.pseudonym\.age_over_18)\.\d$/, 'cards.ageProof'],
  [/^(urn:)?(eudi:ehic|eu\.europa\.ec\.eudi[.:]ehic)[.:]\d$/, 'cards.healthInsurance'],
  [/^(OpenBadgeCredential|AchievementCredential)$/, 'cards.achievement'],
];

/** Of a name such as `com.example.library_card.1`, only the last word tells what it is. */
function withoutDomain(type: string): string {
  return /^[a-z]{2,3}(\.[\w-]+){2,}$/.test(type) ? (type.split('.').findLast((part) => /\D/.test(part)) ?? type) : type;
}

/** `MembershipCredential` becomes "Membership". The result is still the issuer's text. */
export function typeName(types: readonly string[]): string {
  const type = types.findLast((name) => name !== 'VerifiableCredential');
  if (!type) return t('cards.untitled');
  const common = COMMON_TYPES.find(([pattern]) => pattern.test(type))?.[1];
  return common ? t(common) : humanize(withoutDomain(type)).replace(/ credential$/i, '') || t('cards.untitled');
}

export type NamedCard = Pick<CredentialSummary, 'types' | 'display' | 'title' | 'name'>;

/** What the card is, in its issuer's words where there are any. */
export function issuedTitle({ title, display, types }: NamedCard): string {
  return title || display?.name || typeName(types);
}

export function credentialTitle(card: NamedCard): string {
  return card.name || issuedTitle(card);
}
