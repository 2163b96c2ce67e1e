import { describe, expect, it } from 'vitest';
import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { credentials } from '../cards/stored.ts';
import { identities } from '../identities/stored.ts';
import { DENIED } from '../requests/outcome.ts';
import { ISSUER, openidWorld } from './openid.fixture.ts';

describe('an issuer that asks for no key and names a subject itself', () => {
  /** Presses Save, then Deny if the prompt is still there. */
  async function takeOfferNaming(world, subject) {
    const token = await (await StatusIssuer.create(ISSUER)).issue({ subject });
    world.servers.meddle = async (request) => {
      if (request.url === `${ISSUER}/credential`) return Response.json({ credentials: [{ credential: token }] });
      if (!request.url.includes('openid-credential-issuer')) return undefined;
      const metadata = await (await world.issuer.handle(request)).json();
      const { membership } = metadata.credential_configurations_supported;
      delete membership.cryptographic_binding_methods_supported;
      delete membership.proof_types_supported;
      delete membership.credential_definition;
      return Response.json(metadata);
    };
    const call = await world.ask(ISSUER, 'offer', {
      offer: (await world.issuer.createOffer({ ids: ['membership'] })).object,
    });
    await world.queue.approve(call.id, {});
    await world.queue.deny(call.id);
    return call.outcome;
  }

  it("cannot find out that another site's identity is the person's", async () => {
    const world = await openidWorld();
    const { did } = await world.connect('https://clinic.example');
    expect(await takeOfferNaming(world, did)).toEqual({ failure: DENIED });
    expect(await world.stored(credentials)).toEqual([]);
  });

  it('may name the identity that it knows', async () => {
    const world = await openidWorld();
    const { did } = await world.connect(ISSUER);
    expect(await takeOfferNaming(world, did)).toEqual({ result: undefined });
    expect(await world.stored(credentials)).toMatchObject([{ holder: did }]);
    expect(await world.stored(identities)).toHaveLength(1);
  });
});
