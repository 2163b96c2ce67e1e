import * as jose from 'jose';
import { beforeEach, describe, expect, test } from 'vitest';
import { createCertificates } from '../../../e2e/peers/certificates.ts';
import { ageQuery, createVerifier } from '../../../e2e/peers/openid-verifier.ts';
import { createHttp } from '../../http/guarded-fetch.ts';
import { judgeVerifier } from './client.ts';
import { readLink } from './link.ts';
import { RefusedRequest } from './refusal.ts';
import { buildErrorResponse } from './response.ts';
import { postResponse } from './transport.ts';
import { approve, contextFor, failureOf, holder, ISSUER, SITE, setUp, VCT } from './wallet.fixture.ts';

const { verifier } = await setUp();
let context: ReturnType<typeof contextFor>;
beforeEach(() => {
  context = contextFor(verifier.handler, [verifier.rootPem]);
});

const RESPONSE_URI = `${SITE}/answer`;
const PLAIN = {
  client_id: `redirect_uri:${RESPONSE_URI}`,
  response_type: 'vp_token',
  response_mode: 'direct_post',
  response_uri: RESPONSE_URI,
  nonce: 'n-1',
  state: 's-1',
  dcql_query: ageQuery(VCT),
};

function linkOf(parameters) {
  const entries = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const texts = entries.map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]);
  return `openid4vp://authorize?${new URLSearchParams(texts)}`;
}

const certificates = createCertificates('verifier.example');
const typ = 'oauth-authz-req+jwt';

async function signedLink(claims, header = {}, key = certificates.keys.privateKey) {
  const payload = { ...PLAIN, client_id: 'x509_san_dns:verifier.example', ...claims };
  const jwt = new jose.SignJWT(payload).setProtectedHeader({ alg: 'ES256', typ, x5c: certificates.x5c, ...header });
  return linkOf({ client_id: payload.client_id, request: await jwt.sign(key) });
}

function unsecured(claims) {
  const encode = (json) => jose.base64url.encode(JSON.stringify(json));
  return `${encode({ alg: 'none', typ })}.${encode(claims)}.`;
}

describe.each([false, true])('with another implementation, encrypted: %s', (encrypted) => {
  test.each([
    [undefined, undefined],
    ['decentralized_identifier', undefined],
    ['decentralized_identifier', 'get'],
    ['x509_san_dns', 'get'],
    ['x509_san_dns', 'post'],
    ['x509_hash', 'post'],
  ])('signed: %s, by reference: %s; it learns the age and nothing else', async (signed, byReference) => {
    const { id, link } = await verifier.createLink({ signed, byReference, encrypted, redirect: true });
    const request = await readLink(link, context);
    const receipt = await postResponse(request.destination, await approve(request), context.http);
    const age = [{ iss: ISSUER, vct: VCT, cnf: { jwk: holder.publicKey }, age_over_18: true }];
    expect(verifier.outcome(id)).toEqual({ status: 'verified', encrypted, claims: { age } });
    expect(receipt).toEqual({ redirectUri: `${SITE}/vp/done/${id}` });
    expect(Object.keys(context.sent.at(-1).form)).toEqual(encrypted ? ['response'] : ['vp_token', 'state']);
  });

  test.each([undefined, 'decentralized_identifier', 'x509_san_dns'])('an earlier draft, signed: %s', async (signed) => {
    const constraints = { limit_disclosure: 'required', fields: [{ path: ['$.age_over_18'] }] };
    const definition = { id: 'adult', input_descriptors: [{ id: 'age', format: { 'vc+sd-jwt': {} }, constraints }] };
    const { id, link } = await verifier.createLink({ signed, definition, encrypted });
    const request = await readLink(link, context);
    expect(await postResponse(request.destination, await approve(request), context.http)).toEqual({});
    expect(verifier.outcome(id)).toMatchObject({ status: 'verified', encrypted });
    expect(Object.keys(verifier.outcome(id).claims.age[0]).sort()).toEqual(['age_over_18', 'cnf', 'iss', 'vct']);
  });

  test('a refusal arrives as access_denied', async () => {
    const { id, link } = await verifier.createLink({ encrypted });
    const { destination } = await readLink(link, context);
    await postResponse(destination, await buildErrorResponse({ destination, error: 'access_denied' }), context.http);
    expect(verifier.outcome(id)).toEqual({ status: 'error', error: 'access_denied' });
  });

  test('transaction_data is answered with invalid_transaction_data, and not before the wallet says so', async () => {
    const transaction_data = [jose.base64url.encode(JSON.stringify({ type: 'payment', credential_ids: ['age'] }))];
    const { id, link } = await verifier.createLink({ encrypted, parameters: { transaction_data } });
    const { refusal } = await failureOf(readLink(link, context));
    expect(context.sent).toEqual([]);
    await postResponse(refusal.destination, await buildErrorResponse(refusal), context.http);
    expect(verifier.outcome(id)).toEqual({ status: 'error', error: 'invalid_transaction_data' });
  });
});

