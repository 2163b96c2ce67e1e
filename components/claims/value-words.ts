import { type Term, termOf } from '../../lib/credentials/claim-terms.ts';
import type { ClaimPath } from '../../lib/credentials/credential.ts';
import { formatCalendarDay, formatDateTime } from '../i18n/format.ts';
import { locale, type MessageKey, t } from '../i18n/t.ts';
import { humanize } from './humanize.ts';

const TIMES_IN_SECONDS = new Set<unknown>(['iat', 'nbf', 'exp', 'updated_at']);
const DAY = /^\d{4}-\d\d-\d\d$/;
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

/** ISO/IEC 5218, with the EU's additions from 3 to 6, and the words of OpenID Connect. */
const SEXES = new Map<string, MessageKey>([
  ['0', 'claims.sexNotKnown'],
  ['1', 'claims.male'],
  ['2', 'claims.female'],
  ['3', 'claims.sexOther'],
  ['4', 'claims.sexInter'],
  ['5', 'claims.sexDiverse'],
  ['6', 'claims.sexOpen'],
  ['9', 'claims.sexNotApplicable'],
  ['male', 'claims.male'],
  ['female', 'claims.female'],
]);

let regions: Intl.DisplayNames | undefined;

function countryInWords(code: string): string | undefined {
  // Intl names the successor of a state that is gone, which is not what the credential says. ZZ is its "unknown".
  if (!/^[A-Z]{2}$/.test(code) || code === 'ZZ' || new Intl.Locale(`und-${code}`).region !== code) return undefined;
  regions ??= new Intl.DisplayNames(locale(), { type: 'region', fallback: 'none' });
  return regions.of(code);
}

function sexInWords(code: string): string | undefined {
  const key = SEXES.get(code);
  return key && t(key);
}

const CODES: Partial<Record<Term, (code: string) => string | undefined>> = {
  country: countryInWords,
  issuingCountry: countryInWords,
  nationality: countryInWords,
  achievementType: (code) => (/^[A-Za-z]+$/.test(code) ? humanize(code) : undefined),
  sex: sexInWords,
  // No standard numbers this one.
  gender: (code) => (/\d/.test(code) ? undefined : sexInWords(code)),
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

/** A code that is not known stays as it is. */
export function claimText(name: ClaimPath, value: unknown): string {
  if (typeof value === 'boolean') return t(value ? 'claims.yes' : 'claims.no');
  if (typeof value !== 'string' && typeof value !== 'number') {
    return value && Object.keys(value).length > 0 ? JSON.stringify(value) : t('claims.empty');
  }
  const term = termOf(name.filter((step) => typeof step === 'string'));
  const decoded = term && CODES[term]?.(String(value));
  if (decoded) return decoded;
  if (typeof value === 'string') return textInWords(value) || t('claims.empty');
  if (name.length === 1 && TIMES_IN_SECONDS.has(name[0])) return formatDateTime(value * 1000);
  // Years and membership numbers are numbers too, so digits are never grouped.
  return value.toLocaleString(locale(), { useGrouping: false, maximumSignificantDigits: 21 });
}
