import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { isJsonObject } from '../../common/json.ts';
import { jsonObject } from '../../common/validate.ts';
import { BearerDid } from '../../dids/bearer-did.ts';
import type { DidDocument } from '../../dids/document.ts';
import { isDid, parseDid } from '../../dids/syntax.ts';
import { defineCollection } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { keyManagerOf } from '../keys.ts';
import type { IdentityView } from '../view-models.ts';

/** The methods of which a person can hold an identity. */
export const IDENTITY_METHODS = ['jwk', 'key', 'web', 'webvh', 'dht', 'ion'] as const;
export type IdentityMethod = (typeof IDENTITY_METHODS)[number];

/** The registrar's part. It holds no private key. */
const registrationSchema = v.object({
  /** What the DID's method needs for the next operation. Null where an import came without it. */
  state: v.nullable(jsonObject),
  revision: v.number(),
  published: v.boolean(),
  publishedAt: v.exactOptional(v.number()),
});

const identitySchema = v.object({
  did: v.custom<string>(isDid),
  document: v.custom<DidDocument>((value) => isJsonObject(value) && isDid(value.id)),
  createdAt: v.number(),
  label: v.optional(v.string()),
  derivedFor: v.optional(v.object({ origin: v.string(), counter: v.number() })),
  /** Version 1 made it for one credential. It is never offered to a site for signing in. */
  singleUse: v.optional(v.boolean()),
  deactivated: v.optional(v.boolean()),
  registration: v.optional(registrationSchema),
  /** Every key that was stored for it, including those that its document does not list, or no longer does. */
  keyUris: v.optional(v.array(v.string())),
  /** Why the last attempt to publish it failed. */
  problem: v.optional(v.object({ reason: v.string(), message: v.string() })),
  /** A did:dht gateway's promise to keep publishing it. */
  retention: v.optional(v.object({ gateway: v.string(), until: v.optional(v.number()) })),
});

export type Identity = v.InferOutput<typeof identitySchema>;

/** Named by DID. */
export const identities = defineCollection('identities', identitySchema);

export function methodOf(did: string): string {
  return parseDid(did)?.method ?? '';
}

export function isOfMethod(did: string, methods: readonly string[]): boolean {
  return methods.includes(methodOf(did));
}

export function identityView({ did, label, derivedFor, singleUse }: Identity): IdentityView {
  return { did, method: methodOf(did), label, derivedFor, singleUse };
}

export async function requireIdentity(records: Records, did: string): Promise<Identity> {
  const identity = await records.get(identities, did);
  if (identity) return identity;
  throw new Web5Error('invalidRequest', 'The wallet has no such identity', { reason: 'identityNotFound' });
}

export function bearerOf(records: Records, { did, document }: Identity): BearerDid {
  return new BearerDid({ uri: did, document, keyManager: keyManagerOf(records) });
}
