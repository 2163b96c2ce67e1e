import { createHash } from 'node:crypto';
import * as jose from 'jose';
import { describe, expect, test } from 'vitest';
import { createCertificates } from '../../../e2e/peers/certificates.ts';
import { ageQuery } from '../../../e2e/peers/openid-verifier.ts';
import { judgeVerifier } from './client.ts';
import { canServe, readDcApiRequest } from './dc-api.ts';
import { readLink } from './link.ts';
import { approve, contextFor, failureOf, SITE, VCT } from './wallet.fixture.ts';

const context = contextFor(() => new Response(null, { status: 404 }));
const RESPONSE_URI = `${SITE}/shop/answer`;
const ASKED = { response_type: 'vp_token', nonce: 'n-1', dcql_query: ageQuery(VCT) };
const POSTED = { ...ASKED, client_id: 'shop-7', response_mode: 'direct_post', response_uri: RESPONSE_URI };
const DRAFT_METADATA = { vp_formats: { 'vc+sd-jwt': {} } };

function read(change, reader = context) {
  const entries = Object.entries({ ...POSTED, ...change }).filter(([, value]) => value !== undefined);
  const texts = entries.map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]);
  return readLink(`openid4vp://?${new URLSearchParams(texts)}`, reader);
}

const audienceOf = (presentation) => jose.decodeJwt(presentation.split('~').at(-1)).aud;
const { publicKey, privateKey } = await jose.generateKeyPair('ECDH-ES');
const key = { ...(await jose.exportJWK(publicKey)), kid: 'right' };

describe('a client that proves nothing', () => {
  test.each(['shop-7', 'urn:shop:7', 'localhost:8080', 'verifier.example', SITE, `${SITE}/shop`])(
    '%s is answered, under the origin that gets the answer',
    async (client_id) => {
      const request = await read({ client_id });
      expect(request.verifier).toEqual({ trust: 'unproven', kind: 'address', name: SITE });
      expect(audienceOf((await approve(request)).vp_token.age[0])).toBe(client_id);
    },
  );

  test.each([
    'bank.example',
    'fier.example',
    'https://bank.example',
    `${SITE}/sho`,
    `redirect_uri:${SITE}/other-tenant`,
    `redirect_uri:${SITE}/`,
    'newer_prefix:bank.example',
    'origin:https://bank.example',
    'web-origin:https://bank.example',
    'x509_hash:AAAA',
    'did:web:bank.example',
  ])('cannot collect a presentation that %s would accept', async (client_id) => {
    for (const client_id_scheme of [undefined, 'pre-registered', 'did', 'redirect_uri']) {
      const { message } = await failureOf(read({ client_id, client_id_scheme }));
      expect(message).toMatch(/may not go to|must be signed|prefix .* is not supported/);
    }
  });
});

test.each([
  { client_metadata: null, transaction_data: null },
  { transaction_data: [] },
  { client_metadata: { jwks: null, vp_formats_supported: { 'dc+sd-jwt': { 'sd-jwt_alg_values': null } } } },
  { client_metadata: { jwks: 7, vp_formats_supported: { 'dc+sd-jwt': { 'kb-jwt_alg_values': 'ES256' } } } },
  { scope: 'openid profile', request_uri_method: 'get', verifier_info: 'anything' },
  { presentation_definition: { id: 'for older wallets' } },
])('%j changes nothing', async (change) => {
  expect(await read(change)).toEqual(await read({}));
});

test('the answer is encrypted to the one key that can be used', async () => {
  const keys = [
    null,
    { kty: 7 },
    { ...key, kid: 'off the curve', y: key.x },
    { ...key, d: 'AA' },
    { ...key, use: null },
  ];
  const { response } = await approve(
    await read({ response_mode: 'direct_post.jwt', client_metadata: { jwks: { keys } } }),
  );
  expect((await jose.jwtDecrypt(response, privateKey)).protectedHeader.kid).toBe('right');
});

