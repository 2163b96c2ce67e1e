import { textFromBase64Url, utf8 } from '../common/bytes.ts';
import { toTimestamp } from '../common/clock.ts';
import { Web5Error } from '../common/errors.ts';
import { type JsonObject, parseJsonObject } from '../common/json.ts';
import { type Jws, signJws, splitJws } from './jws.ts';
import type { Signer } from './signatures.ts';

/** A JWT, taken apart but not verified. */
export interface Jwt extends Jws {
  claims: JsonObject;
}

const CLOCK_SKEW_MS = 60_000;

/** As seconds this is the year 9999's end; as milliseconds it is 1978. */
const LATEST_SECONDS = 253_402_300_799;

export function decodeJwt(token: string): Jwt {
  const { jws, encodedPayload } = splitJws(token);
  const what = "The token's payload";
  const claims = parseJsonObject(textFromBase64Url(encodedPayload, what), what);
  return { header: jws.header, signingInput: jws.signingInput, signature: jws.signature, claims };
}

/** `typ` is `JWT` unless `header` says otherwise. */
export function signJwt(claims: JsonObject, signer: Signer, header: JsonObject = {}): Promise<string> {
  return signJws(utf8(JSON.stringify(claims)), signer, { header: { typ: 'JWT', ...header } });
}

/** A time claim in milliseconds, or undefined where it is absent. */
export function timeClaim(claims: JsonObject, name: 'nbf' | 'exp' | 'iat'): number | undefined {
  const seconds = claims[name];
  if (seconds === undefined || seconds === null) return undefined;
  if (typeof seconds !== 'number') {
    throw new Web5Error('invalidCredential', `${name} is not a number of seconds`, { reason: 'malformed' });
  }
  if (Math.abs(seconds) > LATEST_SECONDS) {
    throw new Web5Error('invalidCredential', `${name} is in milliseconds, but a JWT counts in seconds`, {
      reason: 'malformed',
    });
  }
  return seconds * 1000;
}

/** In milliseconds. An absent end is open. */
export interface ValidityPeriod {
  validFrom?: number | undefined;
  validUntil?: number | undefined;
}

/** Allows a minute of skew at either end. */
export function validityAt(period: ValidityPeriod, now: number): 'valid' | 'notYetValid' | 'expired' {
  if (period.validUntil !== undefined && now >= period.validUntil + CLOCK_SKEW_MS) return 'expired';
  if (period.validFrom !== undefined && now < period.validFrom - CLOCK_SKEW_MS) return 'notYetValid';
  return 'valid';
}

export function assertValidAt(period: ValidityPeriod, now: number, what: string): void {
  const reason = validityAt(period, now);
  if (reason === 'valid') return;
  const when =
    reason === 'expired'
      ? `expired at ${toTimestamp(period.validUntil ?? now)}`
      : `is not valid before ${toTimestamp(period.validFrom ?? now)}`;
  throw new Web5Error('invalidCredential', `${what} ${when}`, { reason });
}

export function assertJwtTimes({ claims }: Pick<Jwt, 'claims'>, now: number, what: string): void {
  assertValidAt({ validFrom: timeClaim(claims, 'nbf'), validUntil: timeClaim(claims, 'exp') }, now, what);
}
