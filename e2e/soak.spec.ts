import type { Kill } from './soak/schedule.ts';
import { soak } from './soak/soak.ts';
import { expect, test } from './support/fixtures.ts';

// A few rounds of `npm run soak`, which throws where anything is lost, done twice or left hanging. Each aims at a
// transaction that comes before the answer, so it lands there at any speed.
const KILLS: Kill[] = [
  { operation: 'save', victim: 'background', moment: 'inside', at: 0.4 },
  { operation: 'save', victim: 'background', moment: 'committed', at: 0 },
  { operation: 'shareFromBatch', victim: 'background', moment: 'before', at: 0.4 },
  { operation: 'shareFromBatch', victim: 'background', moment: 'inside', at: 0.2 },
  { operation: 'refill', victim: 'background', moment: 'inside', at: 0.7 },
];

test('the wallet is whole after kills inside and between its transactions', async ({ installWallet, network }) => {
  const landings: string[] = [];
  for await (const { landed } of soak(await installWallet(), network, KILLS)) landings.push(landed);
  expect(landings).toEqual(KILLS.map(({ moment }) => moment));
});
