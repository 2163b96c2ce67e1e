import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Web5Error } from '../../lib/common/errors.ts';
import { outcomeOf } from '../../lib/wallet/requests/outcome.ts';
import { shareOfRuns } from '../support/share-of-runs.ts';
import { FILE_FUZZERS } from './files.fixture.ts';
import { LINK_FUZZERS } from './links.fixture.ts';
import { editsWith, mutated } from './mutation.ts';
import { SIGNED_FUZZERS } from './signed.fixture.ts';

// The wallet gives a page a Web5Error for an exception that nobody meant, too. Only its log tells the two apart.
const logged = vi.spyOn(console, 'error').mockImplementation(() => undefined);

/** `read` takes each of `samples` whole, and gets a changed one with its original. `share` is of the runs. */
function fuzzing({ samples, words, read }) {
  return fc.asyncProperty(fc.noBias(fc.nat(samples.length - 1)), editsWith(words), async (index, edits) => {
    const input = mutated(samples[index], edits);
    logged.mockClear();
    try {
      await (async () => read(input, samples[index]))().catch((error) => {
        if (!(error instanceof Web5Error)) throw error;
      });
      expect(logged.mock.calls).toEqual([]);
    } catch (cause) {
      throw new Error(`It fails on ${inspect(input, { depth: null, maxStringLength: null })}`, { cause });
    }
  });
}

it.each(Object.entries({ ...SIGNED_FUZZERS, ...LINK_FUZZERS, ...FILE_FUZZERS }))(
  'gives a result or a Web5Error for %s',
  { timeout: 30 * 60_000 },
  async (_, { share = 1, ...fuzzer }) => {
    // A sample that is refused as it stands would take no edit far.
    for (const sample of fuzzer.samples) await fuzzer.read(structuredClone(sample), sample);
    await fc.assert(fuzzing(fuzzer), shareOfRuns(share));
  },
);

it.each([
  ['thrown', (work) => work()],
  ['only logged', outcomeOf],
])('finds a fault that is %s', async (_, run) => {
  const read = ({ card }) => run(() => card.names.map((name) => name.trim()));
  const { failed } = await fc.check(fuzzing({ samples: [{ card: { names: ['Ada'] } }], read }), { numRuns: 100 });
  expect(failed).toBe(true);
});
