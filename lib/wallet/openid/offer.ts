import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { readerLocales } from '../../credentials/display.ts';
import {
  finishAuthorization,
  type PendingAuthorization,
  startAuthorization,
} from '../../exchange/openid4vci/authorization.ts';
import { receivableFormat } from '../../exchange/openid4vci/formats.ts';
import { type Issuance, prepareIssuance, type TransactionCodePrompt } from '../../exchange/openid4vci/issuance.ts';
import { redeemOffer, type Session } from '../../exchange/openid4vci/session.ts';
import type { Http } from '../../http/guarded-fetch.ts';
import { put, update } from '../../vault/collection.ts';
import { type Deciding, defineKind, type Unlocked } from '../requests/kind.ts';
import { type Failure, outcomeOf } from '../requests/outcome.ts';
import type { CredentialSummary } from '../view-models.ts';
import { abandon, collect, settled } from './collecting.ts';
import { cardDisplay, issuances } from './issuances.ts';
import { acceptOtherTypes, type OtherType, otherTypesIn } from './other-type.ts';
import { toUnusable, type Unusable } from './presenting.ts';
import { type ClientView, clientChoiceSchema, clientFor, clientView, register } from './registrations.ts';
import { planVisit } from './visits.ts';

/**
 * Where an issuer sends the browser after a sign-in. No server can ever have this name (RFC 6761, section 6.4), so the
 * code in the address goes to nobody: the consent window reads it from the tab.
 */
const REDIRECT_URI = 'https://lanyard.invalid/signed-in';

interface Offered {
  issuance: Issuance;
  /** The sign-in that the person was sent to. */
  signIn?: PendingAuthorization | undefined;
  /** What the last try brought in place of what was offered. */
  otherTypes?: OtherType[];
  /** Why the last try failed. */
  failure?: Failure | undefined;
}

type Offer = Offered | Unusable;

export interface OfferView {
  /** A URL whose host served the metadata. */
  issuer: string;
  credentials: (Pick<CredentialSummary, 'id' | 'format' | 'types' | 'display'> & { description: string | undefined })[];
  /** How many more were offered, in forms that this wallet cannot take. */
  skipped: number;
  asksForKeyAttestation: boolean;
  client: ClientView;
  /** What has come in place of what was offered, and waits for the person's word. */
  otherTypes: OtherType[];
  transactionCode?: TransactionCodePrompt | undefined;
  /** Where the person must sign in, and once they are sent there, the `state` with which they will come back. */
  signIn?: { origin: string; redirectUri: string; state: string | undefined } | undefined;
  failure?: Failure | undefined;
}

const paramsSchema = v.object({ offer: v.union([nonEmptyString, jsonObject], 'must be a link or an object') });
const choiceSchema = v.object({
  transactionCode: v.optional(v.string()),
  returnedTo: v.optional(v.string()),
  client: v.optional(clientChoiceSchema),
  /** Stores `client` and contacts no one: its key must be given to the issuer first. */
  onlyRegister: v.optional(v.boolean()),
  keepOtherTypes: v.optional(v.boolean()),
});

type Choice = v.InferOutput<typeof choiceSchema>;

export async function readOffered(input: unknown, http: Http): Promise<Offered> {
  return { issuance: await prepareIssuance(input, { http, locales: readerLocales() }) };
}

async function viewOf(
  { issuance, signIn, otherTypes = [], failure }: Offered,
  { records }: Unlocked,
): Promise<OfferView> {
  const { issuer, credentials, skipped, grant, server } = issuance;
  const { origin } = new URL(server.authorization_endpoint ?? issuer);
  return {
    issuer,
    credentials: credentials.map((offered) => ({
      id: offered.configurationId,
      format: receivableFormat(offered.format).format.name,
      types: offered.types,
      display: cardDisplay(offered),
      description: offered.display.description,
    })),
    skipped: skipped.length,
    asksForKeyAttestation: credentials.some((offered) => offered.asksForKeyAttestation),
    client: await clientView(records, issuance),
    otherTypes,
    ...(grant.type === 'preAuthorized'
      ? { transactionCode: grant.transactionCode }
      : { signIn: { origin, redirectUri: REDIRECT_URI, state: signIn?.state } }),
    failure,
  };
}

