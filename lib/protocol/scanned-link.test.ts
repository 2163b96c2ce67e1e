import { expect, it } from 'vitest';
import { openidWorld } from '../wallet/openid/openid.fixture.ts';
import { SCREEN_CALLS } from './screen-calls/index.ts';

const PAGE = { origin: 'https://shop.example', tabId: 7 };
const scan = (world, link, page = PAGE) => SCREEN_CALLS['links.openScanned'].run({ ...page, link }, world);

it('has the page as the asker, and waits although no page does', async () => {
  const world = await openidWorld();
  const { link } = await world.issuer.createOffer();
  await scan(world, link);
  await expect(scan(world, link)).rejects.toMatchObject({ code: 'busy' });
  await world.restart();
  await world.queue.dropOrphans();
  const [prompt] = await world.queue.prompts();
  expect(prompt).toMatchObject({ ...PAGE, kind: 'offerLink' });
  await world.queue.approve(prompt.id, {});
  expect(await SCREEN_CALLS['credentials.count'].run({}, world)).toBe(1);
});

it('fetches nothing for a blocked host, for a page that is no site, or for another kind of code', async () => {
  const world = await openidWorld();
  const { link } = await world.issuer.createOffer();
  await expect(scan(world, 'https://shop.example/menu')).rejects.toMatchObject({ reason: 'notALink' });
  await expect(scan(world, link, { ...PAGE, origin: 'null' })).rejects.toMatchObject({ code: 'invalidRequest' });
  await SCREEN_CALLS['sites.setBlocked'].run({ host: 'shop.example', blocked: true }, world);
  await expect(scan(world, link, { ...PAGE, origin: 'https://shop.example:8443' })).rejects.toMatchObject({
    code: 'denied',
  });
  expect([world.servers.requests, await world.queue.prompts()]).toEqual([[], []]);
});
