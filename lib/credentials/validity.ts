import * as v from 'valibot';
import type { JsonObject } from '../common/json.ts';
import { validate } from '../common/validate.ts';
import type { ValidityPeriod } from '../crypto/jwt.ts';
import { readableDateSchema, readDateTime } from './data-model.ts';

// The dates of a W3C credential or presentation. Each counts, in either data model's spelling and beside `vc` or `vp`
// too: none can override another.

const STARTS = ['validFrom', 'issuanceDate'];
const ENDS = ['validUntil', 'expirationDate'];
const LATEST_DATE_MS = 8.64e15;

const datesSchema = v.object(v.entriesFromList([...STARTS, ...ENDS], v.nullish(readableDateSchema)));

/** A time claim that is not usable is left to the check of dates, which names the cause. */
export function readTime(seconds: unknown): number | undefined {
  return typeof seconds === 'number' && Math.abs(seconds) * 1000 <= LATEST_DATE_MS ? seconds * 1000 : undefined;
}

export function validityOf(claims: JsonObject, document: JsonObject): ValidityPeriod {
  const narrowest = (pick: typeof Math.min, seconds: unknown, members: string[]): number | undefined => {
    const dates = members.flatMap((member) => [document[member], claims[member]]).map(readDateTime);
    const times = [readTime(seconds), ...dates].filter((time) => time !== undefined);
    return times.length > 0 ? pick(...times) : undefined;
  };
  return { validFrom: narrowest(Math.max, claims.nbf, STARTS), validUntil: narrowest(Math.min, claims.exp, ENDS) };
}

/** `validityOf` passes over a date that it cannot read, which would leave the token valid for ever. */
export function assertDatesReadable(claims: JsonObject, document: JsonObject, what: string): void {
  for (const part of [document, claims]) validate(datesSchema, part, what, 'invalidCredential');
}
