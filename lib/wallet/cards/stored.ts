import { sha256 } from '@noble/hashes/sha2.js';
import * as v from 'valibot';
import { toBase64Url, utf8 } from '../../common/bytes.ts';
import type { Credential } from '../../credentials/credential.ts';
import { decodeCredential, formatReading } from '../../formats/table.ts';
import { defineCollection, type Entry } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { decodeStored } from './decode.ts';
import { listIndex, typeIndex } from './indexes.ts';
import { cardSchema, type Instance, instanceSchema, refillSchema, type StoredCard } from './schema.ts';
import { latestCheck, readChecks, type StatusCheck } from './status.ts';

export type { Instance, StoredCard };

/** Named by the hash of its first token, so that one credential is stored once and a name pins what was shown. */
export const credentials = defineCollection('credentials', cardSchema, [typeIndex, listIndex]);

/** All instances of a card that has a `batch`, in the order in which they are spent. */
export const instances = defineCollection('instances', v.array(instanceSchema));

/** The documents that a card is read with, such as contexts and type metadata, by their addresses. */
export const attachments = defineCollection('attachments', v.record(v.string(), v.string()));

/** What the issuer wants before it gives more instances, and the keys that belong to that alone. */
export const refills = defineCollection('refills', refillSchema);

export function cardIdOf(token: string): string {
  return toBase64Url(sha256(utf8(formatReading(token).canonical?.(token) ?? token)));
}

export interface Card {
  id: string;
  stored: StoredCard;
  credential: Credential;
  /** The latest that is known of its status. */
  check: StatusCheck;
}

type Checks = ReadonlyMap<string, StatusCheck>;

/** It throws for a token that cannot be decoded. `checks` come from `readChecks`. */
export function openCard(id: string, stored: StoredCard, checks: Checks): Card {
  const credential = decodeStored(stored) ?? decodeCredential(stored.token);
  return { id, stored, credential, check: latestCheck(id, stored, checks.get(id)) };
}

/** Passes over the cards that this release cannot decode. Only the list and backups have those. */
export function readable(entries: readonly Entry<StoredCard>[], checks: Checks): Card[] {
  return entries.filter(({ value }) => decodeStored(value)).map(({ name, value }) => openCard(name, value, checks));
}

/** Newest first. */
export async function allCards(records: Records): Promise<Card[]> {
  return readable(...(await Promise.all([records.all(credentials), readChecks(records)])));
}

/** In the order of `ids`. */
export async function findCards(records: Records, ids: readonly string[]): Promise<Card[]> {
  return readable(...(await Promise.all([records.getMany(credentials, ids), readChecks(records)])));
}
