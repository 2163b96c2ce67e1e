import * as v from 'valibot';
import { type Change, defineCollection, put } from '../../vault/collection.ts';
import type { Wallet } from '../wallet.ts';

const loggedCredential = v.object({
  /** The card's id, the person's name for it and its issuer's. Older entries have none. */
  id: v.optional(v.string()),
  name: v.optional(v.string()),
  title: v.optional(v.string()),
  types: v.array(v.string()),
  issuer: v.object({ id: v.string(), name: v.optional(v.string()), domain: v.optional(v.string()) }),
  /** The names of the claims that left the wallet, but for routine ones that nobody asked for. Their values are not logged. */
  claims: v.optional(v.array(v.array(v.union([v.string(), v.number()])))),
});

const activitySchema = v.object({
  kind: v.picklist(['connected', 'disconnected', 'saved', 'shared', 'issued', 'signed', 'decrypted']),
  at: v.number(),
  /** The site that asked. There is none for the person's own import or pasted link. */
  origin: v.optional(v.string()),
  /** Where an answer went, if not to the site itself. */
  recipient: v.optional(v.string()),
  did: v.optional(v.string()),
  purpose: v.optional(v.string()),
  credentials: v.optional(v.array(loggedCredential)),
});

export type Activity = v.InferOutput<typeof activitySchema>;
export type LoggedCredential = v.InferOutput<typeof loggedCredential>;

/** Named at random. */
export const activity = defineCollection('activity', activitySchema);

const MAX_PURPOSE_LENGTH = 300;

export function logActivity({ now }: Wallet, entry: Omit<Activity, 'at'>): Change {
  const purpose = entry.purpose?.slice(0, MAX_PURPOSE_LENGTH);
  return put(activity, crypto.randomUUID(), { ...entry, purpose, at: now() });
}
