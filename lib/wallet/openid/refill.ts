import { Web5Error } from '../../common/errors.ts';
import { shuffled } from '../../common/random.ts';
import { pathKey } from '../../credentials/claims.ts';
import { validityAt } from '../../crypto/jwt.ts';
import { type Outcome, pollDeferred, requestCredential } from '../../exchange/openid4vci/collect.ts';
import { rediscover } from '../../exchange/openid4vci/issuance.ts';
import { decodeCredential } from '../../formats/table.ts';
import type { Http } from '../../http/guarded-fetch.ts';
import { type Change, patch, remove, update } from '../../vault/collection.ts';
import { instancesOf, isRunningLow } from '../cards/batch.ts';
import { assertSameKind, differingClaims, keepBatch, verifyBatch } from '../cards/batch-intake.ts';
import { releaseKeys } from '../cards/delete.ts';
import { bindInstances } from '../cards/intake.ts';
import { expiryOf, laterThan, renewalTime } from '../cards/refill-times.ts';
import { type RefreshContext, requestWaiting } from '../cards/refresh.ts';
import type { Refill } from '../cards/schema.ts';
import { attachments, type Card, credentials, findCards, refills } from '../cards/stored.ts';
import { identities } from '../identities/stored.ts';
import { failureOf } from '../requests/outcome.ts';
import { renewAccess } from './access.ts';
import { type CollectingContext, inTurn, isFinal } from './collecting.ts';
import { newKeysFor, signersFor } from './instance-keys.ts';

/** An issuer that has refused, such as one that finds it too early, is left alone for this long. */
const AFTER_REFUSAL_MS = 24 * 3_600_000;

const nothingToAsk = (): Web5Error =>
  new Web5Error('invalidRequest', 'The issuer gives no more of this credential', { reason: 'offerExpired' });

const isUnderWay = ({ keyUris, tokens, deferred }: Refill): boolean =>
  keyUris.length > 0 || Boolean(tokens ?? deferred);

/** Fetches new instances for one card. Each step is stored before the next, since the background can die at any. */
class Refiller {
  readonly #card: Card;
  readonly #context: CollectingContext & RefreshContext;

  constructor(card: Card, context: CollectingContext & RefreshContext) {
    this.#card = card;
    this.#context = context;
  }

  /** False where the issuer will have them ready later. */
  async run(): Promise<boolean> {
    try {
      const { tokens } = await this.#read();
      const outcome = tokens ? undefined : await this.#ask();
      if (outcome?.state === 'deferred') {
        await this.#store({ deferred: outcome.deferred, notBefore: outcome.deferred.notBefore });
        return false;
      }
      // Not in the issuer's order, or it would know which is next.
      if (outcome) await this.#store({ tokens: shuffled([outcome.token, ...outcome.moreTokens]) });
      return await this.#replaceInstances();
    } catch (error) {
      await this.#giveUp(error);
      throw error;
    }
  }

