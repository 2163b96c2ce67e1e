import { type Term, termOf } from '../../lib/credentials/claim-terms.ts';
import type { CommonKind } from '../../lib/credentials/common-types.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { formatCalendarDay, formatDateTime } from '../i18n/format.ts';
import { locale, type MessageKey, t } from '../i18n/t.ts';
import { humanize } from './humanize.ts';

const TIMES_IN_SECONDS = new Set<unknown>(['iat', 'nbf', 'exp', 'updated_at']);
const DAY = /^\d{4}-\d\d-\d\d$/;
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

type Codes = Record<string, MessageKey>;

const SEX_WORDS: Codes = { male: 'claims.male', female: 'claims.female' };
const ISO_5218: Codes = {
  0: 'claims.sexNotKnown',
  1: 'claims.male',
  2: 'claims.female',
  9: 'claims.sexNotApplicable',
};

/** Any other type may number them as it likes. */
const SEX_NUMBERS: Partial<Record<CommonKind, Codes>> = {
  drivingLicence: ISO_5218,
  photoId: ISO_5218,
  personalId: { ...ISO_5218, 3: 'claims.sexOther', 4: 'claims.sexInter', 5: 'claims.sexDiverse', 6: 'claims.sexOpen' },
};

let regions: Intl.DisplayNames | undefined;

function countryInWords(code: string): string | undefined {
  // Intl names the successor of a state that is gone, which is not what the credential says. ZZ is its "unknown".
  if (!/^[A-Z]{2}$/.test(code) || code === 'ZZ' || new Intl.Locale(`und-${code}`).region !== code) return undefined;
  regions ??= new Intl.DisplayNames(locale(), { type: 'region', fallback: 'none' });
  return regions.of(code);
}

function sexInWords(code: string, definedBy?: CommonKind): string | undefined {
  const codes = { ...SEX_WORDS, ...(definedBy && SEX_NUMBERS[definedBy]) };
  const key = Object.hasOwn(codes, code) ? codes[code] : undefined;
  return key && t(key);
}

const CODES: Partial<Record<Term, (code: string, definedBy?: CommonKind) => string | undefined>> = {
  country: countryInWords,
  issuingCountry: countryInWords,
  nationality: countryInWords,
  achievementType: (code) => (/^[A-Za-z]+$/.test(code) ? humanize(code) : undefined),
  sex: sexInWords,
  gender: sexInWords,
};

/** Undefined for text that is no day of the calendar. */
export function dayOf(text: string): number | undefined {
  const midnight = new Date(text);
  // `Date` turns 30 February into a day in March, which is not what the credential says.
  return midnight.toJSON()?.startsWith(text) ? midnight.getTime() : undefined;
}

function textInWords(text: string): string {
  const day = DAY.test(text) || INSTANT.test(text) ? dayOf(text.slice(0, 10)) : undefined;
  if (day === undefined || Number.isNaN(Date.parse(text))) return text;
  const wholeDay = /^.{10}(T00:00(:00(\.0+)?)?Z)?$/.test(text);
  return wholeDay ? formatCalendarDay(day) : formatDateTime(Date.parse(text));
}

type ValuedClaim = Pick<ClaimView, 'name' | 'definedBy'> & Partial<Pick<ClaimView, 'value'>>;

/** A code that is not known stays as it is. */
export function claimText({ name, value, definedBy }: ValuedClaim): string {
  if (typeof value === 'boolean') return t(value ? 'claims.yes' : 'claims.no');
  if (typeof value !== 'string' && typeof value !== 'number') {
    return value && Object.keys(value).length > 0 ? JSON.stringify(value) : t('claims.empty');
  }
  const term = termOf(name.filter((step) => typeof step === 'string'));
  const decoded = term && CODES[term]?.(String(value), definedBy);
  if (decoded) return decoded;
  if (typeof value === 'string') return textInWords(value) || t('claims.empty');
  if (name.length === 1 && TIMES_IN_SECONDS.has(name[0])) return formatDateTime(value * 1000);
  // Years and membership numbers are numbers too, so digits are never grouped.
  return value.toLocaleString(locale(), { useGrouping: false, maximumSignificantDigits: 21 });
}
