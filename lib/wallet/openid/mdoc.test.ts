import { describe, expect, it } from 'vitest';
import { createMdocIssuer, LICENCE_NAMESPACE, LICENCE_TYPE } from '../../../e2e/peers/mdoc-issuer.ts';
import { generatePrivateKey } from '../../crypto/curves.ts';
import { decodeCredential } from '../../formats/table.ts';
import { SCREEN_CALLS } from '../../protocol/screen-calls/index.ts';
import { ISSUER, openidWorld, VERIFIER } from './openid.fixture.ts';

const cardsIn = async (world) => (await SCREEN_CALLS['credentials.list'].run({ skip: 0, limit: 10 }, world)).items;

it('receives each licence for a P-256 key of its own', async () => {
  const office = createMdocIssuer();
  const issued = [];
  const issue = async (key) => issued[issued.push(await office.issue(key)) - 1];
  const world = await openidWorld({ mdoc: { ...office, issue } });
  for (const _ of [1, 2]) await world.takeOffer({ ids: ['licence'] });
  const [one, other] = issued.map((token) => decodeCredential(token).holderKey);
  expect([one.crv, one.x === other.x]).toEqual(['P-256', false]);
  expect(await cardsIn(world)).toHaveLength(2);
});

it.each([
  ['for another key', (office) => office.issue(generatePrivateKey('P-256'))],
  ['of another type', (office, key) => office.issue(key, { docType: 'com.example.other' })],
])('does not save an mdoc %s', async (_, issue) => {
  const office = createMdocIssuer();
  const world = await openidWorld({ mdoc: { ...office, issue: (key) => issue(office, key) } });
  const call = await world.ask(ISSUER, 'offer', { offer: (await world.issuer.createOffer({ ids: ['licence'] })).link });
  await call.view();
  await world.queue.approve(call.id, {});
  expect(world.requestsTo('/credential')).toBe(1);
  expect(await cardsIn(world)).toEqual([]);
});

describe('three ages, each in a query of its own', () => {
  const credentials = ['18', '21', '65'].map((id) => ({
    id,
    format: 'mso_mdoc',
    meta: { doctype_value: LICENCE_TYPE },
    claims: [{ path: [LICENCE_NAMESPACE, `age_over_${id}`] }],
  }));
  const set = (required, ...ids) => ({ required, options: ids.map((id) => [id]) });

  it.each([
    ['all required', undefined, [], ['65']],
    ['the first optional', [set(false, '18'), set(true, '21'), set(true, '65')], ['21', '65'], ['18']],
    ['all in a second option', [{ options: [['18'], ['18', '21', '65']] }], ['18'], ['65']],
    ['any one', [set(true, '18', '21', '65')], ['18'], []],
  ])('are held to two in the prompt: %s', async (_, credential_sets, chosen, withheld) => {
    const world = await openidWorld({ mdoc: createMdocIssuer() });
    await world.takeOffer({ ids: ['licence'] });
    const { request } = await world.verifier.createDcApiRequest();
    const data = {
      ...request.data,
      client_metadata: {},
      dcql_query: { credentials, ...(credential_sets && { credential_sets }) },
    };
    const call = await world.ask(VERIFIER, 'digitalRequest', [{ ...request, data }]);
    const { defaults, queries } = (await call.view()).sharing;
    expect(defaults.map(({ queryId }) => queryId)).toEqual(chosen);
    expect(queries.filter(({ offers }) => offers.length === 0)).toMatchObject(
      withheld.map((id) => ({ id, withheld: [{ reason: 'tooManyAges' }] })),
    );
  });
});

it('offers no mdoc to vc.request, even by name', async () => {
  const world = await openidWorld({ mdoc: createMdocIssuer() });
  await world.takeOffer({ ids: ['licence'] });
  const constraints = { fields: [{ path: [`$['${LICENCE_NAMESPACE}'].age_over_18`] }] };
  const presentationDefinition = { id: 'd', format: { mso_mdoc: {} }, input_descriptors: [{ id: 'a', constraints }] };
  const call = await world.ask(VERIFIER, 'share', { presentationDefinition, challenge: 'c' });
  expect((await call.view()).defaults).toEqual([]);
});
