import { expect, it } from 'vitest';
import { testWallet } from '../wallet.fixture.ts';

const MiB = 1024 * 1024;

it("ends a site's downloads at 128 MiB a minute, however many run at once, and no other site's", async () => {
  const piece = new Uint8Array(MiB);
  let sentMiB = 0;
  const pull = (to) => {
    sentMiB++;
    to.enqueue(piece);
  };
  const fetch = async (url) => new Response(url.endsWith('/endless') ? new ReadableStream({ pull }) : 'small');
  const { wallet, clock } = await testWallet({ fetch });
  const get = async (site, path) =>
    (await wallet.network.forSite(site)).http(`https://files.example.com/${path}`, { maxBytes: 16 * MiB });
  const [greedy, other] = ['https://greedy.example.com', 'https://other.example.com'];

  await get(greedy, 'small');
  const failures = await Promise.all(Array.from({ length: 100 }, () => get(greedy, 'endless').catch(String)));
  expect([...new Set(failures)]).toEqual([expect.stringContaining('bytes from the network a minute')]);
  // Each stream is read one piece too far, and has one more ready.
  expect(sentMiB).toBeLessThanOrEqual(128 + 2 * 100);
  expect((await get(other, 'small')).ok).toBe(true);

  clock.time += 60_000;
  await expect(get(greedy, 'endless')).rejects.toThrow('larger than 16 MiB');
});
