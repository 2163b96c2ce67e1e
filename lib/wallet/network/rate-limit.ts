import type { Clock } from '../../common/clock.ts';
import { Web5Error } from '../../common/errors.ts';

/** Gives a function that counts, by one unless told otherwise, and throws rather than pass `limit` within a minute. */
export function perMinute(limit: number, what: string, now: Clock): (amount?: number) => void {
  /** By the time of counting, oldest first. */
  const recent = new Map<number, number>();
  let total = 0;
  return (amount = 1) => {
    const time = now();
    for (const [earlier, counted] of recent) {
      // Either way, since the clock can be set back.
      if (Math.abs(time - earlier) < 60_000) break;
      recent.delete(earlier);
      total -= counted;
    }
    if (total + amount > limit) throw new Web5Error('tooLarge', `This site is past its ${limit} ${what} a minute`);
    recent.set(time, (recent.get(time) ?? 0) + amount);
    total += amount;
  };
}
