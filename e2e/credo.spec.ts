import { IDENTITY_CLAIMS, IDENTITY_TYPE } from './peers/openid-credentials.ts';
import { test as base, expect } from './support/fixtures.ts';
import { html } from './support/network.ts';
import { clickLink, getDigital } from './support/openid.ts';

const test = base.extend({
  credo: async ({ network }, use) => {
    // Loading Credo takes seconds, which listing the specs should not pay.
    const { startCredo } = await import('./peers/credo/agent.ts');
    const origin = network.mountFresh('credo', (request) =>
      request.url === `${origin}/` ? html('<h1>Credo</h1>') : agent.handle(request),
    );
    const agent = await startCredo(origin);
    await use({ ...agent, origin });
    await agent.close();
  },
});

// Both ask for this issuer's card, since the shared wallet holds those of other tests.
const byDcql = (issuer: string, format: string) => {
  const claims = [
    { path: ['age_over_18'], values: [true] },
    { path: ['iss'], values: [issuer] },
  ];
  return { dcql: { query: { credentials: [{ id: 'age', format, meta: { vct_values: [IDENTITY_TYPE] }, claims }] } } };
};

const byDefinition = (issuer: string, format: string) => {
  const fields = [
    { path: ['$.age_over_18'], filter: { type: 'boolean', const: true } },
    { path: ['$.iss'], filter: { type: 'string', const: issuer } },
  ];
  const descriptor = { id: 'age', format: { [format]: {} }, constraints: { limit_disclosure: 'required', fields } };
  return { presentationExchange: { definition: { id: 'over-18', input_descriptors: [descriptor] } } };
};

const DIALECTS = [
  {
    issuance: 'v1',
    version: 'v1',
    format: 'dc+sd-jwt',
    requests: [
      ['direct_post', byDcql],
      ['direct_post.jwt', byDcql, 'x509_hash'],
      ['dc_api', byDcql],
      ['dc_api.jwt', byDcql, 'x509_san_dns'],
    ],
  },
  {
    issuance: 'v1.draft15',
    version: 'v1.draft24',
    format: 'dc+sd-jwt',
    requests: [
      ['direct_post', byDcql],
      ['direct_post.jwt', byDcql, 'x509_san_dns'],
      ['dc_api', byDcql],
      ['dc_api.jwt', byDcql, 'x509_san_dns'],
    ],
  },
  {
    issuance: 'v1.draft11-14',
    version: 'v1.draft24',
    format: 'vc+sd-jwt',
    requests: [
      ['direct_post', byDefinition, 'x509_san_dns'],
      ['direct_post.jwt', byDefinition],
      ['dc_api', byDefinition, 'x509_san_dns'],
      ['dc_api.jwt', byDefinition],
    ],
  },
  {
    issuance: 'v1.draft11-14',
    version: 'v1.draft21',
    format: 'vc+sd-jwt',
    // This draft is older than the Digital Credentials API.
    requests: [
      ['direct_post', byDefinition],
      ['direct_post.jwt', byDefinition, 'x509_san_dns'],
    ],
  },
];

const protocolOf = (version: string, isSigned: boolean): string =>
  version === 'v1' ? `openid4vp-v1-${isSigned ? 'signed' : 'unsigned'}` : 'openid4vp';

for (const { issuance, version, format, requests } of DIALECTS) {
  test(`Credo issues an identity card (${issuance}) and verifies "over 18" (${version})`, async ({ wallet, credo }) => {
    const site = await wallet.openSite(credo.origin);
    const authorization = { requireDpop: issuance === 'v1', requireWalletAttestation: false };
    const preAuthorizedCodeFlowConfig = { txCode: { length: 4 } };
    const { link, code } = await credo.offer(issuance, { authorization, preAuthorizedCodeFlowConfig });
    await clickLink(site, link);
    await (await wallet.promptWith('Save')).field('Code from the issuer').fill(code);
    await wallet.decide('Save');

    for (const [responseMode, query, signedAs] of requests) {
      await test.step(responseMode, async () => {
        const isDigital = responseMode.startsWith('dc_api');
        const expectedOrigins = isDigital && signedAs ? [credo.origin] : undefined;
        const { authorizationRequest, authorizationRequestObject, verificationSession } = await credo.request({
          version,
          responseMode,
          signedAs,
          expectedOrigins,
          ...query(credo.origin, format),
        });
        if (isDigital) {
          const protocol = protocolOf(version, Boolean(signedAs));
          const call = await getDigital(site, [{ protocol, data: authorizationRequestObject }]);
          await wallet.decide('Share');
          await credo.receive(verificationSession.id, (await call.result()).json.data);
        } else {
          await clickLink(site, authorizationRequest);
          await wallet.decide('Share');
        }
        const [claims, ...others] = await credo.verifiedClaims(verificationSession.id);
        expect(Object.entries(claims).filter(([name]) => name in IDENTITY_CLAIMS)).toEqual([['age_over_18', true]]);
        expect(others).toEqual([]);
      });
    }
  });
}
