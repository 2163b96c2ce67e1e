import { expect, it } from 'vitest';
import { perMinute } from './rate-limit.ts';

it.each([
  ['a minute has passed', 60_000],
  ['the clock is set back by an hour', -3_600_000],
])('refuses past the limit until %s', (_, step) => {
  let time = 1_800_000_000_000;
  const count = perMinute(2, 'requests', () => time);
  count();
  count();
  expect(count).toThrow('past its 2 requests a minute');
  time += step;
  expect(count).not.toThrow();
});