test('a verifier on loopback is reached only where the page may reach it', async () => {
  const baseUrl = 'http://localhost:3000';
  const local = await createVerifier({ baseUrl, dcql: ageQuery(VCT) });
  const fetch = (url, init) => local.handler(new Request(url, init));
  const body = JSON.stringify({ signed: 'x509_san_dns', byReference: 'get' });
  const { id, link } = await (await fetch(`${baseUrl}/link`, { method: 'POST', body })).json();
  expect((await failureOf(readLink(link, contextFor(local.handler)))).reason).toBe('refusedUrl');

  const http = createHttp({ fetch, allowLoopback: true });
  const request = await readLink(link, { ...context, http });
  await postResponse(request.destination, await approve(request), http);
  expect(await (await fetch(`${baseUrl}/outcome/${id}`)).json()).toMatchObject({ status: 'verified' });
});

describe('who is asking', () => {
  const verifierIn = async (signed, reader = context) =>
    (await readLink((await verifier.createLink({ signed })).link, reader)).verifier;

  test('an unsigned link proves nothing, and a DID proves itself', async () => {
    expect(await verifierIn(undefined)).toEqual({ trust: 'unproven', kind: 'address', name: SITE });
    expect(await verifierIn('decentralized_identifier')).toEqual({ trust: 'proven', kind: 'did', name: verifier.did });
  });

  test.each(['x509_san_dns', 'x509_hash'])('%s proves a name only under a certificate on the list', async (signed) => {
    const named = { kind: 'certificate', name: 'verifier.example' };
    expect(await verifierIn(signed)).toEqual({ trust: 'proven', authority: 'Example Root', ...named });
    const namesake = contextFor(verifier.handler, [certificates.rootPem]);
    expect(await judgeVerifier(await verifierIn(signed, namesake), namesake)).toEqual({ trust: 'notOnList', ...named });
  });
});

