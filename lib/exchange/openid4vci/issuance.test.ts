import { describe, expect, it } from 'vitest';
import { contextFor, refusedWith } from '../../formats/sd-jwt/sd-jwt.fixture.ts';
import { readColours } from './colours.ts';
import { prepareIssuance } from './issuance.ts';
import { fetchLogo } from './logo.ts';
import { PRE_AUTHORIZED_GRANT, parseOffer } from './offer.ts';
import { redeemOffer } from './session.ts';

const [ISSUER, FIRST, SECOND] = ['issuer', 'first', 'second'].map((name) => `https://${name}.example.com`);
const grants = (more = {}) => ({ [PRE_AUTHORIZED_GRANT]: { 'pre-authorized_code': 'a+b', ...more } });
const offer = { credential_issuer: ISSUER, credential_configuration_ids: ['card'], grants: grants() };
const proofs = (...algorithms) => ({ jwt: { proof_signing_alg_values_supported: algorithms } });

function network({ card = {}, metadata = {}, server = {} } = {}) {
  const serverAt = (issuer, more = {}) => ({ issuer, token_endpoint: `${issuer}/token`, ...more });
  return contextFor({
    [`${ISSUER}/.well-known/openid-credential-issuer`]: {
      credential_issuer: ISSUER,
      credential_endpoint: `${ISSUER}/credential`,
      credential_configurations_supported: {
        card: { format: 'vc+sd-jwt', ...card },
        foreign: { format: 'ac_vc' },
        bad: 1,
      },
      ...metadata,
    },
    [`${ISSUER}/.well-known/oauth-authorization-server`]: serverAt(ISSUER, server),
    [`${FIRST}/.well-known/oauth-authorization-server`]: serverAt(FIRST),
    [`${SECOND}/.well-known/openid-configuration`]: serverAt(SECOND, { grant_types_supported: [PRE_AUTHORIZED_GRANT] }),
  });
}

describe('parseOffer', () => {
  it.each([
    ['', 'neither a link nor'],
    [7, 'offer must be an object'],
    ['openid-credential-offer://?a=b', 'exactly one of'],
    ['openid-credential-offer://?credential_offer={}&credential_offer_uri=https://a.example', 'exactly one of'],
    ['openid-credential-offer://?credential_offer={', 'not valid JSON'],
    [{ credential_offer_uri: 'here' }, 'must be a URL'],
    [{ ...offer, credential_issuer: `${ISSUER}?a` }, 'offer.credential_issuer'],
    [{ ...offer, credential_issuer: 'https://bank.example@issuer.example.com' }, 'offer.credential_issuer'],
    [{ ...offer, credential_configuration_ids: [] }, 'must not be empty'],
    [{ ...offer, grants: grants({ tx_code: { length: -1 } }) }, 'tx_code.length'],
  ])('refuses %j', (input, message) => {
    expect(() => parseOffer(input)).toThrow(expect.objectContaining(refusedWith(message, { code: 'invalidRequest' })));
  });
});

