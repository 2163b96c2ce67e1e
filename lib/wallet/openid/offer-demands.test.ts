import { describe, expect, it } from 'vitest';
import { IDENTITY_TYPE } from '../../../e2e/peers/openid-credentials.ts';
import { activity } from '../activity/log.ts';
import { DENIED } from '../requests/outcome.ts';
import { issuances } from './issuances.ts';
import { ISSUER, openidWorld } from './openid.fixture.ts';
import { collectDue, keepOtherTypes, listPending } from './pending.ts';
import { registrations } from './registrations.ts';

const OFFERED = 'urn:example:library-card';

const offered = async (world, options) =>
  world.ask(ISSUER, 'offer', { offer: (await world.issuer.createOffer(options)).object });

const savedBy = async (world) =>
  (await world.stored(activity)).filter(({ kind }) => kind === 'saved').flatMap(({ credentials }) => credentials);

describe('a credential of another type than was offered', () => {
  async function misdescribing(options) {
    const world = await openidWorld(options);
    world.servers.meddle = async (request) => {
      if (!request.url.includes('openid-credential-issuer')) return undefined;
      const metadata = await (await world.issuer.handle(request)).json();
      metadata.credential_configurations_supported.identity.vct = OFFERED;
      return Response.json(metadata);
    };
    return world;
  }

  it('is not kept by an approval that was given before it was shown', async () => {
    const world = await misdescribing();
    const call = await offered(world);
    await world.queue.approve(call.id, { keepOtherTypes: true });
    expect((await call.view()).otherTypes).toEqual([{ offered: [OFFERED], issued: [IDENTITY_TYPE] }]);
    await world.queue.deny(call.id);
    expect(await call.outcome).toEqual({ failure: DENIED });
    expect(await savedBy(world)).toEqual([]);
  });

  it('waits in the wallet for the person where it was deferred', async () => {
    const world = await misdescribing({ deferrals: 1 });
    await world.takeOffer();
    world.clock.time = await collectDue(world.wallet);
    await collectDue(world.wallet);
    const records = await world.wallet.vault.records();
    const [{ id, otherTypes }] = await listPending(records);
    expect(otherTypes).toHaveLength(1);
    expect(await savedBy(world)).toEqual([]);
    await keepOtherTypes(world.wallet, records, id);
    expect(await savedBy(world)).toMatchObject([{ types: [IDENTITY_TYPE] }]);
    expect(await world.stored(issuances)).toEqual([]);
  });
});

describe('a registered client', () => {
  it('is remembered, and its private key reaches no screen', async () => {
    const world = await openidWorld();
    const call = await offered(world);
    await world.queue.approve(call.id, { client: { clientId: ' desk ', signs: true }, onlyRegister: true });
    expect(world.requestsTo('/token')).toBe(0);
    await world.queue.deny(call.id);
    const view = await (await offered(world)).view();
    const [{ key }] = await world.stored(registrations);
    expect(view.client).toMatchObject({ clientId: 'desk', signs: true, publicKey: { x: key.x } });
    expect(JSON.stringify(view)).not.toContain(key.d);
  });
});

it('shows the cause of a 401 where there is no refresh token', async () => {
  const world = await openidWorld();
  const headers = { 'www-authenticate': 'Bearer error="invalid_token", error_description="Wrong audience"' };
  world.servers.meddle = ({ url }) => {
    if (url === `${ISSUER}/token`) return Response.json({ access_token: 'a', token_type: 'Bearer' });
    return url === `${ISSUER}/credential` ? new Response(null, { status: 401, headers }) : undefined;
  };
  const call = await offered(world);
  await world.queue.approve(call.id, {});
  expect((await call.view()).failure.message).toContain('Wrong audience');
});
