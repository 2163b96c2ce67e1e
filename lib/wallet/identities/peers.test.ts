import { Jwt } from '@web5/credentials';
import { afterEach, expect, it, vi } from 'vitest';
import { identityWallet, SITE } from './identity.fixture.ts';

afterEach(() => vi.restoreAllMocks());

it.each(['web', 'webvh', 'dht', 'ion'])('@web5/credentials verifies a P-256 sign-in of a did:%s', async (method) => {
  const world = await identityWallet();
  const did = await world.create(method, { keyType: 'P-256' });
  const { document, proof } = await world.connectAs(did, SITE, { challenge: 'challenge' });
  vi.spyOn(Jwt.didResolver, 'resolve').mockResolvedValue({
    didDocument: document,
    didDocumentMetadata: {},
    didResolutionMetadata: {},
  });
  expect((await Jwt.verify({ jwt: proof })).payload.iss).toBe(did);
});
