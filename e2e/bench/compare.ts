import { deepStrictEqual } from 'node:assert';
import type { Sample } from './page/sample.ts';

export interface Contender {
  run(): Promise<Sample>;
  /** What each run must answer. */
  expected: unknown;
  /** For one that takes seconds. */
  once?: boolean;
}

export interface Rounds {
  /** Checked, but not timed. */
  warmUp: number;
  timed: number;
}

/** The value that this share of the others do not exceed. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((one, other) => one - other)[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}

/** Runs each contender in each round, and gives their medians. A wrong answer in any run fails the row. */
export async function compare(
  contenders: Record<string, Contender>,
  { warmUp, timed }: Rounds,
): Promise<(name: string) => number> {
  const entries = Object.entries(contenders).map(([name, contender]) => ({
    name,
    ...contender,
    times: [] as number[],
  }));
  for (let round = -warmUp; round < timed; round++) {
    // The order turns, so that none always follows the same one and collects its garbage.
    const first = (round + warmUp) % entries.length;
    for (const { name, run, expected, once, times } of [...entries.slice(first), ...entries.slice(0, first)]) {
      if (once && round !== timed - 1) continue;
      const { ms, answer } = await run();
      deepStrictEqual({ [name]: answer }, { [name]: expected });
      if (round >= 0) times.push(ms);
    }
  }
  return (wanted) => quantile(entries.find(({ name }) => name === wanted)?.times ?? [], 0.5);
}