/** Undefined where the person has been sent to sign in first. */
async function gainAccess(offered: Offered, choice: Choice, context: Deciding<Offer>): Promise<Session | undefined> {
  const { issuance, signIn } = offered;
  const { wallet, records, network } = context;
  const client = await clientFor(records, issuance);
  if (issuance.grant.type === 'preAuthorized') {
    return redeemOffer(issuance, { ...client, transactionCode: choice.transactionCode }, network);
  }
  if (signIn && choice.returnedTo) return finishAuthorization(signIn, choice.returnedTo, network);
  const started = await startAuthorization(issuance, { ...client, redirectUri: REDIRECT_URI }, network);
  await context.revise({ issuance, signIn: started });
  await planVisit(wallet, { url: started.url, tabId: context.tabId, keepTab: true });
  return undefined;
}

/** A code can be spent once, so what it bought is stored at once, and a second try goes on from there. */
async function takeUp(offered: Offered, choice: Choice, context: Deciding<Offer>): Promise<boolean> {
  const { wallet, records, origin, id } = context;
  if (!(await records.get(issuances, id))) {
    const access = await gainAccess(offered, choice, context);
    if (!access) return false;
    const { entitlements, ...session } = access;
    const awaited = entitlements.map((entitlement) => ({ entitlement }));
    const startedAt = wallet.now();
    // Should the prompt go with its page or the browser, the rest is collected without it.
    const dueAt = startedAt + LIMITS.promptLifetimeMs;
    await records.commit([put(issuances, id, { origin, session, awaited, startedAt, dueAt })]);
  }
  if (choice.keepOtherTypes) await acceptOtherTypes(records, id);
  const [failure] = await collect(id, () => true, context);
  if (failure) throw new Web5Error(failure.code, failure.message, { reason: failure.reason });
  return true;
}

/** `vc.acceptOffer`. */
export const offer = defineKind({
  parse(params, { network }): Promise<Offer> {
    return readOffered(validate(paramsSchema, params ?? {}, 'options').offer, network.http);
  },

  async prepare(offered, context): Promise<OfferView | Pick<Unusable, 'problem'>> {
    return 'problem' in offered ? { problem: offered.problem } : viewOf(offered, context);
  },

  choice: choiceSchema,

  async perform(offered, choice, context) {
    if ('problem' in offered) return undefined;
    const { issuance } = offered;
    if (choice.client) await register(context.records, issuance, choice.client);
    if (choice.onlyRegister) {
      await context.revise({ issuance });
      return undefined;
    }
    const taken = await outcomeOf(() => takeUp(offered, choice, context));
    if ('failure' in taken) {
      const { awaited = [] } = (await context.records.get(issuances, context.id)) ?? {};
      await context.revise({ issuance, otherTypes: otherTypesIn(awaited), failure: taken.failure });
    }
    if ('failure' in taken || !taken.result) return undefined;
    const now = context.wallet.now();
    const done = (await context.records.get(issuances, context.id))?.awaited.length ? 'awaited' : 'saved';
    return { result: undefined, changes: [update(issuances, context.id, (current) => settled(current, now))], done };
  },

  // A fault of the issuer's is the site's to know. What the person typed or did at the sign-in is not.
  refusedWith(offered) {
    const failure = 'problem' in offered ? undefined : offered.failure;
    const isTold = failure?.code === 'unavailable' || failure?.code === 'invalidCredential';
    return isTold && failure.reason !== 'foreignSubject' ? { failure } : undefined;
  },

  async afterRefusal(_, { wallet, id }) {
    const records = await wallet.vault.recordsIfUnlocked();
    if (records) await abandon(records, id);
  },
});

/** An `openid-credential-offer:` link. No script waits for an error, so the person is shown it. */
export const offerLink = defineKind({
  ...offer,
  openedByPerson: true,
  parse(params, { network }): Promise<Offer> {
    return readOffered(validate(nonEmptyString, params, 'link'), network.http).catch(toUnusable);
  },
});
