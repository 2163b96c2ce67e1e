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

it('still says so once the page has its answer and hangs up', async () => {
  const world = await openidWorld();
  const call = await world.ask(ISSUER, 'offer', { offer: (await world.issuer.createOffer()).object });
  await world.queue.approve(call.id, {});
  call.leave();
  // A view takes its turn after the withdrawal.
  expect(await world.queue.view(call.id, 1)).toBeNull();
  expect(world.queue.justDone()).toMatchObject({ id: call.id, what: 'saved' });
});

it('does not call a credential saved that its issuer has put off', async () => {
  const world = await openidWorld({ deferrals: 1 });
  await world.takeOffer();
  expect(world.queue.justDone()).toMatchObject({ what: 'awaited' });
});