describe('drafts', () => {
  test.each([
    [{ client_metadata: DRAFT_METADATA }, 'draft24'],
    [{ client_id_scheme: 'pre-registered', response_uri: undefined, redirect_uri: RESPONSE_URI }, 'draft21'],
    [{ client_metadata: { ...DRAFT_METADATA, vp_formats_supported: { 'dc+sd-jwt': {} } } }, '1.0'],
    [
      {
        client_metadata: DRAFT_METADATA,
        dcql_query: { credentials: [{ ...ageQuery(VCT).credentials[0], multiple: true }] },
      },
      '1.0',
    ],
  ])('%j is answered as %s', async (change, version) => {
    const request = await read(change);
    expect(request).toMatchObject({ version, destination: { url: RESPONSE_URI } });
    expect((await approve(request)).vp_token.age).toEqual(
      version === '1.0' ? [expect.any(String)] : expect.any(String),
    );
  });

  test("metadata and keys by reference, with JARM's default cipher", async () => {
    const metadata = { authorization_encrypted_response_alg: 'ECDH-ES', jwks_uri: `${SITE}/keys` };
    const serving = contextFor(({ url }) => Response.json(url.endsWith('/keys') ? { keys: [key] } : metadata));
    const request = await read({ response_mode: 'direct_post.jwt', client_metadata_uri: `${SITE}/metadata` }, serving);
    const { protectedHeader } = await jose.jwtDecrypt((await approve(request)).response, privateKey);
    expect(protectedHeader).toMatchObject({ enc: 'A128CBC-HS256', apv: jose.base64url.encode('n-1') });
  });

  test('the verifier is not told what another server said to a download', async () => {
    const serving = contextFor(() => Response.json({ error: 'For staff only' }, { status: 403 }));
    const { message, refusal } = await failureOf(read({ client_metadata_uri: 'https://other.example/a' }, serving));
    expect(message).toContain('For staff only');
    expect(refusal.description).toBe('What the request refers to could not be fetched');
  });

  test.each(['dc_api', 'w3c_dc_api'])('the protocol openid4vp, unsigned, in the mode %s', async (response_mode) => {
    const request = await readDcApiRequest({ protocol: 'openid4vp', data: { ...ASKED, response_mode } }, SITE, context);
    expect(audienceOf((await approve(request)).vp_token.age)).toBe(`web-origin:${SITE}`);
  });

  test("signed, its audience is the client, so a page cannot sign under another's name", async () => {
    const ask = async (host) => {
      const { keys, x5c } = createCertificates(host);
      const claims = { ...ASKED, response_mode: 'dc_api', client_id: `x509_san_dns:${host}`, expected_origins: [SITE] };
      const request = await new jose.SignJWT(claims).setProtectedHeader({ alg: 'ES256', x5c }).sign(keys.privateKey);
      return readDcApiRequest({ protocol: 'openid4vp', data: { request } }, SITE, context);
    };
    expect((await ask('verifier.example')).audience).toBe('x509_san_dns:verifier.example');
    expect((await failureOf(ask('bank.example'))).reason).toBe('wrongClient');
  });
});

describe('several signatures', async () => {
  const payload = Buffer.from(
    JSON.stringify({ ...ASKED, response_mode: 'dc_api', expected_origins: [SITE], exp: 4e9 }),
  );
  const [one, other] = ['one.example', 'other.example'].map(createCertificates);
  const sign = ({ x5c }, { keys }, client_id) => {
    const hash = createHash('sha256').update(Buffer.from(x5c[0], 'base64')).digest('base64url');
    const header = { alg: 'ES256', x5c, client_id: client_id ?? `x509_hash:${hash}` };
    return new jose.FlattenedSign(payload).setProtectedHeader(header).sign(keys.privateKey);
  };
  const unchecked = await sign(one, one, 'shop-7');
  const unsound = [await sign(one, one, 'openid_federation:https://a.example'), await sign(other, one)];
  const sound = [await sign(one, one), await sign(other, other)];
  const requestOf = (signatures) => ({
    protocol: 'openid4vp-v1-multisigned',
    data: { request: { payload: payload.toString('base64url'), signatures } },
  });

  test('one that holds is enough, and the one that the person trusts is shown', async () => {
    const request = requestOf([unchecked, ...unsound, ...sound]);
    expect(canServe(request)).toBe(true);
    const { verifier, audience } = await readDcApiRequest(request, SITE, context);
    expect(audience).toBe(`origin:${SITE}`);
    expect(await judgeVerifier(verifier, context)).toEqual({
      trust: 'notOnList',
      kind: 'certificate',
      name: 'one.example',
    });
    const trusting = { ...context, trustedCertificates: [other.rootPem] };
    expect(await judgeVerifier(verifier, trusting)).toMatchObject({ trust: 'proven', name: 'other.example' });
  });

  test('none that holds, another page or a later day is refused', async () => {
    expect((await failureOf(readDcApiRequest(requestOf(unsound.slice(1)), SITE, context))).reason).toBe('badSignature');
    const relayed = readDcApiRequest(requestOf(sound), 'https://other.example', context);
    expect((await failureOf(relayed)).reason).toBe('wrongOrigin');
    const late = readDcApiRequest(requestOf(sound), SITE, { ...context, now: () => 5e12 });
    expect((await failureOf(late)).message).toMatch(/^The request .*expired/);
  });
});
