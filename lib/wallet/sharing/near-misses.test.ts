import { describe, expect, it } from 'vitest';
import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { DENIED } from '../requests/outcome.ts';
import { testWallet } from '../wallet.fixture.ts';

const [REGISTRY, SHOP] = ['https://registry.example.com', 'https://shop.example.com'];
const PID = 'urn:eudi:pid:1';

async function holdingAnId() {
  const world = await testWallet();
  const { did: issuer } = await StatusIssuer.create(REGISTRY);
  const { did } = await world.connect(REGISTRY);
  const claims = { family_name: 'Müller', age_equal_or_over: { 18: false } };
  const signer = await issuer.getSigner();
  const token = await issueSdJwtVc({ issuer: issuer.uri, signer, vct: PID, claims, holderKey: `${did}#0` });
  await world.approve(REGISTRY, 'save', { credentials: [token] });
  return world;
}

/** What the person is told. The site is told what it would be of any refusal. */
async function toldOf(kind, params) {
  const world = await holdingAnId();
  const call = await world.ask(SHOP, kind, params);
  const view = await call.view();
  await world.queue.deny(call.id);
  expect(await call.outcome).toEqual({ failure: DENIED });
  const { queries, defaults } = structuredClone(view.sharing ?? view);
  expect(defaults).toEqual([]);
  return queries[0].withheld.map(({ credential, ...why }) => why);
}

const MISSING = { reason: 'claimMissing', claims: ['email', 'portrait'] };
const TOO_YOUNG = { reason: 'wrongValue', claims: ['age_equal_or_over_18'] };

describe('a near miss for DCQL', () => {
  const named = (...names) => names.map((name) => ({ id: name, path: [name] }));
  it.each([
    [{ claims: named('family_name', 'email', 'portrait') }, MISSING],
    [
      { claims: named('a', 'b', 'email'), claim_sets: [['a', 'b'], ['email']] },
      { reason: 'claimMissing', claims: ['email'] },
    ],
    [{ claims: [{ path: ['age_equal_or_over', '18'], values: [true] }] }, TOO_YOUNG],
    [
      { claims: [{ path: ['iss'], values: ['https://other.example.com'] }, ...named('email')] },
      { reason: 'otherIssuer' },
    ],
    [{ trusted_authorities: [{ type: 'aki', values: ['AAAA'] }] }, { reason: 'otherIssuer' }],
    [{ format: 'jwt_vc_json', meta: { type_values: [[PID]] } }, { reason: 'formatNotAccepted' }],
    [{ format: 'mso_mdoc', meta: { doctype_value: 'eu.europa.ec.eudi.pid.1' } }, { reason: 'otherEdition' }],
    [{ meta: { vct_values: ['urn:example:library-card'] } }, undefined],
  ])('%j is explained as %j', async (more, why) => {
    const credentials = [{ id: 'id', format: 'dc+sd-jwt', meta: { vct_values: [PID] }, ...more }];
    const data = { response_type: 'vp_token', response_mode: 'dc_api', nonce: 'n', dcql_query: { credentials } };
    const told = await toldOf('digitalRequest', [{ protocol: 'openid4vp-v1-unsigned', data }]);
    expect(told).toEqual(why ? [why] : []);
  });
});

describe('a near miss for Presentation Exchange', () => {
  it.each([
    [[{ path: ['$.email'] }, { path: ['$.portrait'] }, { path: ['$.phone'], optional: true }], MISSING],
    [[{ path: ["$.age_equal_or_over['18']"], filter: { const: true } }], TOO_YOUNG],
    [[{ path: ['$.iss'], filter: { const: 'did:web:other.example.com' } }], { reason: 'otherIssuer' }],
  ])('%j is explained as %j', async (more, why) => {
    const fields = [{ path: ['$.vct'], filter: { const: PID } }, ...more];
    const presentationDefinition = { id: 'definition', input_descriptors: [{ id: 'id', constraints: { fields } }] };
    expect(await toldOf('share', { presentationDefinition, challenge: 'n' })).toEqual([why]);
  });
});
