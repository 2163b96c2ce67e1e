import { describe, expect, it } from 'vitest';
import { createIssuer } from '../../e2e/peers/data-integrity.ts';
import { createMdocIssuer, LICENCE_NAMESPACE, LICENCE_TYPE } from '../../e2e/peers/mdoc-issuer.ts';
import { Verifier } from '../../lib/api/index.ts';
import { matchDcql } from '../../lib/exchange/dcql/match.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { openidWorld, VERIFIER } from '../../lib/wallet/openid/openid.fixture.ts';
import { groupClaims } from './claim-groups.ts';
import { faultOf } from './selections.ts';

it.each([
  [['age_over_18', 'age_over_21'], undefined],
  [['age_over_18', 'age_over_21', 'age_over_65'], 'narrowsAge'],
  [['age_over_18', 'age_over_21', 'age_over_65', 'birth_date'], undefined],
])('judges %j, ticked by hand, as Share would', async (ids, fault) => {
  const world = await openidWorld({ mdoc: createMdocIssuer() });
  await world.takeOffer({ ids: ['licence'] });
  const fields = ids.map((id) => ({ path: [`$['${LICENCE_NAMESPACE}']['${id}']`], optional: true }));
  const descriptor = { id: LICENCE_TYPE, format: { mso_mdoc: {} }, constraints: { fields } };
  const { request } = await world.verifier.createDcApiRequest();
  const { dcql_query: _, ...session } = request.data;
  const data = {
    ...session,
    client_metadata: {},
    presentation_definition: { id: 'd', input_descriptors: [descriptor] },
  };
  const call = await world.ask(VERIFIER, 'digitalRequest', [{ ...request, data }]);
  const { sharing } = await call.view();
  const selections = [{ ...sharing.defaults[0], optional: [...ids.keys()] }];
  expect(faultOf(sharing, selections)).toBe(fault);
  const refusal = await world.queue.approve(call.id, { selections }).catch(({ reason }) => reason);
  expect(refusal).toBe(fault && 'wrongClaims');
});

describe('a credential whose proof is derived', async () => {
  const claims = { level: 'gold', boats: ['Dinghy', 'Skiff'] };
  const issuer = await createIssuer('ecdsa-sd-2023');
  const selective = await issuer.issue(claims, {}, { mandatoryPointers: ['/issuer'] });
  const FIRST_BOAT = { path: ['$.credentialSubject.boats[0]'] };

  async function ask(field, ...held) {
    const world = await openidWorld();
    for (const one of held) await world.approve(VERIFIER, 'save', { credentials: [JSON.stringify(one)] });
    const input_descriptors = [{ id: 'card', constraints: { fields: [field] } }];
    const asked = { presentationDefinition: { id: 'd', format: { ldp_vc: {} }, input_descriptors }, challenge: 'c' };
    const call = await world.ask(VERIFIER, 'share', asked);
    const view = await call.view();
    const warns = groupClaims(view, view.defaults, view.defaults[0]).asked.some(({ unprovable }) => unprovable);
    await world.queue.approve(call.id, { selections: view.defaults });
    const { result: response } = await call.outcome;
    const isRefused = await new Verifier({ now: () => world.clock.time })
      .verifyPresentationResponse({ ...asked, response, audience: VERIFIER, trustedIssuers: 'any' })
      .then(
        () => false,
        () => true,
      );
    return { warns, isRefused };
  }

  it.each([
    [FIRST_BOAT, true],
    [{ path: ['$.credentialSubject.level'], filter: { not: { const: 'banned' } } }, true],
    [{ path: ['$.credentialSubject.boats'], filter: { contains: { const: 'Skiff' } } }, false],
  ])('has a warning just where the library refuses its answer to %j', async (field, isRefused) => {
    expect(await ask(field, selective)).toEqual({ warns: isRefused, isRefused });
  });

  it('gives way to a card that can prove what is asked', async () => {
    const whole = await (await createIssuer()).issue(claims);
    expect(await ask(FIRST_BOAT, whole, selective)).toEqual({ warns: false, isRefused: false });
  });

  it('has the warning for an index in DCQL, and sends the elements before it', () => {
    const path = ['credentialSubject', 'boats', 1];
    const credentials = [{ id: 'card', format: 'ldp_vc', meta: {}, claims: [{ path }] }];
    const { queries } = matchDcql({ credentials }, [decodeCredential(JSON.stringify(selective))]);
    expect(queries[0].candidates[0].requested).toEqual([
      { path: path.with(2, 0), optional: false },
      { path, optional: false, unprovable: true },
    ]);
  });
});
