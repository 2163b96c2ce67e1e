/** The kinds of credential that go by several type names. A state's own PID adds its country: `urn:eudi:pid:de:1`. */
const COMMON_TYPES = [
  [/^(org\.iso\.18013\.5\.1\.mDL|Iso18013DriversLicenseCredential)$/, 'drivingLicence'],
  [/^(urn:)?(eudi:pid|eu\.europa\.ec\.eudi[.:]pid)([.:]\w+)*$/, 'personalId'],
  [/^org\.iso\.23220(\.\d)?\.photoid\.\d$/i, 'photoId'],
  [/^eu\.europa\.ec\.(av|eudi\.pseudonym\.age_over_18)\.\d$/, 'ageProof'],
  [/^(urn:)?(eudi:ehic|eu\.europa\.ec\.eudi[.:]ehic)[.:]\d$/, 'healthInsurance'],
  [/^(OpenBadgeCredential|AchievementCredential)$/, 'achievement'],
] as const;

export type CommonKind = (typeof COMMON_TYPES)[number][1];

export const COMMON_KINDS: CommonKind[] = COMMON_TYPES.map(([, kind]) => kind);

export function commonKindOf(type: string): CommonKind | undefined {
  return COMMON_TYPES.find(([pattern]) => pattern.test(type))?.[1];
}

export const commonKindAmong = (types: readonly string[]): CommonKind | undefined =>
  types.map(commonKindOf).findLast(Boolean);
