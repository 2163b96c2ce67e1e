import { utf8 } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { Serial } from '../../common/serial.ts';
import { readSession } from '../../vault/session-store.ts';
import type { Wallet } from '../wallet.ts';
import type { AnyRequestKind, Waiting } from './kind.ts';
import { type KindName, REQUEST_KINDS } from './kinds.ts';
import type { Outcome } from './outcome.ts';
import { isPaused, type Pauses, type Strike, withStrike } from './pauses.ts';

export interface Prompt extends Waiting {
  kind: KindName;
  origin: string;
  createdAt: number;
  /** As its kind says. */
  holdsIssued?: boolean | undefined;
}

export function holdsIssued(name: KindName, request: unknown): boolean | undefined {
  const kind: AnyRequestKind = REQUEST_KINDS[name];
  return kind.holdsIssued?.(request);
}

export function deadlineOf(prompt: Prompt): number {
  return prompt.holdsIssued ? Number.POSITIVE_INFINITY : prompt.createdAt + LIMITS.promptLifetimeMs;
}

interface State {
  prompts: (Prompt & { size: number })[];
  /** The latest requests that ended with no receipt, for a site whose answer died with the background. */
  refusals: [id: string, outcome: Outcome][];
  pauses: Pauses;
}

const STATE_KEY = 'requests';
const bodyKey = (id: string): string => `request ${id}`;

const MAX_PROMPTS = 100;
const MAX_REFUSALS = 200;
/** The session holds 10 MiB. The rest is for the vault key and all else, so that unlocking has room. */
const ALL_REQUESTS_TOTAL = 9 * 1024 * 1024;
/** Large requests share a part of that, so that a few cannot crowd out everyone's. */
const LARGE_REQUEST = 32 * 1024;
const LARGE_REQUESTS_TOTAL = 6 * 1024 * 1024;

const crowded = (): Web5Error => new Web5Error('busy', 'Too many requests are waiting in the wallet');

/** In bytes, by the dearer of two ways: Chrome keeps UTF-8, and Firefox UTF-16 for a text that is not all Latin-1. */
function sizeOf(body: string): number {
  return Math.max(utf8(body).length, /[\u0100-\uffff]/.test(body) ? 2 * body.length : 0);
}

const isLarge = ({ size }: { size: number }): boolean => size > LARGE_REQUEST;

function assertRoom(prompts: State['prompts'], bytes: number): void {
  if (prompts.reduce((sum, { size }) => sum + size, 0) > bytes) throw crowded();
}

/** The requests that wait for the person, kept in the session so that they outlive the background. */
export class WaitingList {
  readonly #wallet: Wallet;
  readonly #turns = new Serial();
  #state: State | undefined;

  constructor(wallet: Wallet) {
    this.#wallet = wallet;
  }

  /** Oldest first. */
  prompts(): Promise<Prompt[]> {
    return this.#withState(({ prompts }) => prompts);
  }

  async find(id: string): Promise<Prompt | undefined> {
    return (await this.prompts()).find((prompt) => prompt.id === id);
  }

  async requestOf(id: string): Promise<unknown> {
    return JSON.parse((await readSession<string>(this.#wallet.session, bodyKey(id))) ?? 'null');
  }

  refusalOf(id: string): Promise<Outcome | undefined> {
    return this.#withState(({ refusals }) => refusals.find(([refused]) => refused === id)?.[1]);
  }

  assertMayPrompt(origin: string): Promise<void> {
    return this.#withState(({ prompts, pauses }) => {
      if (prompts.some((prompt) => prompt.origin === origin)) {
        throw new Web5Error('busy', 'This site already has a request waiting in the wallet');
      }
      if (isPaused(pauses, origin, this.#wallet.now())) {
        throw new Web5Error('busy', 'This site is paused for a minute after repeated refusals');
      }
    });
  }

  add(prompt: Prompt, request: unknown): Promise<void> {
    const body = JSON.stringify(request);
    return this.#withState(async (state) => {
      const size = sizeOf(body);
      if (state.prompts.length >= MAX_PROMPTS) throw crowded();
      const prompts = [...state.prompts, { ...prompt, size, holdsIssued: holdsIssued(prompt.kind, request) }];
      assertRoom(prompts, isLarge({ size }) && state.prompts.some(isLarge) ? LARGE_REQUESTS_TOTAL : ALL_REQUESTS_TOTAL);
      await this.#save({ ...state, prompts }, { [bodyKey(prompt.id)]: body }).catch(() => Promise.reject(crowded()));
    });
  }

  revise(id: string, kind: KindName, request: unknown): Promise<void> {
    const body = JSON.stringify(request);
    return this.#withState((state) => {
      const size = sizeOf(body);
      const revised = { kind, size, holdsIssued: holdsIssued(kind, request) };
      const prompts = state.prompts.map((prompt) => (prompt.id === id ? { ...prompt, ...revised } : prompt));
      assertRoom(prompts, ALL_REQUESTS_TOTAL);
      return this.#save({ ...state, prompts }, { [bodyKey(id)]: body });
    });
  }

  /** False where it was not waiting any more. */
  remove(id: string, { refusal, strike }: { refusal?: Outcome; strike?: Strike | undefined }): Promise<boolean> {
    return this.#withState(async (state) => {
      const prompt = state.prompts.find((candidate) => candidate.id === id);
      if (!prompt) return false;
      await this.#save({
        prompts: state.prompts.filter((other) => other !== prompt),
        refusals: refusal ? [...state.refusals.slice(-MAX_REFUSALS), [id, refusal]] : state.refusals,
        pauses: strike ? withStrike(state.pauses, prompt.origin, strike, this.#wallet.now()) : state.pauses,
      });
      await this.#wallet.session.remove(bodyKey(id));
      return true;
    });
  }

  #withState<Result>(work: (state: State) => Result | Promise<Result>): Promise<Result> {
    return this.#turns.run(async () => {
      this.#state ??= await readSession<State>(this.#wallet.session, STATE_KEY);
      this.#state ??= { prompts: [], refusals: [], pauses: {} };
      return work(this.#state);
    });
  }

  async #save(state: State, alongside: Record<string, unknown> = {}): Promise<void> {
    await this.#wallet.session.set({ ...alongside, [STATE_KEY]: state });
    this.#state = state;
    this.#wallet.announce('requests');
  }
}
