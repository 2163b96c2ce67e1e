import * as v from 'valibot';
import { ERROR_CODES } from '../../common/errors.ts';
import { isJsonObject } from '../../common/json.ts';
import { knownReason } from '../../common/reasons.ts';
import type { Deferred } from '../../exchange/openid4vci/collect.ts';
import type { OfferedCredential } from '../../exchange/openid4vci/configuration.ts';
import type { Entitlement, Session } from '../../exchange/openid4vci/session.ts';
import { type Change, defineCollection, remove } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import type { Dress } from '../cards/dress.ts';
import { keys } from '../keys.ts';
import { originSchema } from '../sites/origin.ts';
import type { CardDisplay } from '../view-models.ts';

const text = v.optional(v.string());

const awaitedSchema = v.object({
  entitlement: v.custom<Entitlement>(isJsonObject),
  /** The key that was made for this credential alone. */
  keyUri: text,
  /** For the rest of a batch. */
  moreKeyUris: v.optional(v.array(v.string())),
  deferred: v.optional(v.custom<Deferred>(isJsonObject)),
  /** Received, but not yet verified. The issuer would not hand it out again. */
  token: text,
  moreTokens: v.optional(v.array(v.string())),
  /** Why it will never come. It is kept until the person has seen it. */
  failure: v.optional(
    v.object({
      code: v.picklist(ERROR_CODES),
      message: v.string(),
      reason: v.optional(
        v.pipe(
          v.string(),
          v.transform((reason) => knownReason(reason)),
        ),
      ),
    }),
  ),
});

const issuanceSchema = v.object({
  /** The site that made the offer. */
  origin: originSchema,
  session: v.custom<Omit<Session, 'entitlements'>>(isJsonObject),
  awaited: v.array(awaitedSchema),
  startedAt: v.number(),
  /** When to ask the issuer next. */
  dueAt: v.number(),
});

export type AwaitedCredential = v.InferOutput<typeof awaitedSchema>;
export type OpenIssuance = v.InferOutput<typeof issuanceSchema>;

/** Offers that the person took up and whose credentials are not all saved yet, named by the request's id. */
export const issuances = defineCollection('issuances', issuanceSchema);

export const keyUrisFor = ({ keyUri, moreKeyUris = [] }: AwaitedCredential): string[] =>
  keyUri === undefined ? [] : [keyUri, ...moreKeyUris];

export const mayStillCome = ({ failure }: AwaitedCredential): boolean => failure === undefined;

export function cardDisplay({ display: { name, issuerName, colours } }: OfferedCredential): CardDisplay {
  return { name, issuerName, backgroundColor: colours?.background, textColor: colours?.text };
}

export function offeredDress(offered: OfferedCredential): Dress {
  const { display, logoUri: uri } = offered;
  return {
    display: { ...cardDisplay(offered), names: display.names, issuerNames: display.issuerNames },
    labels: display.claimLabels,
    logoSource: uri === undefined ? undefined : { uri },
  };
}

/** Gives up what is still awaited, and the keys that were made for it. */
export async function abandonment(records: Records, id: string): Promise<Change[]> {
  const { awaited = [] } = (await records.get(issuances, id)) ?? {};
  return [remove(issuances, id), ...awaited.flatMap(keyUrisFor).map((keyUri) => remove(keys, keyUri))];
}
