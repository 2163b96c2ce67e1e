import { expect, it } from 'vitest';
import { ISSUER, openidWorld } from '../openid/openid.fixture.ts';

it('says that a credential was saved, until another request ends', async () => {
  const world = await openidWorld();
  await world.takeOffer();
  expect(world.queue.justDone()).toMatchObject({ what: 'saved', origin: ISSUER });
  const next = await world.ask(ISSUER, 'offer', { offer: (await world.issuer.createOffer()).object });
  await world.queue.deny(next.id);
  expect(world.queue.justDone()).toBeUndefined();
});

it('does not call a credential saved that its issuer has put off', async () => {
  const world = await openidWorld({ deferrals: 1 });
  await world.takeOffer();
  expect(world.queue.justDone()).toMatchObject({ what: 'awaited' });
});
