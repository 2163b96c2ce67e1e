import { createHash } from 'node:crypto';
import { describe, expect, test, vi } from 'vitest';
import { RELAY, setUp } from '../../registrar/registrar.fixture.ts';
import { DhtGateway } from './gateway.ts';
import { createRelay } from './relay.fixture.ts';
import { solveRetention } from './retention.ts';

describe('gateway extras', () => {
  const gatewayOf = ({ context }) => new DhtGateway({ url: RELAY, http: context.http });

  test.each([
    ['challenge', 2_000_000_000],
    ['difficulty', undefined],
  ])('a retention proof is accepted in the form of /%s', async (form, expiry) => {
    const world = setUp({ relay: createRelay({ gateway: form }) });
    const [{ did }, gateway] = [await world.create('dht'), gatewayOf(world)];
    const challenge = await gateway.getChallenge();
    const request = { did, payload: world.store.get(did).state.payload, challenge };
    const wrong = { digest: 'f'.repeat(64), nonce: 1 };
    await expect(gateway.retain({ ...request, solution: wrong })).rejects.toMatchObject({ reason: 'proofRefused' });
    expect(await gateway.retain({ ...request, solution: await solveRetention({ did, ...challenge }) })).toEqual({
      expiry,
    });
    expect([challenge.form, ...world.relay.retained]).toEqual([form, did]);
  });

  test('the type index lists DIDs, page by page', async () => {
    const world = setUp({ relay: createRelay({ gateway: 'challenge' }) });
    const dids = [];
    for (const types of [[1], [2], [1, 2]]) dids.push((await world.create('dht', { types })).did);
    expect(await gatewayOf(world).findByType(1)).toEqual([dids[0], dids[2]]);
    expect(await gatewayOf(world).findByType(1, { offset: 1 })).toEqual([dids[2]]);
  });

  test('a plain relay has none', async () => {
    const gateway = gatewayOf(setUp());
    expect([await gateway.getChallenge(), await gateway.findByType(1)]).toEqual([undefined, undefined]);
  });

  test('the solver counts bits, not digits', async () => {
    const { digest, nonce } = await solveRetention({ did: 'did:dht:test', hash: 'ab', difficulty: 10 });
    const digests = Array.from({ length: nonce + 1 }, (_, n) =>
      createHash('sha256').update(`did:dht:testab${n}`).digest('hex'),
    );
    expect(digests.findIndex((hex) => /^00[0-3]/.test(hex))).toBe(nonce);
    expect(digest).toBe(digests[nonce]);
  });

  test('the solver reports progress and hears a cancel from the event loop', async () => {
    const controller = new AbortController();
    const onProgress = vi.fn(() => setTimeout(() => controller.abort()));
    const solving = solveRetention(
      { did: 'did:dht:test', hash: 'ab', difficulty: 32 },
      { onProgress, signal: controller.signal },
    );
    await expect(solving).rejects.toMatchObject({ reason: 'cancelled' });
    expect(onProgress.mock.calls).toEqual([[{ attempts: 65_536, expectedAttempts: 2 ** 32 }]]);
    await expect(solveRetention({ did: 'a', hash: 'b', difficulty: 33 })).rejects.toThrow('puzzle.difficulty');
  });
});
