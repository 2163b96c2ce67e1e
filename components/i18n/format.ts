import { locale } from './t.ts';

// Making a formatter costs far more than using one, and a list formats a date for each row.
const formatters = new Map<string, Intl.DateTimeFormat>();

function format(milliseconds: number, options: Intl.DateTimeFormatOptions): string {
  const date = new Date(milliseconds);
  // An issuer may write a time beyond the calendar, on which Intl throws.
  if (Number.isNaN(date.getTime())) return String(milliseconds);
  const key = JSON.stringify(options);
  const formatter = formatters.get(key) ?? new Intl.DateTimeFormat(locale(), options);
  formatters.set(key, formatter);
  return formatter.format(date);
}

export function formatDate(milliseconds: number): string {
  return format(milliseconds, { dateStyle: 'medium' });
}

export function formatDateTime(milliseconds: number): string {
  return format(milliseconds, { dateStyle: 'medium', timeStyle: 'short' });
}

/** A day such as a birthday, given as its midnight in UTC, which is the same day in every time zone. */
export function formatCalendarDay(milliseconds: number, dateStyle: 'medium' | 'long' = 'long'): string {
  return format(milliseconds, { dateStyle, timeZone: 'UTC' });
}

export function formatList(items: string[], type: Intl.ListFormatType = 'conjunction'): string {
  return new Intl.ListFormat(locale(), { type }).format(items);
}
