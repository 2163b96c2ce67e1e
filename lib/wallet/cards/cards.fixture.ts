import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { QUICK_SECRET, testWallet } from '../wallet.fixture.ts';
import { allCards } from './stored.ts';
import { stateOf } from './views.ts';

export const SITE = 'https://club.example.com';
export const HOUR = 3_600_000;

/** A wallet whose whole network is one issuer. */
export async function walletWithIssuer(origin = 'https://issuer.example.com') {
  const fetch = async (url) => (url.startsWith(origin) ? issuer.answer(url) : new Response(null, { status: 404 }));
  const world = await testWallet({ fetch });
  const issuer = await StatusIssuer.create(origin, () => world.clock.time);
  const context = async () => ({
    wallet: world.wallet,
    records: await world.wallet.vault.records(),
    isAsked: async () => (await world.queue.prompts()).length > 0,
  });
  return {
    world,
    issuer,
    context,
    save: (credentials, site = SITE) => world.approve(site, 'save', { credentials }),
    /** Oldest first. */
    states: async () =>
      (await allCards((await context()).records)).map((held) => stateOf(held, world.clock.time)).reverse(),
    /** Time passes, the person unlocks, and the background starts anew. */
    async pass(milliseconds) {
      world.clock.time += milliseconds;
      await world.wallet.vault.unlock(QUICK_SECRET);
      world.restart();
      issuer.requests.length = 0;
    },
  };
}
