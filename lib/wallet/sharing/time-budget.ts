import type { Clock } from '../../common/clock.ts';
import { Web5Error } from '../../common/errors.ts';

const TURN_MS = 30;
const MAX_WORK_MS = 3000;

/** For the person alone: whether a request runs into this depends on what the wallet holds. */
export function tooMuchToShow(): Web5Error {
  return new Web5Error('tooLarge', 'The request takes too much work to show', { reason: 'tooMuchToShow' });
}

/** Spreads work that a site describes over many turns, so that the background goes on answering, and ends it in time. */
export class TimeBudget {
  readonly #now: Clock;
  #turnStarted: number;
  #worked = 0;

  constructor(now: Clock) {
    this.#now = now;
    this.#turnStarted = now();
  }

  /** For a read of the vault, which is not the site's doing. */
  async waitFor<Result>(reading: Promise<Result>): Promise<Result> {
    const started = this.#now();
    const result = await reading;
    this.#turnStarted += this.#now() - started;
    return result;
  }

  /** To be awaited between small pieces of the work. What others do meanwhile is not counted against it. */
  async yieldIfDue(): Promise<void> {
    const turn = this.#now() - this.#turnStarted;
    if (turn < TURN_MS) return;
    this.#worked += turn;
    if (this.#worked > MAX_WORK_MS) throw tooMuchToShow();
    await new Promise((resolve) => setTimeout(resolve));
    this.#turnStarted = this.#now();
  }
}
