import fc from 'fast-check';

/** For a property that costs far more, or less, than most. `least` keeps a short run from dwindling. */
export function shareOfRuns(share: number, least = 1): { numRuns: number } {
  const { numRuns = 100 } = fc.readConfigureGlobal();
  return { numRuns: Math.max(Math.ceil(numRuns * share), Math.min(least, numRuns)) };
}
