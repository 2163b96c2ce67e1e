import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createRelay } from '../../dids/methods/dht/relay.fixture.ts';
import { solveRetention } from '../../dids/methods/dht/retention.ts';
import { ION_NODE, identityWallet, MINUTE, RELAY, SITE } from './identity.fixture.ts';
import { GAP_MS } from './paced-sending.ts';
import { holdPackets, republish } from './republish.ts';

const suffixOf = (did) => did.split(':')[2];
const detailOf = ({ didResolutionMetadata }) => didResolutionMetadata.problemDetails?.detail;

async function withDht(options) {
  const world = await identityWallet(options);
  const did = await world.create('dht');
  await holdPackets(world.wallet);
  return [world, did];
}

describe('republishing', () => {
  test('waits until a packet is due, and shows when it last worked', async () => {
    const [world, did] = await withDht();
    world.relay.payloads.clear();
    world.clock.time += 29 * MINUTE;
    await republish(world.wallet);
    expect(world.relay.payloads.size).toBe(0);
    world.clock.time += 120 * MINUTE;
    expect((await world.details(did)).publication).toBe('lapsed');
    await republish(world.wallet);
    expect(world.relay.payloads.size).toBe(1);
    expect(await world.details(did)).toMatchObject({ publication: 'ready', publishedAt: world.clock.time });
  });

  test('goes on while the wallet is locked and after a restart, for a deactivated DID too', async () => {
    const [world, did] = await withDht();
    await world.call('identities.deactivate', { did });
    await holdPackets(world.wallet);
    await world.wallet.vault.lock();
    world.restart();
    world.relay.payloads.clear();
    const whileLocked = world.clock.time + 31 * MINUTE;
    world.clock.time = whileLocked;
    expect(await holdPackets(world.wallet)).toBe(true);
    await republish(world.wallet);
    expect((await world.resolve(did)).didDocumentMetadata.deactivated).toBe(true);

    world.clock.time += 5 * MINUTE;
    await world.unlock();
    await holdPackets(world.wallet);
    await republish(world.wallet);
    expect((await world.details(did)).publishedAt).toBe(whileLocked);
  });

  test.each([
    ['deleted', (world, did) => world.call('identities.delete', { did })],
    ['erased with the wallet', (world) => world.wallet.vault.erase()],
  ])('stops for an identity that is %s', async (_, end) => {
    const [world, did] = await withDht();
    await end(world, did);
    expect(await holdPackets(world.wallet)).toBe(false);
    await world.wallet.vault.lock();
    world.relay.payloads.clear();
    world.clock.time += 31 * MINUTE;
    await republish(world.wallet);
    expect(world.relay.payloads.size).toBe(0);
  });
});

describe('with a second relay', () => {
  const SECOND = 'https://second.example';

  async function withSecond(identities = 1) {
    const [world, second] = [await identityWallet(), createRelay()];
    world.hosts[SECOND] = () => new Response(null, { status: 503 });
    await world.call('settings.change', { pkarrRelays: [RELAY, SECOND] });
    const dids = [];
    while (dids.length < identities) dids.push(await world.create('dht'));
    await holdPackets(world.wallet);
    const roundAfter = async (minutes) => {
      world.clock.time += minutes * MINUTE;
      world.requests.length = 0;
      await republish(world.wallet);
      return world.requests.map((url) => new URL(url).origin).sort();
    };
    return { world, second, dids, roundAfter };
  }

  test.each(['unlocked', 'locked'])('only the one that failed is tried again, while %s', async (state) => {
    const { world, second, roundAfter } = await withSecond();
    if (state === 'locked') await world.wallet.vault.lock();
    expect(await roundAfter(10)).toEqual([SECOND]);
    world.hosts[SECOND] = second.handle;
    world.restart();
    expect([await roundAfter(10), second.payloads.size]).toEqual([[SECOND], 1]);
    expect([await roundAfter(5), await roundAfter(5)]).toEqual([[], [RELAY]]);
  });

  test('it is a problem only while no relay has the packet', async () => {
    const { world, second, dids, roundAfter } = await withSecond();
    await roundAfter(30);
    expect((await world.details(dids[0])).problem).toBeUndefined();
    world.hosts[RELAY] = undefined;
    await roundAfter(30);
    expect((await world.details(dids[0])).problem.message).toContain('No did:dht relay worked');
    world.hosts[SECOND] = second.handle;
    await roundAfter(10);
    expect(await world.details(dids[0])).toMatchObject({ problem: undefined, publishedAt: world.clock.time });
  });

  test('one that answers 429 is left alone for as long as it asks', async () => {
    const { world, second, roundAfter } = await withSecond(3);
    world.hosts[SECOND] = () => new Response(null, { status: 429, headers: { 'retry-after': '900' } });
    expect(await roundAfter(0)).toEqual([SECOND]);
    world.hosts[SECOND] = second.handle;
    world.restart();
    expect([await roundAfter(10), await roundAfter(10)]).toEqual([[], [SECOND, SECOND, SECOND]]);
  });

  test('many packets go out with a gap after the first few', async () => {
    const { world, second, roundAfter } = await withSecond(7);
    world.hosts[SECOND] = second.handle;
    const [sentBeforeGaps, schedule] = [[], setTimeout];
    const timers = vi.spyOn(globalThis, 'setTimeout').mockImplementation((run, ms) => {
      if (ms === GAP_MS) sentBeforeGaps.push(second.payloads.size);
      return schedule(run, ms === GAP_MS ? 0 : ms);
    });
    onTestFinished(() => timers.mockRestore());
    await roundAfter(0);
    expect([sentBeforeGaps, second.payloads.size]).toEqual([[5, 6], 7]);
  });
});

