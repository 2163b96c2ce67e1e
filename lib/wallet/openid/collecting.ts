import { Web5Error } from '../../common/errors.ts';
import { KeyedSerial } from '../../common/keyed-serial.ts';
import { shuffled } from '../../common/random.ts';
import { type Outcome, pollDeferred, requestCredential } from '../../exchange/openid4vci/collect.ts';
import type { Session } from '../../exchange/openid4vci/session.ts';
import { type Change, put } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { keepBatch, verifyBatch } from '../cards/batch-intake.ts';
import { dressed, mergeDress } from '../cards/dress.ts';
import { bindInstances, saveIncoming } from '../cards/intake.ts';
import { keepGrant } from '../cards/refill-times.ts';
import { cardIdOf } from '../cards/stored.ts';
import type { NetworkAccess } from '../network/network.ts';
import { type Failure, failureOf } from '../requests/outcome.ts';
import { connectedIdentity } from '../sites/connections.ts';
import type { Wallet } from '../wallet.ts';
import { renewAccess } from './access.ts';
import { newKeysFor, signersFor } from './instance-keys.ts';
import {
  type AwaitedCredential,
  abandonment,
  issuances,
  keyUrisFor,
  mayStillCome,
  type OpenIssuance,
  offeredDress,
} from './issuances.ts';
import { assertOfferedType } from './other-type.ts';

export interface CollectingContext {
  wallet: Wallet;
  records: Records;
  network: NetworkAccess;
}

/** The longer a credential has taken, the less often the issuer is asked, down to once an hour. */
const BACKOFF_SHARE = 0.25;
const MAX_BACKOFF_MS = 3_600_000;
const MIN_BACKOFF_MS = 1000;

const turnsByRecords = new WeakMap<Records, KeyedSerial>();

/** The prompt, the alarm and the wallet page can all reach for one issuance. */
export function inTurn<Result>(records: Records, id: string, task: () => Promise<Result>): Promise<Result> {
  const turns = turnsByRecords.get(records) ?? new KeyedSerial();
  turnsByRecords.set(records, turns);
  return turns.run(id, task);
}

/** A server that is down, or a fault on this computer, may pass. */
export const isFinal = ({ code }: Failure): boolean => !['unavailable', 'busy', 'internal'].includes(code);

/** Takes one issuance forward. Each step is stored before the next, since the background can die between any two. */
class Collector {
  readonly #id: string;
  readonly #context: CollectingContext;
  #issuance: OpenIssuance;

  constructor(id: string, issuance: OpenIssuance, context: CollectingContext) {
    this.#id = id;
    this.#issuance = issuance;
    this.#context = context;
  }

  /** One credential that fails does not hold up the others. */
  async run(isWanted: (awaited: AwaitedCredential) => boolean): Promise<Failure[]> {
    const failures: (Failure | undefined)[] = [];
    for (const awaited of this.#issuance.awaited.filter(isWanted)) failures.push(await this.#advance(awaited));
    return failures.filter((failure) => failure !== undefined);
  }

  async #advance(start: AwaitedCredential): Promise<Failure | undefined> {
    let awaited = start;
    try {
      if (awaited.entitlement.binding && !awaited.keyUri) {
        const { keyUris, changes } = await newKeysFor(awaited.entitlement);
        awaited = await this.#revise(awaited, { keyUri: keyUris[0], moreKeyUris: keyUris.slice(1) }, changes);
      }
      if (!awaited.token) {
        const outcome = await this.#askWithFreshAccess(awaited);
        const news =
          outcome.state === 'issued'
            ? { token: outcome.token, moreTokens: outcome.moreTokens }
            : { deferred: outcome.deferred };
        awaited = await this.#revise(awaited, { ...news, failure: undefined });
        if (outcome.nonce) await this.#store({ session: { ...this.#issuance.session, nonce: outcome.nonce } });
      }
      if (awaited.token) await this.#save(awaited, awaited.token);
      return undefined;
    } catch (error) {
      const failure = failureOf(error);
      if (isFinal(failure)) await this.#revise(awaited, { failure });
      return failure;
    }
  }

  get #session(): Session {
    return { ...this.#issuance.session, entitlements: [] };
  }

