import { memorySession, resetIndexedDb } from '../vault/vault.fixture.ts';
import { savePhrase } from './recovery/phrases.ts';
import { RequestQueue } from './requests/request-queue.ts';
import { openWallet } from './wallet.ts';

/** The first English vector of BIP-39. */
export const PHRASE = `${'abandon '.repeat(11)}about`;

/** A way in that costs no key stretching. */
export const QUICK_SECRET = { kind: 'phrase', seed: new Uint8Array(64) };

/** An unlocked wallet in a new profile. `restart` stands for the death of the background. */
export async function testWallet({ fetch = globalThis.fetch, phrase = PHRASE } = {}) {
  resetIndexedDb();
  const session = memorySession();
  const clock = { time: Date.now() };
  const world = {
    session,
    clock,
    restart() {
      world.wallet = openWallet({ session, fetch, now: () => clock.time });
      world.queue = new RequestQueue(world.wallet);
    },
    /** Resolves once the call waits for the person, or has ended. */
    async ask(origin, kind, params, id = crypto.randomUUID()) {
      const page = new AbortController();
      const waits = new Promise((resolve) => world.wallet.onChange((topic) => topic === 'requests' && resolve()));
      const waited = (await world.queue.prompts()).some((prompt) => prompt.id === id);
      const outcome = world.queue.submit({ id, kind, origin, params, signal: page.signal });
      if (!waited) await Promise.race([waits, outcome]);
      return {
        id,
        outcome,
        leave: () => page.abort(),
        view: async (limit = 10) => (await world.queue.view(id, limit))?.view,
      };
    },
    async approve(origin, kind, params, choose = () => ({})) {
      const call = await world.ask(origin, kind, params);
      const view = await call.view();
      if (view) await world.queue.approve(call.id, choose(view));
      const { result, failure } = await call.outcome;
      if (failure) throw Object.assign(new Error(failure.message), failure);
      return result;
    },
    connect: (origin, params = {}) => world.approve(origin, 'connect', params, ({ options }) => options[0].identity),
  };
  world.restart();
  await world.wallet.vault.create([QUICK_SECRET], [savePhrase(phrase, true)]);
  return world;
}
