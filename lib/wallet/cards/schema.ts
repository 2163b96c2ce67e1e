import * as v from 'valibot';
import { isJsonObject } from '../../common/json.ts';
import type { Deferred } from '../../exchange/openid4vci/collect.ts';
import type { Entitlement, Session } from '../../exchange/openid4vci/session.ts';
import type { Failure } from '../requests/outcome.ts';
import { originSchema } from '../sites/origin.ts';
import { statusSchema } from './status.ts';

// A card is what the person sees: one name, one look, one history. Its record has the instance that is matched, shown
// and presented next. All else is kept apart under the card's id, so that a prompt never pays for it.

const text = v.optional(v.string());
const translations = v.optional(v.record(v.string(), v.string()));

export const instanceSchema = v.object({
  /** The credential as text, whatever its format. */
  token: v.string(),
  /** The DID that signs when it is presented. Without one, the site's own identity presents it. */
  holder: text,
  /** Its own key. With one, `holder` only spells that key out, and is none of the person's identities. */
  keyUri: text,
  /** Who has been sent it. */
  sentTo: v.optional(v.array(v.string())),
  /** The request that it was last sent for. */
  sentFor: text,
  /** Another copy of the wallet has it too, and may have sent it. */
  restored: v.optional(v.boolean()),
});

export type Instance = v.InferOutput<typeof instanceSchema>;

const batchSchema = v.object({
  size: v.number(),
  unsent: v.number(),
  receivedAt: v.number(),
  /** The claims whose values differ in every instance, and give no hint that they belong together. */
  varying: v.array(v.string()),
  sharesDigests: v.boolean(),
});

export type Batch = v.InferOutput<typeof batchSchema>;

export const cardSchema = v.object({
  ...instanceSchema.entries,
  /** The card's id, once `token` is no longer the one that gave it. */
  id: text,
  /** The person's own name for it. */
  name: text,
  savedAt: v.number(),
  /** The site that handed it over. */
  origin: v.optional(originSchema),
  /** As found on saving, or a revocation found since. `Card.check` has the latest. */
  status: statusSchema,
  statusCheckedAt: v.number(),
  /** Proven when it was saved. */
  issuerDomain: text,
  unlistedCertificate: v.optional(v.boolean()),
  /** It was issued to a DID of another wallet, which is its `holder`. */
  elsewhere: v.optional(v.boolean()),
  /** Set where it has several instances, or one that can be renewed. */
  batch: v.optional(batchSchema),
  /** The claims that a refill has changed, until the person has seen that. */
  changed: v.optional(v.object({ names: v.array(v.array(v.union([v.string(), v.number()]))) })),
  display: v.optional(
    v.object({
      name: text,
      names: translations,
      issuerName: text,
      issuerNames: translations,
      backgroundColor: text,
      textColor: text,
      logo: text,
    }),
  ),
  /** The issuer's names for its claims, in the issuer's order. */
  labels: v.optional(
    v.array(
      v.object({
        path: v.array(v.nullable(v.union([v.string(), v.number()]))),
        name: text,
        language: text,
        names: translations,
      }),
    ),
  ),
});

export type StoredCard = v.InferOutput<typeof cardSchema>;

export const refillSchema = v.object({
  grant: v.custom<{ session: Omit<Session, 'entitlements'>; entitlement: Entitlement }>(isJsonObject),
  /** The issuer is not asked sooner, unless the person says so. */
  notBefore: v.optional(v.number()),
  /** From then on the instances are near their end. */
  renewAt: v.optional(v.number()),
  /** Of a refill that is under way: its keys, and the issuer's answer. */
  keyUris: v.array(v.string()),
  deferred: v.optional(v.custom<Deferred>(isJsonObject)),
  tokens: v.optional(v.array(v.string())),
  /** Why the last one was refused, by the issuer or by the wallet. */
  failure: v.optional(v.custom<Failure>(isJsonObject)),
});

export type Refill = v.InferOutput<typeof refillSchema>;
