import { type Kill, soak } from './soak/soak.ts';
import { expect, test } from './support/fixtures.ts';

// A few rounds of `npm run soak`, which throws where anything is lost, done twice or left hanging.
const KILLS: Kill[] = [
  { operation: 'save', victim: 'background' },
  { operation: 'share', victim: 'background' },
  { operation: 'shareFromBatch', victim: 'background' },
  { operation: 'rotateKey', victim: 'background' },
  { operation: 'save', victim: 'browser' },
];

test('the wallet is whole after kills in the middle of its work', async ({ installWallet, network }) => {
  test.slow();
  const survived: Kill[] = [];
  for await (const round of soak(await installWallet(), network, KILLS, 'CI')) survived.push(round);
  expect(survived).toMatchObject(KILLS);
});
