import * as v from 'valibot';
import { type Clock, toSeconds } from '../common/clock.ts';
import { quote } from '../common/errors.ts';
import { asList, type JsonObject } from '../common/json.ts';
import { nonEmptyString, validate } from '../common/validate.ts';
import type { Jwt } from '../crypto/jwt.ts';
import { type Check, NotChecked } from './checks.ts';
import { invalid } from './errors.ts';

// What binds a sign-in proof or a presentation to one request of one verifier.

export const PROOF_LIFETIME_MS = 5 * 60_000;

const bindingSchema = v.object({ audience: nonEmptyString, challenge: nonEmptyString });

/** A verifier that lost its challenge must not accept a token that has none. */
export function assertBinding(audience: unknown, challenge: unknown): void {
  validate(bindingSchema, { audience, challenge }, 'options');
}

export function bindingClaims(audience: string, challenge: string, now: Clock): JsonObject & { iat: number } {
  assertBinding(audience, challenge);
  const iat = toSeconds(now());
  return { aud: audience, nonce: challenge, iat, exp: iat + toSeconds(PROOF_LIFETIME_MS) };
}

export function checkAudience({ claims }: Pick<Jwt, 'claims'>, audience: string, what: string): void {
  if (asList(claims.aud).includes(audience)) return;
  throw invalid('wrongAudience', `${what} was made for the audience ${quote(claims.aud)}, not ${quote(audience)}`);
}

export function checkChallenge({ claims }: Pick<Jwt, 'claims'>, challenge: string, what: string): void {
  if (claims.nonce !== challenge) throw invalid('wrongChallenge', `${what} answers another challenge`);
}

/** Only an inspection may leave a value out. Verifying calls `assertBinding` first. */
export function bindingChecks(
  jwt: Pick<Jwt, 'claims'>,
  { audience, challenge }: { audience?: string | undefined; challenge?: string | undefined },
  what: string,
): Check[] {
  const notExpected = new NotChecked('notExpected', 'No value was given to compare it with');
  return [
    { name: 'audience', run: () => (audience ? checkAudience(jwt, audience, what) : notExpected) },
    { name: 'challenge', run: () => (challenge ? checkChallenge(jwt, challenge, what) : notExpected) },
  ];
}