describe('a request that fails its checks gets no answer at all', () => {
  const stranger = createCertificates('verifier.example').keys.privateKey;
  const did = { client_id: `decentralized_identifier:${holder.uri}` };
  const elsewhere = 'https://elsewhere.example/answer';

  test.each([
    ['another key', () => signedLink({}, {}, stranger), 'signature does not match'],
    ["a key that is not the DID's", () => signedLink(did, { kid: `${holder.uri}#0` }), 'signature does not match'],
    ["another DID's kid", () => signedLink(did, { kid: `${ISSUER}#0` }), 'does not belong'],
    ['a DID with no kid', () => signedLink(did), 'kid is missing'],
    ['no x5c', () => signedLink({}, { x5c: undefined }), 'x5c'],
    [
      'another name',
      () => signedLink({ client_id: 'x509_san_dns:elsewhere.example', response_uri: elsewhere }),
      'is not that of',
    ],
    ['another hash', () => signedLink({ client_id: 'x509_hash:AAAA' }), 'is not that of'],
    ["an address outside the certificate's name", () => signedLink({ response_uri: elsewhere }), 'may not go to'],
    ['an address that is not the client id', () => linkOf({ ...PLAIN, response_uri: elsewhere }), 'may not go to'],
    [
      "another site's audience in a draft's spelling",
      () => linkOf({ ...PLAIN, client_id: 'origin:https://bank.example', client_id_scheme: 'redirect_uri' }),
      'may not go to',
    ],
    ['an unsigned DID', () => linkOf({ ...PLAIN, ...did }), 'must be signed'],
    ['alg none for a DID', () => linkOf({ ...did, request: unsecured({ ...PLAIN, ...did }) }), 'must be signed'],
    ['the wrong typ', () => signedLink({}, { typ: 'JWT' }), 'must have typ'],
    ['an expired request', () => signedLink({ exp: 1 }), 'expired'],
    ['two client ids', () => linkOf({ ...did, request: unsecured(PLAIN) }), 'not that of its request object'],
    ['an encrypted request', () => linkOf({ request: 'a.b.c.d.e' }), 'Encrypted'],
    [
      'plain HTTP',
      () => linkOf({ ...PLAIN, client_id: 'redirect_uri:http://a.example', response_uri: undefined }),
      'not HTTPS',
    ],
    ['the fragment mode', () => linkOf({ ...PLAIN, response_mode: undefined }), '"fragment" is not supported'],
    ['the mode dc_api', () => linkOf({ ...PLAIN, response_mode: 'dc_api' }), 'not supported for a link'],
    ['a parameter twice', () => `${linkOf(PLAIN)}&nonce=2`, '"nonce" twice'],
    ['broken JSON', () => linkOf({ ...PLAIN, dcql_query: '{' }), 'not valid JSON'],
    ['request and request_uri', () => linkOf({ request: 'a', request_uri: SITE }), 'both'],
    ['an unknown method', () => linkOf({ request_uri: SITE, request_uri_method: 'put' }), '"get" or "post"'],
    ['a link to something else', () => SITE, 'carries no request'],
    ['too much', () => linkOf({ ...PLAIN, state: 'x'.repeat(4 * 1024 * 1024) }), 'larger than 4 MiB'],
  ])('%s', async (_, link, message) => {
    const error = await failureOf(readLink(await link(), context));
    expect(error).toMatchObject({ name: 'Web5Error', message: expect.stringContaining(message) });
    expect(error).not.toBeInstanceOf(RefusedRequest);
    expect(context.sent).toEqual([]);
  });
});

describe('what cannot be honoured is refused with an error response', () => {
  const only = (more) => ({ dcql_query: { credentials: [{ ...PLAIN.dcql_query.credentials[0], ...more }] } });

  test.each([
    [{ client_id: 'verifier_attestation:x' }, 'invalid_request', 'verifier_attestation'],
    [{ client_id: `origin:${SITE}` }, 'invalid_request', 'prefix "origin"'],
    [{ client_id: SITE, client_id_scheme: 'entity_id' }, 'invalid_request', 'entity_id'],
    [{ response_type: 'vp_token id_token' }, 'unsupported_response_type', 'id_token'],
    [{ redirect_uri: RESPONSE_URI }, 'invalid_request', 'redirect_uri'],
    [{ nonce: undefined }, 'invalid_request', 'nonce is missing'],
    [{ dcql_query: undefined }, 'invalid_request', 'either'],
    [{ scope: 'com.example.card', dcql_query: undefined }, 'invalid_scope', 'scope'],
    [{ response_mode: 'direct_post.jwt' }, 'invalid_request', 'jwks'],
    [{ client_metadata: { vp_formats_supported: { ac_vc: {} } } }, 'vp_formats_not_supported', 'no format'],
    [only({ format: 'ac_vp' }), 'vp_formats_not_supported', 'format'],
  ])('%j', async (change, error, message) => {
    const failure = await failureOf(readLink(linkOf({ ...PLAIN, ...change }), context));
    expect(failure.message).toContain(message);
    expect(failure.refusal.destination).toEqual({ via: 'post', url: RESPONSE_URI, state: 's-1' });
    expect(await buildErrorResponse(failure.refusal)).toEqual({
      error,
      error_description: failure.message.replaceAll('"', "'"),
      state: 's-1',
    });
  });
});

