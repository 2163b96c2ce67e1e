import { validate } from '../common/validate.ts';
import { dateTimeSchema, parseDateTime } from '../credentials/data-model.ts';

/** A date option in milliseconds. */
export function toTime(date: string | Date | undefined, name: string): number | undefined {
  if (date === undefined) return undefined;
  if (date instanceof Date && !Number.isNaN(date.getTime())) return date.getTime();
  return parseDateTime(validate(dateTimeSchema, date, `options.${name}`));
}
