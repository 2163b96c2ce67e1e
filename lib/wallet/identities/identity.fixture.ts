import { createRelay } from '../../dids/methods/dht/relay.fixture.ts';
import { createIonNode } from '../../dids/methods/ion/node.fixture.ts';
import { SCREEN_CALLS } from '../../protocol/screen-calls/index.ts';
import { QUICK_SECRET, testWallet } from '../wallet.fixture.ts';

export const RELAY = 'http://127.0.0.1:6881';
export const ION_NODE = 'http://localhost:3000';
export const SITE = 'https://club.example';
export const MINUTE = 60_000;

/** A wallet with a relay and an ION node of its own. Its `fetch` is answered from `hosts`; any other host is down. */
export async function identityWallet({ relay = createRelay(), node = createIonNode(), phrase } = {}) {
  const files = new Map();
  const hosts = {
    [RELAY]: relay.handle,
    [ION_NODE]: node.handle,
    'https://example.com': ({ url }) => new Response(files.get(url), { status: files.has(url) ? 200 : 404 }),
  };
  const requests = [];
  const fetch = async (url, init) => {
    requests.push(url);
    const handle = hosts[new URL(url).origin];
    if (!handle) throw new TypeError('fetch failed');
    return handle(new Request(url, init));
  };
  const world = await testWallet({ fetch, phrase });
  const call = (name, input = {}) => SCREEN_CALLS[name].run(input, world);
  await call('settings.change', { pkarrRelays: [RELAY], ionNode: ION_NODE, autoLockMinutes: 24 * 60 });

  const details = async (did) =>
    call(
      'identities.get',
      (await call('identities.list')).items.find((item) => item.did === did),
    );
  return Object.assign(world, {
    relay,
    hosts,
    files,
    requests,
    call,
    details,
    create: async (method, more) => (await call('identities.create', { method, domain: 'example.com', ...more })).did,
    edit: (did, edit) => call('identities.edit', { did, edit }),
    async host(did) {
      for (const { url, content } of (await details(did)).files) files.set(url, content);
      await call('identities.publish', { did });
    },
    resolve: async (did) => (await world.wallet.network.forSite(SITE)).resolver.resolve(did),
    count: async (store) => (await world.wallet.vault.records()).count({ store }),
    unlock: () => world.wallet.vault.unlock(QUICK_SECRET),
    connectAs: (did, origin = SITE, params = {}) => world.approve(origin, 'connect', params, () => ({ did })),
    async offered(params = {}, origin = SITE) {
      const asking = await world.ask(origin, 'connect', params);
      const { options } = await asking.view();
      asking.leave();
      await asking.outcome;
      return options;
    },
  });
}
