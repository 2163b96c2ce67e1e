import { sha256 } from '@noble/hashes/sha2.js';
import * as v from 'valibot';
import { toBase64Url, utf8 } from '../../common/bytes.ts';
import { jsonObject } from '../../common/validate.ts';
import type { Credential } from '../../credentials/credential.ts';
import { decodeCredential } from '../../formats/table.ts';
import { defineCollection, type Entry } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { decodeStored } from './decode.ts';
import { listIndex, typeIndex } from './indexes.ts';
import { type Instance, instanceSchema, type StoredCredential, storedSchema } from './schema.ts';
import { latestCheck, readChecks, type StatusCheck } from './status.ts';

export type { Instance, StoredCredential };

/** Named by the hash of its first token, so that one credential is stored once and a name pins what was shown. */
export const credentials = defineCollection('credentials', storedSchema, [typeIndex, listIndex]);

/** A card's other instances. */
export const instances = defineCollection('instances', v.array(instanceSchema));

/** The documents that a card is read with, such as contexts and type metadata, by their addresses. */
export const attachments = defineCollection('attachments', v.record(v.string(), v.string()));

/** What the issuer wants before it gives more instances, and the keys that belong to that alone. */
export const refills = defineCollection('refills', v.object({ grant: jsonObject, keyUris: v.array(v.string()) }));

export function credentialIdOf(token: string): string {
  return toBase64Url(sha256(utf8(token)));
}

export interface HeldCredential {
  id: string;
  stored: StoredCredential;
  credential: Credential;
  /** The latest that is known of its status. */
  check: StatusCheck;
}

type Checks = ReadonlyMap<string, StatusCheck>;

/** It throws for a token that cannot be decoded. `checks` come from `readChecks`. */
export function hold(id: string, stored: StoredCredential, checks: Checks): HeldCredential {
  const credential = decodeStored(stored) ?? decodeCredential(stored.token);
  return { id, stored, credential, check: latestCheck(id, stored, checks.get(id)) };
}

/** Passes over the cards that this release cannot decode. Only the list and backups have those. */
export function readable(entries: readonly Entry<StoredCredential>[], checks: Checks): HeldCredential[] {
  return entries.filter(({ value }) => decodeStored(value)).map(({ name, value }) => hold(name, value, checks));
}

/** Newest first. */
export async function allCredentials(records: Records): Promise<HeldCredential[]> {
  return readable(...(await Promise.all([records.all(credentials), readChecks(records)])));
}

/** In the order of `ids`. */
export async function findCredentials(records: Records, ids: readonly string[]): Promise<HeldCredential[]> {
  return readable(...(await Promise.all([records.getMany(credentials, ids), readChecks(records)])));
}