describe('what deployed verifiers send', () => {
  const byReference = (more) => linkOf({ client_id: PLAIN.client_id, request_uri: `${SITE}/request`, ...more });

  test('response_uri left to the client id, unknown parameters, and space around the link', async () => {
    const link = linkOf({ ...PLAIN, response_uri: undefined, scope: 'openid', future: 'x' });
    expect(await readLink(` ${link}\n`, context)).toEqual(await readLink(linkOf(PLAIN), context));
  });

  test.each(['haip-vp://', 'eudi-openid4vp://a.example', 'https://wallet.example/'])('a link to %s', async (start) => {
    const link = linkOf(PLAIN).replace('openid4vp://authorize', start);
    expect(await readLink(link, context)).toEqual(await readLink(linkOf(PLAIN), context));
  });

  test('a signature under the prefix redirect_uri proves nothing', async () => {
    const { verifier } = await readLink(await signedLink({ client_id: PLAIN.client_id }), context);
    expect(verifier).toEqual({ trust: 'unproven', kind: 'address', name: SITE });
  });

  test('an unsecured request object, whose parameters alone count', async () => {
    const request = await readLink(
      byReference({ nonce: 'other' }),
      contextFor(() => new Response(`${unsecured(PLAIN)}\n`)),
    );
    expect(request).toMatchObject({ nonce: 'n-1', verifier: { trust: 'unproven' } });
  });

  test("a draft's request object with no typ", async () => {
    const link = await signedLink(
      { client_id: 'verifier.example', client_id_scheme: 'x509_san_dns' },
      { typ: undefined },
    );
    expect((await readLink(link, context)).audience).toBe('verifier.example');
  });

  test('presentation_definition_uri', async () => {
    const definition = { id: 'd', input_descriptors: [{ id: 'a', constraints: { fields: [{ path: ['$.a'] }] } }] };
    const link = linkOf({ ...PLAIN, dcql_query: undefined, presentation_definition_uri: `${SITE}/definition` });
    expect(
      (
        await readLink(
          link,
          contextFor(() => Response.json(definition)),
        )
      ).query,
    ).toEqual({ definition });
  });

  test('a posted request must come back with the wallet_nonce', async () => {
    const replaying = contextFor(() => new Response(unsecured({ ...PLAIN, wallet_nonce: 'old' })));
    const error = await failureOf(readLink(byReference({ request_uri_method: 'post' }), replaying));
    expect(error.reason).toBe('wrongNonce');
    const [{ headers, form }] = replaying.sent;
    expect(headers).toEqual({ accept: `application/${typ}`, 'content-type': 'application/x-www-form-urlencoded' });
    expect(JSON.parse(form.wallet_metadata).client_id_prefixes_supported).toContain('x509_hash');
    expect(JSON.parse(form.wallet_metadata)).not.toHaveProperty('request_object_signing_alg_values_supported');
  });

  test('a request_uri that is used up, and one that has moved', async () => {
    const gone = contextFor(() => Response.json({ error: 'Already fetched' }, { status: 404 }));
    expect((await failureOf(readLink(byReference(), gone))).message).toContain('status 404: "Already fetched"');
    const moved = contextFor(({ url }) =>
      url.endsWith('/new') ? new Response(unsecured(PLAIN)) : Response.redirect(`${SITE}/new`),
    );
    expect((await readLink(byReference(), moved)).nonce).toBe('n-1');
  });
});
