import { expect, it } from 'vitest';
import { issue, makeContext, makeDid } from '../credentials/credentials.fixture.ts';
import { provenDomain } from './issuer-domain.ts';

const [issuer, other] = [await makeDid(), await makeDid()];
const origin = 'https://club.example';
const address = `${origin}/.well-known/did-configuration.json`;
const link = (did, options = {}) =>
  issue(did, { type: 'DomainLinkageCredential', subject: did.uri, claims: { origin }, ...options });
const configuration = { linked_dids: [{ proof: {} }, 'junk', await link(other), await link(issuer)] };

it.each([
  ['did:web:club.example', undefined, 'club.example'],
  ['did:web:club.example%3A3000:people:a', undefined, 'club.example:3000/people/a'],
  ['did:webvh:QmScid:club.example', undefined, 'club.example'],
  ['did:web:bank.example%40club.example', undefined, undefined],
  ['https://bücher.example/', { by: 'metadata' }, 'xn--bcher-kva.example'],
  [origin, { by: 'certificate', trusted: true }, 'club.example'],
  [origin, { by: 'certificate', trusted: false }, undefined],
  [origin, undefined, undefined],
  [issuer.uri, undefined, undefined],
])('reads the domain from the name (%#)', async (name, issuerProof, domain) => {
  expect(await provenDomain(name, makeContext(), { issuerProof })).toBe(domain);
});

it.each([[origin], [[origin]], [{ origins: ['https://down.example', origin] }]])(
  'follows the LinkedDomains endpoint %j',
  async (serviceEndpoint) => {
    const didDocument = { ...issuer.document, service: [{ id: '#domains', type: 'LinkedDomains', serviceEndpoint }] };
    const resolver = { resolve: async () => ({ didDocument, didDocumentMetadata: {}, didResolutionMetadata: {} }) };
    expect(await provenDomain(issuer.uri, { ...makeContext({ [address]: configuration }), resolver })).toBe(
      'club.example',
    );
  },
);

it('looks at the origins that it is given', async () => {
  expect(await provenDomain(issuer.uri, makeContext({ [address]: configuration }), { origins: [origin] })).toBe(
    'club.example',
  );
});

it.each([
  ["another DID's", () => link(other)],
  ['for another origin', () => link(issuer, { claims: { origin: 'https://other.example' } })],
  ['about another DID', () => link(issuer, { subject: other.uri })],
  ['of another type', () => link(issuer, { type: 'Membership' })],
  ['expired', () => link(issuer, { now: () => 0, expirationDate: new Date(1e9) })],
  ['forged', async () => (await link(issuer)).slice(0, -86) + (await link(other)).slice(-86)],
])('is not convinced by a link that is %s', async (_, make) => {
  const context = makeContext({ [address]: { linked_dids: [await make()] } });
  expect(await provenDomain(issuer.uri, context, { origins: [origin] })).toBeUndefined();
});

it('is not convinced by a redirect to another server', async () => {
  const elsewhere = 'https://other.example/links';
  const context = makeContext({ [address]: () => Response.redirect(elsewhere), [elsewhere]: configuration });
  expect(await provenDomain(issuer.uri, context, { origins: [origin] })).toBeUndefined();
});
