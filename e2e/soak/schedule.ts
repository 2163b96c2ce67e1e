import { createHash } from 'node:crypto';
import type { OperationName, Victim } from './operations.ts';
import type { Aim } from './trap.ts';

export interface Kill {
  operation: OperationName;
  victim: Victim;
  /** `timed` holds nothing still, so it also falls while the wallet computes or waits for the issuer. */
  moment: Aim['moment'] | 'timed';
  /** How far into the operation, in [0, 1). */
  at: number;
}

/** Of a thousand kills. The last three stretch a password twice each, which takes seconds. */
export const SHARES: Record<OperationName, number> = {
  save: 220,
  share: 196,
  takeBatch: 110,
  shareFromBatch: 220,
  refill: 120,
  rebuildIndex: 60,
  migrate: 44,
  changePassword: 10,
  rotateKey: 10,
  restore: 10,
};

/** Each operation goes round these. */
const MOMENTS = 'inside committed inside inside before inside timed inside committed inside'.split(
  ' ',
) as Kill['moment'][];
/** Of each operation, the third kill takes the whole browser, and then one in so many. */
const BROWSER_EVERY = 101;

/** In [0, 1), the same for the same words. */
function draw(...words: (string | number)[]): number {
  return createHash('sha256').update(words.join(' ')).digest().readUInt32BE() / 2 ** 32;
}

/** Each operation has a kill before any has a second, and from then on its share. The seed gives the order. */
export function schedule(count: number, seed: string): Kill[] {
  const turns = (Object.keys(SHARES) as OperationName[])
    .flatMap((operation) => Array.from({ length: count }, (_, turn) => ({ operation, turn })))
    .sort((one, other) => one.turn / SHARES[one.operation] - other.turn / SHARES[other.operation]);
  return turns
    .slice(0, count)
    .map(({ operation, turn }) => ({
      operation,
      victim: turn % BROWSER_EVERY === 2 ? ('browser' as const) : ('background' as const),
      moment: MOMENTS[turn % MOMENTS.length] ?? 'inside',
      at: draw(seed, operation, turn, 'at'),
      place: draw(seed, operation, turn, 'place'),
    }))
    .sort((one, other) => one.place - other.place);
}
