import * as v from 'valibot';
import type { Credential, CredentialStatus } from '../../credentials/credential.ts';
import { type ValidityPeriod, validityAt } from '../../crypto/jwt.ts';
import { statusListsOf } from '../../formats/table.ts';
import { type Change, defineCollection, update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import type { CredentialState } from '../view-models.ts';

/** For how long a list's word that a credential is valid is believed. */
const CONFIRMATION_LIFETIME_MS = 3 * 24 * 3_600_000;

export const statusSchema = v.picklist(['valid', 'suspended', 'revoked', 'unknown']);

/** A card is as good as the worst of its instances. */
export function worstStatus(statuses: readonly CredentialStatus[]): CredentialStatus {
  return (['revoked', 'suspended', 'unknown'] as const).find((status) => statuses.includes(status)) ?? 'valid';
}

const checkSchema = v.object({
  /** The credential's. */
  id: v.string(),
  status: statusSchema,
  checkedAt: v.number(),
  /** Later than `checkedAt` where the lists have not answered since. */
  triedAt: v.number(),
});

export type StatusCheck = v.InferOutput<typeof checkSchema>;

/** One record for all credentials, so that a refresh is one write however many it confirms. No backup needs it. */
const statusChecks = defineCollection('statusChecks', v.array(checkSchema));
const RECORD = 'latest';

const indexes = new WeakMap<StatusCheck[], ReadonlyMap<string, StatusCheck>>();

/** By credential id. */
export async function readChecks(records: Records): Promise<ReadonlyMap<string, StatusCheck>> {
  const checks = (await records.all(statusChecks))[0]?.value ?? [];
  const index = indexes.get(checks) ?? new Map(checks.map((check) => [check.id, check]));
  indexes.set(checks, index);
  return index;
}

/** Adds checks, and forgets those of credentials that are gone. */
export function writeChecks(checks: readonly StatusCheck[], isHeld: (id: string) => boolean): Change {
  return update(statusChecks, RECORD, (earlier = []) => {
    const byId = new Map(earlier.map((check) => [check.id, check]));
    // A slow refresh must not undo a check that the person made meanwhile.
    for (const check of checks) if (!isLater(byId.get(check.id), check)) byId.set(check.id, check);
    return [...byId.values()].filter(({ id }) => isHeld(id));
  });
}

function isLater(one: StatusCheck | undefined, other: StatusCheck): boolean {
  return one !== undefined && one.checkedAt > other.checkedAt && one.checkedAt <= other.triedAt;
}

/** A time in the future means that the clock was wrong then or is now, so it counts as age too. */
export function ageOf(time: number, now: number): number {
  return Math.abs(now - time);
}

/** What a card's record says of its status, unless a refresh has found out more since. */
export function latestCheck(
  id: string,
  { status, statusCheckedAt }: { status: CredentialStatus; statusCheckedAt: number },
  refreshed: StatusCheck | undefined,
): StatusCheck {
  const onSaving = { id, status, checkedAt: statusCheckedAt, triedAt: statusCheckedAt };
  return refreshed && status !== 'revoked' && refreshed.checkedAt >= statusCheckedAt ? refreshed : onSaving;
}

/** All in a credential that its state depends on. */
export interface StateFacts extends ValidityPeriod {
  hasLists: boolean;
}

export function stateFactsOf(credential: Credential): StateFacts {
  const { validFrom, validUntil } = credential;
  return { validFrom, validUntil, hasLists: statusListsOf(credential).length > 0 };
}

/** Only `valid` wears off: bad news stands until a list says otherwise. */
function statusFrom({ hasLists }: StateFacts, check: StatusCheck, now: number): CredentialStatus {
  const isOld = ageOf(check.checkedAt, now) > CONFIRMATION_LIFETIME_MS;
  return check.status === 'valid' && isOld && hasLists ? 'unknown' : check.status;
}

export function statusOf(
  { credential, check }: { credential: Credential; check: StatusCheck },
  now: number,
): CredentialStatus {
  return statusFrom(stateFactsOf(credential), check, now);
}

export function stateFrom(facts: StateFacts, check: StatusCheck, now: number): CredentialState {
  const status = statusFrom(facts, check, now);
  const validity = validityAt(facts, now);
  return status === 'revoked' || validity === 'valid' ? status : validity;
}
