import * as v from 'valibot';
import { originSchema } from '../sites/origin.ts';
import { statusSchema } from './status.ts';

// A card is what the person sees: one name, one look, one history. Its record has the instance that is matched, shown
// and presented next. All else is kept apart under the card's id, so that a prompt never pays for it.

const text = v.optional(v.string());

export const instanceSchema = v.object({
  /** The credential as text, whatever its format. */
  token: v.string(),
  /** The DID that signs when it is presented. Without one, the site's own identity presents it. */
  holder: text,
  /** Its own key. With one, `holder` only spells that key out, and is none of the person's identities. */
  keyUri: text,
  /** Who has been sent it. */
  sentTo: v.optional(v.array(v.string())),
});

export type Instance = v.InferOutput<typeof instanceSchema>;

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
  display: v.optional(v.object({ name: text, issuerName: text, backgroundColor: text, textColor: text, logo: text })),
  /** The issuer's names for its claims, in the issuer's order. */
  labels: v.optional(
    v.array(v.object({ path: v.array(v.nullable(v.union([v.string(), v.number()]))), name: text, language: text })),
  ),
});

export type StoredCard = v.InferOutput<typeof cardSchema>;