  async #ask(): Promise<Outcome> {
    const { records, network } = this.#context;
    const { grant, keyUris: heldKeys, deferred } = await this.#read();
    const located = { ...grant.session, ...(await rediscover(grant.session.issuer, network.http)) };
    const session = await renewAccess(records, { ...located, entitlements: [] }, network);
    if (deferred) return pollDeferred(session, deferred, network);
    const { entitlement } = grant;
    const { keyUris, changes } =
      heldKeys.length > 0 ? { keyUris: heldKeys, changes: [] } : await newKeysFor(entitlement);
    await this.#store({ keyUris }, changes);
    return requestCredential(session, entitlement, await signersFor(records, keyUris), network);
  }

  async #replaceInstances(): Promise<boolean> {
    const { wallet, records, network, isAsked } = this.#context;
    const { id, stored, credential: earlier } = this.#card;
    const { grant, keyUris, tokens = [] } = await this.#read();
    const members = tokens.map(decodeCredential);
    if (await isAsked()) throw requestWaiting();
    const found = await verifyBatch(tokens, { wallet, network, origin: new URL(grant.session.issuer).origin });
    const now = wallet.now();
    // Those that are held stay until all of these can take their place.
    const start = Math.max(...members.map(({ validFrom = now }) => validFrom));
    if (members.some((member) => validityAt(member, now) === 'notYetValid')) {
      await this.#store({ notBefore: start });
      return false;
    }
    const renewed = decodeCredential(found.token);
    assertSameKind(earlier, renewed);
    const holders = (await records.getMany(identities, stored.holder ? [stored.holder] : [])).map(({ value }) => value);
    const bound = await bindInstances(tokens, found, { wallet, records, holders, freshKeys: keyUris });
    const spentKeys = [...(await instancesOf(records, this.#card)).map(({ keyUri }) => keyUri), ...keyUris];
    const changedNames = [
      ...(stored.changed?.names ?? []),
      ...differingClaims(earlier, renewed).map(({ name }) => [...name]),
    ];
    const names = [...new Map(changedNames.map((name) => [pathKey(name), name])).values()];
    const { status, statusCheckedAt, unlistedCertificate } = found;
    const issuerDomain = found.issuerDomain ?? (unlistedCertificate ? undefined : stored.issuerDomain);
    const changed = names.length > 0 ? { names } : undefined;
    // A document that ends on a fixed day gains nothing by being renewed again.
    const renewAt = expiryOf(members) > expiryOf([earlier]) ? renewalTime(expiryOf(members), now) : undefined;
    await this.#store(
      { keyUris: [], tokens: undefined, deferred: undefined, failure: undefined, notBefore: laterThan(now), renewAt },
      [
        patch(credentials, id, { status, statusCheckedAt, unlistedCertificate, issuerDomain, changed }),
        ...keepBatch(id, bound, now),
        update(attachments, id, (kept) => (found.attachments ? { ...kept, ...found.attachments } : kept)),
        ...(await releaseKeys(
          records,
          id,
          spentKeys.filter((keyUri) => !bound.some((one) => one.keyUri === keyUri)),
        )),
      ],
    );
    return true;
  }

  /** What the card has stays, whatever went wrong. */
  async #giveUp(error: unknown): Promise<void> {
    const { wallet, records, isAsked } = this.#context;
    const { id } = this.#card;
    const held = await records.get(refills, id);
    if (!held) return;
    const failure = failureOf(error);
    if (!isFinal(failure) || (failure.reason !== 'offerExpired' && (await isAsked())))
      return this.#store({ notBefore: laterThan(wallet.now()) });
    const notBefore = laterThan(wallet.now() + AFTER_REFUSAL_MS);
    const afresh = { keyUris: [], tokens: undefined, deferred: undefined, failure, notBefore };
    await records.commit([
      failure.reason === 'offerExpired' ? remove(refills, id) : patch(refills, id, afresh),
      ...(await releaseKeys(records, id, held.keyUris)),
    ]);
  }

  async #read(): Promise<Refill> {
    const refill = await this.#context.records.get(refills, this.#card.id);
    if (!refill) throw nothingToAsk();
    return refill;
  }

  /** Nothing is written for a card that has been deleted meanwhile. */
  #store(members: Partial<Refill>, alongside: Change[] = []): Promise<void> {
    const revise = (held: Refill | undefined): Refill => {
      if (!held) throw nothingToAsk();
      return { ...held, ...members };
    };
    return this.#context.records.commit([update(refills, this.#card.id, revise), ...alongside]);
  }
}

/** One at a time, since cards may share a refresh token. */
function refill(
  id: string,
  context: RefreshContext,
  isWanted: (card: Card, refill: Refill) => boolean,
): Promise<boolean> {
  const { wallet, records, isAsked } = context;
  return inTurn(records, refills.store, async () => {
    const [[card], held] = await Promise.all([findCards(records, [id]), records.get(refills, id)]);
    // An issuer may revoke the old instances as it gives new ones, so a refill that has begun goes on.
    if (!card || !held || (card.check.status === 'revoked' && !isUnderWay(held))) throw nothingToAsk();
    if (!isWanted(card, held)) return false;
    const access = await wallet.network.forWallet(card.stored.origin);
    const http: Http = async (url, request) => {
      if (await isAsked()) throw requestWaiting();
      return access.http(url, request);
    };
    return new Refiller(card, { ...context, network: { ...access, http } }).run();
  });
}

/** The person's own "Fetch more", which they may press in a prompt too. */
export async function refillNow(id: string, context: Omit<RefreshContext, 'isAsked'>): Promise<{ arrived: boolean }> {
  return { arrived: await refill(id, { ...context, isAsked: async () => false }, () => true) };
}

/** The background's round. It stops as soon as a site asks for anything. */
export async function refillDue(context: RefreshContext): Promise<void> {
  const { wallet, records, isAsked } = context;
  const isDue = ({ stored }: Card, held: Refill): boolean => {
    const { notBefore = 0, renewAt = Number.POSITIVE_INFINITY } = held;
    return notBefore <= wallet.now() && (isRunningLow(stored) || renewAt <= wallet.now() || isUnderWay(held));
  };
  for (const { name } of shuffled(await records.all(refills))) {
    if (await isAsked()) return;
    await refill(name, context, isDue).catch(failureOf);
  }
}