describe('a lower sequence number than one seen', () => {
  async function rolledBack() {
    const [owner, did] = await withDht();
    const old = owner.relay.payloads.get(suffixOf(did));
    await owner.edit(did, { kind: 'types', types: [1] });
    const world = await identityWallet({ relay: owner.relay });
    return [world, did, () => owner.relay.payloads.set(suffixOf(did), old)];
  }

  test('is refused after the browser has restarted', async () => {
    const [world, did, rollBack] = await rolledBack();
    expect(detailOf(await world.resolve(did))).toBeUndefined();
    rollBack();
    await world.session.remove('sequences');
    world.restart();
    expect(detailOf(await world.resolve(did))).toContain('was already seen');
  });

  test('is refused in a locked wallet whose background has restarted', async () => {
    const [world, did, rollBack] = await rolledBack();
    await world.wallet.vault.lock();
    expect(detailOf(await world.resolve(did))).toBeUndefined();
    rollBack();
    world.restart();
    expect(detailOf(await world.resolve(did))).toContain('was already seen');
  });
});

describe('gateways', () => {
  test.each([
    ['challenge', 2_000_000_000_000],
    ['difficulty', undefined],
  ])('retain an identity for a proof in the form /%s', async (form, until) => {
    const [world, did] = await withDht({ relay: createRelay({ gateway: form }) });
    await world.call('settings.change', { pkarrRelays: ['https://down.example', RELAY] });
    const { gateway, challenge } = await world.call('retention.challenge.get');
    const proof = { did, challenge, solution: await solveRetention({ did, ...challenge }) };
    await expect(world.call('retention.submit', { ...proof, gateway: ION_NODE })).rejects.toMatchObject({
      reason: 'noGateway',
    });
    await world.call('retention.submit', { ...proof, gateway });
    expect([...world.relay.retained]).toEqual([did]);
    expect((await world.details(did)).retention).toEqual({ gateway: RELAY, until });
  });

  test('list an identity under its types', async () => {
    const [world, did] = await withDht({ relay: createRelay({ gateway: 'challenge' }) });
    await world.edit(did, { kind: 'types', types: [1, 4] });
    expect(await world.call('dids.byType.get', { type: 4, offset: 0 })).toEqual({
      gateway: RELAY,
      dids: [did],
      next: null,
    });
    expect((await world.call('dids.byType.get', { type: 2, offset: 0 })).dids).toEqual([]);
  });

  test('are told from plain relays', async () => {
    const world = await identityWallet();
    await expect(world.call('retention.challenge.get')).rejects.toMatchObject({ reason: 'noGateway' });
  });
});

test("a site's DID or document does not reach the person's own servers", async () => {
  const world = await identityWallet();
  await world.call('settings.change', { universalResolver: 'https://localhost:8443' });
  const did = await world.create('dht');
  await world.edit(did, {
    kind: 'saveService',
    service: { id: 'files', type: 'relativeRef', serviceEndpoint: ION_NODE },
  });
  const { resolver, http } = await world.wallet.network.forSite(SITE);
  world.requests.length = 0;

  expect(detailOf(await resolver.resolve('did:web:localhost%3A8443'))).toContain('on this computer');
  const { dereferencingMetadata } = await resolver.dereference(`${did}/operations`);
  expect(dereferencingMetadata.problemDetails.detail).toContain('on this computer');
  await expect(http(RELAY, { maxBytes: 100 })).rejects.toMatchObject({ reason: 'refusedUrl' });
  await resolver.resolve('did:example:1');
  expect(world.requests).toEqual([`${RELAY}/${suffixOf(did)}`, 'https://localhost:8443/1.0/identifiers/did:example:1']);
});

test('looking up takes a DID or a DID URL as it was pasted', async () => {
  const [world, did] = await withDht();
  const lookUp = (text) => world.call('dids.get', { text });
  expect((await lookUp(` "${did.slice(0, 20)}\r\n${did.slice(20)}" `)).didDocument.id).toBe(did);
  expect((await lookUp(`${did}#0`)).contentStream.id).toBe(`${did}#0`);
  expect((await lookUp('https://example.com/')).didResolutionMetadata.error).toBe('invalidDid');
  world.relay.payloads.clear();
  expect((await lookUp(did)).didResolutionMetadata.error).toBe('notFound');
});