describe('prepareIssuance', () => {
  it('offers what it can take and says why not the rest', async () => {
    const ids = ['foreign', 'card', 'card', 'bad', 'constructor'];
    const { credentials, skipped } = await prepareIssuance({ ...offer, credential_configuration_ids: ids }, network());
    expect(credentials).toMatchObject([{ configurationId: 'card', format: 'dc+sd-jwt', binding: undefined }]);
    expect(skipped.map(({ reason }) => reason)).toEqual(['unsupportedFormat', 'malformed', 'unknownConfiguration']);
  });

  it.each([
    ['dc+sd-jwt', ['did:key', 'jwk'], ['EdDSA', 'ES256'], { method: 'jwk', keyType: 'P-256' }],
    ['jwt_vc_json', ['jwk', 'did:key'], ['EdDSA'], { method: 'did:key', keyType: 'Ed25519' }],
    ['dc+sd-jwt', ['did'], ['RS256', 'ES256K'], { method: 'did:jwk', keyType: 'secp256k1' }],
  ])('binds %s with %j and %j', async (format, methods, algorithms, binding) => {
    const card = {
      format,
      cryptographic_binding_methods_supported: methods,
      proof_types_supported: proofs(...algorithms),
    };
    expect((await prepareIssuance(offer, network({ card }))).credentials[0].binding).toEqual(binding);
  });

  it('keeps no logo in its state that is too large to be used', async () => {
    const metadata = { display: [{ logo: { uri: 'data:image/png;base64,'.padEnd(2 ** 20, 'A') } }] };
    expect((await prepareIssuance(offer, network({ metadata }))).credentials[0].logoUri).toBeUndefined();
  });

  it('chooses among servers by the offer, or else by the grants that they list', async () => {
    const context = network({ metadata: { authorization_servers: [FIRST, SECOND] } });
    expect((await prepareIssuance(offer, context)).server.issuer).toBe(SECOND);
    const named = { ...offer, grants: grants({ authorization_server: FIRST }) };
    expect((await prepareIssuance(named, context)).server.issuer).toBe(FIRST);
  });

  const plainPkce = { authorization_endpoint: `${ISSUER}/a`, code_challenge_methods_supported: ['plain'] };
  const rsaOnly = { alg_values_supported: ['RSA-OAEP'], enc_values_supported: ['A128GCM'], encryption_required: true };
  it.each([
    ['metadata of another issuer', {}, { metadata: { credential_issuer: FIRST } }, 'wrongIssuer'],
    ['metadata of another server', {}, { server: { issuer: FIRST } }, 'wrongIssuer'],
    ['a server that only the offer names', { grants: grants({ authorization_server: FIRST }) }, {}, 'wrongIssuer'],
    ['an issuer without metadata', { credential_issuer: FIRST }, {}, 'notFound'],
    ['an issuer on plain HTTP', { credential_issuer: 'http://issuer.example.com' }, {}, 'refusedUrl'],
    ['a sign-in without S256', { grants: {} }, { server: plainPkce }, 'unsupportedGrant'],
    ['proofs in RSA', {}, { card: { proof_types_supported: proofs('RS256') } }, 'unsupportedProof'],
    ['proofs of another type', {}, { card: { proof_types_supported: { di_vp: {} } } }, 'unsupportedProof'],
    ['encryption to RSA', {}, { metadata: { credential_response_encryption: rsaOnly } }, 'unsupportedEncryption'],
  ])('refuses %s', async (_, changes, served, reason) => {
    await expect(prepareIssuance({ ...offer, ...changes }, network(served))).rejects.toMatchObject({ reason });
  });
});

describe('redeemOffer', () => {
  it('names client and issuer to a shared server, and takes only what was agreed to', async () => {
    const issuance = await prepareIssuance(offer, network({ metadata: { authorization_servers: [FIRST] } }));
    const grant = (id, ...identifiers) => ({
      type: 'openid_credential',
      credential_configuration_id: id,
      credential_identifiers: identifiers,
    });
    const forms = [];
    const context = contextFor(async (request) => {
      forms.push(Object.fromEntries(await request.formData()));
      return Response.json({
        access_token: 'a',
        token_type: 'Bearer',
        authorization_details: [grant('card', 'x', 'y'), grant('foreign', 'z')],
      });
    });
    const { entitlements } = await redeemOffer(issuance, { clientId: 'lanyard', transactionCode: 'unasked' }, context);
    expect(forms).toEqual([
      { grant_type: PRE_AUTHORIZED_GRANT, 'pre-authorized_code': 'a+b', client_id: 'lanyard', resource: ISSUER },
    ]);
    expect(entitlements.map(({ identifier }) => identifier)).toEqual(['x', 'y']);
  });
});

describe('dressing a card', () => {
  it.each([
    ['#FC0', 'rgb(0, 0, 128)', { background: '#ffcc00', text: '#000080' }],
    ['#ffffff', '#fefefe', { background: '#ffffff', text: '#000000' }],
    ['#000', 'red; position: fixed', { background: '#000000', text: '#ffffff' }],
    ['url(https://example.com/seen)', '#000', undefined],
  ])('reads the colours %s and %s', (background, text, expected) => {
    expect(readColours(background, text)).toEqual(expected);
  });

  const svg = '<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>';
  const svgUrl = `data:image/svg+xml;base64,${btoa(svg)}`;
  const { http } = contextFor({
    [`${ISSUER}/svg`]: svg,
    [`${ISSUER}/page`]: `<!doctype html><html>${svg}`,
    [`${ISSUER}/huge`]: svg.padEnd(256 * 1024 + 1),
  });
  it.each([
    [`${ISSUER}/svg`, svgUrl],
    [`data:text/html,${encodeURIComponent(svg)}`, svgUrl],
    [svgUrl, svgUrl],
    [`data:image/png;base64,${btoa('<script>')}`, undefined],
    ['data:image/png;base64,%', undefined],
    [`${ISSUER}/page`, undefined],
    [`${ISSUER}/huge`, undefined],
    [`${ISSUER}/missing`, undefined],
    ['https://localhost/svg', undefined],
  ])('takes a logo by its bytes (%#)', async (uri, expected) => {
    expect(await fetchLogo(uri, http)).toBe(expected);
  });
});