  async #ask(awaited: AwaitedCredential): Promise<Outcome> {
    const { entitlement, deferred } = awaited;
    const { records, network } = this.#context;
    if (deferred) return pollDeferred(this.#session, deferred, network);
    return requestCredential(this.#session, entitlement, await signersFor(records, keyUrisFor(awaited)), network);
  }

  async #askWithFreshAccess(awaited: AwaitedCredential): Promise<Outcome> {
    try {
      return await this.#ask(awaited);
    } catch (error) {
      const hasExpired = error instanceof Web5Error && error.reason === 'accessExpired';
      if (!hasExpired || !this.#session.refreshToken) throw error;
      await this.#store({ session: await renewAccess(this.#context.records, this.#session, this.#context.network) });
      return this.#ask(awaited);
    }
  }

  async #save(awaited: AwaitedCredential, token: string): Promise<void> {
    const { wallet, records, network } = this.#context;
    const { origin, session } = this.#issuance;
    const { entitlement, moreTokens = [] } = awaited;
    // Not in the issuer's order, or it would know which is next.
    const tokens = shuffled([token, ...moreTokens]);
    const found = await verifyBatch(tokens, { wallet, network, origin: new URL(session.issuer).origin });
    assertOfferedType(awaited, token);
    // The person has not seen whom it names. Were any identity accepted, a site could test a guess at who they are.
    const holders = [await connectedIdentity(records, origin)].filter((holder) => holder !== undefined);
    // OpenID4VCI 1.0, section 12.2.4: what the credential's own format says of its display is preferred.
    const cards = (await dressed([found], network)).map((card) => ({
      ...card,
      ...mergeDress(card, offeredDress(entitlement)),
    }));
    const intake = { wallet, records, origin, holders, freshKeys: keyUrisFor(awaited) };
    const members = await bindInstances(tokens, found, intake);
    const freshKeys = intake.freshKeys.filter((keyUri) => !members.slice(1).some((one) => one.keyUri === keyUri));
    const [id, now] = [cardIdOf(found.token), wallet.now()];
    await this.#store({ awaited: this.#issuance.awaited.filter((other) => other !== awaited) }, [
      ...(await saveIncoming(cards, { ...intake, freshKeys })),
      ...(members.length > 1 || session.refreshToken ? keepBatch(id, members, now) : []),
      ...(session.refreshToken ? [keepGrant(id, { session, entitlement }, tokens, now)] : []),
    ]);
  }

  async #revise(
    awaited: AwaitedCredential,
    news: Partial<AwaitedCredential>,
    alongside: Change[] = [],
  ): Promise<AwaitedCredential> {
    const revised = { ...awaited, ...news };
    await this.#store(
      { awaited: this.#issuance.awaited.map((other) => (other === awaited ? revised : other)) },
      alongside,
    );
    return revised;
  }

  async #store(members: Partial<OpenIssuance>, alongside: Change[] = []): Promise<void> {
    const issuance = { ...this.#issuance, ...members };
    await this.#context.records.commit([...alongside, put(issuances, this.#id, issuance)]);
    this.#issuance = issuance;
  }
}

/**
 * Saves each wanted credential that the issuer has ready, and says why any failed. The record stays, even with nothing
 * awaited, until it is settled.
 */
export function collect(
  id: string,
  isWanted: (awaited: AwaitedCredential) => boolean,
  context: CollectingContext,
): Promise<Failure[]> {
  return inTurn(context.records, id, async () => {
    const issuance = await context.records.get(issuances, id);
    return issuance ? new Collector(id, issuance, context).run(isWanted) : [];
  });
}

/** Ends an issuance that is complete, and sets the time of the next try for any other. */
export function settled(issuance: OpenIssuance | undefined, now: number): OpenIssuance | undefined {
  if (!issuance?.awaited.length) return undefined;
  const backoff = Math.min(Math.max((now - issuance.startedAt) * BACKOFF_SHARE, MIN_BACKOFF_MS), MAX_BACKOFF_MS);
  const times = issuance.awaited.filter(mayStillCome).map(({ deferred }) => deferred?.notBefore ?? now);
  const earliest = times.length > 0 ? Math.min(...times) : now;
  return { ...issuance, dueAt: Math.max(earliest, now + backoff) };
}

export function abandon(records: Records, id: string): Promise<void> {
  return inTurn(records, id, async () => records.commit(await abandonment(records, id)));
}
