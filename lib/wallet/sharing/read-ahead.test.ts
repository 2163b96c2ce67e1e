import { expect, test, vi } from 'vitest';
import { SITE, walletWithIssuer } from '../cards/cards.fixture.ts';
import { typeIndex } from '../cards/indexes.ts';
import { credentials } from '../cards/stored.ts';
import { readAheadForSharing } from './read-ahead.ts';

const presentationDefinition = { id: 'any', input_descriptors: [{ id: 'one', constraints: {} }] };

test('a request to share opens the index of types before any screen asks, and another kind does not', async () => {
  const { world, issuer, save, pass } = await walletWithIssuer();
  await save([await issuer.issue()]);
  await pass(0);
  readAheadForSharing(world.wallet, world.queue);
  const rows = vi.spyOn(await world.wallet.vault.records(), 'rows');

  await world.connect('https://other.example.com');
  expect(rows).not.toHaveBeenCalled();
  await world.ask(SITE, 'share', { presentationDefinition, challenge: 'challenge' });
  await vi.waitFor(() => expect(rows).toHaveBeenCalledWith(credentials, typeIndex), 10_000);
  expect(issuer.requests).toEqual([]);
});
