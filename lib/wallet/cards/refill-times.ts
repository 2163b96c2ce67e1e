import { randomBetween } from '../../common/random.ts';
import type { Credential } from '../../credentials/credential.ts';
import { decodeCredential } from '../../formats/table.ts';
import { type Change, patch, put } from '../../vault/collection.ts';
import type { Refill } from './schema.ts';
import { refills } from './stored.ts';

// The issuer knows whose refill it is, so its time must say little of when the card was used.

const HOUR_MS = 3_600_000;
const [SHORTEST_WAIT_MS, LONGEST_WAIT_MS] = [HOUR_MS / 6, 2 * HOUR_MS];
const LONGEST_LEAD_MS = 30 * 24 * HOUR_MS;

export const laterThan = (time: number): number => time + randomBetween(SHORTEST_WAIT_MS, LONGEST_WAIT_MS);

export function putOffRefill(id: string, now: number): Change {
  return patch(refills, id, { notBefore: laterThan(now) });
}

/** Infinite where none of them ends. */
export const expiryOf = (members: readonly Credential[]): number =>
  Math.min(...members.map(({ validUntil }) => validUntil ?? Number.POSITIVE_INFINITY));

/** In the last quarter of their life, with at least half of that to spare. */
export function renewalTime(expiry: number, now: number): number | undefined {
  if (!Number.isFinite(expiry)) return undefined;
  const lead = Math.min((expiry - now) / 4, LONGEST_LEAD_MS);
  return expiry - randomBetween(lead / 2, lead);
}

/** What lets a new card be refilled, where its issuer gave a refresh token. */
export function keepGrant(id: string, grant: Refill['grant'], tokens: readonly string[], now: number): Change {
  const renewAt = renewalTime(expiryOf(tokens.map(decodeCredential)), now);
  return put(refills, id, { grant, keyUris: [], notBefore: laterThan(now), renewAt });
}
