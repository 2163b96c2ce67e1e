import { overdue, within } from '../../common/deadline.ts';
import { Web5Error } from '../../common/errors.ts';
import { KeyedSerial } from '../../common/keyed-serial.ts';
import { LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import { vaultError } from '../../vault/errors.ts';
import { notConnected, requireConnection } from '../sites/connections.ts';
import type { Wallet } from '../wallet.ts';
import { contextOf, until, withoutTrust } from './context.ts';
import type { AnyRequestKind, Performed, Unlocked } from './kind.ts';
import { type KindName, type PreparedPrompt, REQUEST_KINDS } from './kinds.ts';
import { DENIED, type Failure, failureOf, HANDED_OVER, type Outcome, outcomeOf } from './outcome.ts';
import type { Strike } from './pauses.ts';
import { dropReceipt, readReceipt, writeReceipt } from './receipts.ts';
import { deadlineOf, holdsIssued, type Prompt, WaitingList } from './waiting-list.ts';

export interface Call {
  /** Unique, and the same when the call is sent again after the background has died. */
  id: string;
  kind: KindName;
  origin: string;
  tabId?: number | undefined;
  params: unknown;
  /** Aborts when the asking document is gone. */
  signal: AbortSignal;
  /** It was first sent so long ago that it may be taken up again, but not begun. */
  isOverdue?: boolean;
}

export interface JustDone {
  id: string;
  origin: string;
  what: NonNullable<Performed<unknown>['done']>;
}

const kindOf = (name: KindName): AnyRequestKind => REQUEST_KINDS[name];

const filed = (kind: KindName, request: unknown): { kind: KindName; request: unknown } =>
  kindOf(kind).goesOnAs?.(request) ?? { kind, request };

async function admit(kind: AnyRequestKind, request: unknown, context: Unlocked): Promise<void> {
  if (kind.needsConnection) await requireConnection(context.records, context.origin);
  await kind.admit?.(request, context);
}

/** Takes each request from the site's call, past the person, to its one answer. */
export class RequestQueue {
  readonly #wallet: Wallet;
  readonly #waiting: WaitingList;
  readonly #callers = new Map<string, (outcome: Outcome) => void>();
  /** By origin: a site's calls are let in one at a time, and a slow one holds up no other site. */
  readonly #admissions = new KeyedSerial();
  /** By request: it is approved or refused, never both. */
  readonly #decisions = new KeyedSerial();
  /** By request, and apart from the decisions: a refusal never waits for a costly view. */
  readonly #views = new KeyedSerial();
  #justDone: JustDone | undefined;

  constructor(wallet: Wallet) {
    this.#wallet = wallet;
    this.#waiting = new WaitingList(wallet);
  }

  prompts(): Promise<Prompt[]> {
    return this.#waiting.prompts();
  }

  async requestsOf(name: KindName): Promise<unknown[]> {
    const ofKind = (await this.prompts()).filter(({ kind }) => kind === name);
    const requests = await Promise.all(ofKind.map(({ id }) => this.#waiting.requestOf(id)));
    return requests.filter((request) => request !== null);
  }

  /** The request that ended last, if it shared or saved something. */
  justDone(): JustDone | undefined {
    return this.#justDone;
  }

  /** Resolves once the request has ended, however long the person takes. */
  async submit(call: Call): Promise<Outcome> {
    const { id, origin, signal } = call;
    const ended = new Promise<Outcome>((resolve) => this.#callers.set(id, resolve));
    const dueAt = this.#wallet.now() + LIMITS.callMs;
    const enter = (): Promise<Outcome | undefined> =>
      this.#work((expired) => this.#enter(call, expired), dueAt - this.#wallet.now());
    const entry = await outcomeOf(() => this.#admissions.run(origin, enter));
    const early = 'failure' in entry ? entry : entry.result;
    if (early) {
      this.#answer(id, early);
    } else {
      const withdraw = (): Promise<unknown> => outcomeOf(() => this.#orphan(id, 'withdrawn'));
      if (signal.aborted) await withdraw();
      else signal.addEventListener('abort', withdraw);
    }
    return ended;
  }

  /** Puts a request before the person that no page waits for, such as a link that they pasted. It is already parsed. */
  addPasted(kind: KindName, origin: string, request: unknown): Promise<void> {
    return this.#admissions.run(origin, async () => {
      if (!holdsIssued(kind, request)) await this.#waiting.assertMayPrompt(origin);
      const prompt = { id: crypto.randomUUID(), kind, origin, createdAt: this.#wallet.now(), pasted: true };
      await this.#waiting.add(prompt, request);
    });
  }

  /** Puts a link that a page showed as a QR code before the person, parsed as that page's own call would be. */
  addScanned({ kind, origin, tabId, params }: Omit<Call, 'id' | 'signal'>): Promise<void> {
    return this.#admissions.run(origin, async () => {
      await this.#waiting.assertMayPrompt(origin);
      const context = withoutTrust(await contextOf(this.#wallet, origin));
      const waiting = filed(kind, await this.#work(async () => kindOf(kind).parse(params, context)));
      const prompt = { id: crypto.randomUUID(), origin, tabId, createdAt: this.#wallet.now(), scanned: true };
      await this.#waiting.add({ ...prompt, kind: waiting.kind }, waiting.request);
    });
  }

  /** The site has its answer, so the receipt can go. */
  async acknowledge(id: string): Promise<void> {
    const records = await this.#wallet.vault.recordsIfUnlocked();
    if (records) await dropReceipt(records, id, this.#wallet.now());
  }

  /** Null where the request has ended meanwhile. */
  view(id: string, limit: number): Promise<PreparedPrompt | null> {
    return this.#views.run(id, async () => {
      const open = await this.#decisions.run(id, () => this.#open(id));
      if (!open) return null;
      const view = await this.#work(() => kindOf(open.prompt.kind).prepare(open.request, open.context, limit));
      return { ...open.prompt, view } as PreparedPrompt;
    });
  }

  /** Approving again does nothing, so a screen may repeat the call when the background has died under it. */
  approve(id: string, choice: unknown): Promise<void> {
    return this.#decisions.run(id, async () => {
      const open = await this.#open(id);
      if (!open) return;
      const { prompt, request, context } = open;
      const kind = kindOf(prompt.kind);
      const performed = await this.#work((expired) =>
        kind.perform(request, validate(kind.choice, choice, 'choice'), {
          ...context,
          id,
          tabId: prompt.tabId,
          network: until(expired, context.network),
          revise: async (revised) => {
            const next = filed(prompt.kind, revised);
            if (!expired.aborted) await this.#waiting.revise(id, next.kind, next.request);
          },
        }),
      );
      if (!performed) return;
      const { result, changes, done } = performed;
      await context.records.commit([...changes, writeReceipt(id, result, this.#wallet.now())]);
      await this.#finish(id, result, done && { id, origin: prompt.origin, what: done });
      if (prompt.pasted || prompt.scanned) await this.acknowledge(id);
    });
  }

  deny(id: string): Promise<void> {
    return this.#decisions.run(id, async () => {
      const prompt = await this.#waiting.find(id);
      if (!prompt || (await this.#finishIfPerformed(id))) return;
      const [kind, request] = [kindOf(prompt.kind), await this.#waiting.requestOf(id)];
      const refusal = (await kind.refusedWith?.(request)) ?? { failure: DENIED };
      await this.#end(id, refusal, kind.openedByPerson ? undefined : 'refused');
      const context = { ...(await contextOf(this.#wallet, prompt.origin)), id, tabId: prompt.tabId };
      kind.afterRefusal?.(request, context).catch(failureOf);
    });
  }

  /** The person would rather answer with another wallet. */
  handOver(id: string): Promise<void> {
    return this.#refuse(id, { failure: HANDED_OVER }, 'withdrawn');
  }

  async denyAll(): Promise<void> {
    await Promise.all((await this.prompts()).map(({ id }) => this.deny(id)));
  }

  /** The window has closed, perhaps with the browser. That is a denial, but it discards nothing that was issued. */
  async dismissAll(): Promise<void> {
    const prompts = await this.prompts();
    await Promise.all(prompts.map(({ id, holdsIssued }) => (holdsIssued ? this.#refuse(id) : this.deny(id))));
  }

  /** Ends the requests that have waited too long. */
  async expire(): Promise<void> {
    for (const prompt of await this.prompts()) {
      if (this.#hasExpired(prompt)) await this.#refuse(prompt.id);
    }
  }

  /** Ends the requests whose pages did not come back after the background restarted. */
  async dropOrphans(): Promise<void> {
    for (const { id, pasted, scanned } of await this.prompts()) {
      if (!pasted && !scanned && !this.#callers.has(id)) await this.#orphan(id);
    }
  }

  #work<Result>(work: (expired: AbortSignal) => Promise<Result>, ms: number = LIMITS.callMs): Promise<Result> {
    return this.#wallet.keepAlive(within(ms, work));
  }

  /** Gives the outcome where there is one already; otherwise the request waits. */
  async #enter(
    { id, kind: name, origin, tabId, params, signal, isOverdue }: Call,
    expired: AbortSignal,
  ): Promise<Outcome | undefined> {
    const context = withoutTrust(await contextOf(this.#wallet, origin));
    const unlocked = 'records' in context ? context : undefined;
    const receipt = unlocked && (await readReceipt(unlocked.records, id));
    if (receipt) return this.#finish(id, receipt.result);
    if (await this.#waiting.find(id)) return undefined;
    const refusal = await this.#waiting.refusalOf(id);
    if (refusal || signal.aborted) return refusal ?? { failure: DENIED };
    if (isOverdue || expired.aborted) throw overdue();

    const kind = kindOf(name);
    if (!kind.answerAtOnce) await this.#waiting.assertMayPrompt(origin);
    const request = await kind.parse(params, context);
    if (unlocked) {
      await admit(kind, request, unlocked);
      const result = await kind.answerAtOnce?.(request, unlocked);
      if (result !== undefined) return { result };
    } else if (kind.needsConnection && (await this.#wallet.vault.state()) === 'new') {
      throw notConnected();
    }
    await this.#waiting.assertMayPrompt(origin);
    // The site has had its error, so no prompt may follow.
    expired.throwIfAborted();
    const waiting = filed(name, request);
    await this.#waiting.add({ id, kind: waiting.kind, origin, tabId, createdAt: this.#wallet.now() }, waiting.request);
    if (expired.aborted) await this.#refuse(id);
    return undefined;
  }

  /** A waiting request, ready for the person. One that turns out to be over is ended here. */
  async #open(id: string): Promise<{ prompt: Prompt; request: unknown; context: Unlocked } | undefined> {
    const prompt = await this.#waiting.find(id);
    if (!prompt) return undefined;
    const context = await contextOf(this.#wallet, prompt.origin);
    if (!('records' in context)) throw vaultError('locked');
    const [receipt, request] = await Promise.all([readReceipt(context.records, id), this.#waiting.requestOf(id)]);
    const failure = receipt ? undefined : await this.#objection(prompt, request, context);
    if (!receipt && !failure) return { prompt, request, context };
    await (failure ? this.#end(id, { failure }) : this.#finish(id, receipt?.result));
    return undefined;
  }

  async #objection(prompt: Prompt, request: unknown, context: Unlocked): Promise<Failure | undefined> {
    if (this.#hasExpired(prompt)) return DENIED;
    try {
      await admit(kindOf(prompt.kind), request, withoutTrust(context));
      return undefined;
    } catch (error) {
      if (!(error instanceof Web5Error) || error.code === 'internal') throw error;
      return { code: error.code, message: error.message };
    }
  }

  #refuse(id: string, refusal: Outcome = { failure: DENIED }, strike?: Strike): Promise<void> {
    return this.#decisions.run(id, async () => {
      if (!(await this.#finishIfPerformed(id))) await this.#end(id, refusal, strike);
    });
  }

  /** Its page is gone. */
  #orphan(id: string, strike?: Strike): Promise<void> {
    return this.#decisions.run(id, async () => {
      if (await this.#finishIfPerformed(id)) return;
      const prompt = await this.#waiting.find(id);
      if (prompt && kindOf(prompt.kind).outlivesPage?.(await this.#waiting.requestOf(id))) return;
      await this.#end(id, { failure: DENIED }, strike);
    });
  }

  /** Where it was performed just before the background died, it is too late to refuse. */
  async #finishIfPerformed(id: string): Promise<boolean> {
    const records = await this.#wallet.vault.recordsIfUnlocked().catch(() => undefined);
    const receipt = await (records && readReceipt(records, id))?.catch(() => undefined);
    if (receipt) await this.#finish(id, receipt.result);
    return receipt !== undefined;
  }

  async #finish(id: string, result: unknown, done?: JustDone): Promise<Outcome> {
    // A page that hangs up after its answer finishes the request a second time.
    if (this.#justDone?.id !== id) this.#justDone = done;
    if (await this.#waiting.remove(id, {})) this.#answer(id, { result });
    return { result };
  }

  async #end(id: string, refusal: Outcome, strike?: Strike): Promise<void> {
    if (this.#justDone?.id !== id) this.#justDone = undefined;
    if (await this.#waiting.remove(id, { refusal, strike })) this.#answer(id, refusal);
  }

  #answer(id: string, outcome: Outcome): void {
    this.#callers.get(id)?.(outcome);
    this.#callers.delete(id);
  }

  #hasExpired(prompt: Prompt): boolean {
    return this.#wallet.now() >= deadlineOf(prompt);
  }
}
