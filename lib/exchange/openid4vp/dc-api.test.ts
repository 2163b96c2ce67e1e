import { describe, expect, test } from 'vitest';
import { ageQuery } from '../../../e2e/peers/openid-verifier.ts';
import { canServe, readDcApiRequest } from './dc-api.ts';
import { buildErrorResponse } from './response.ts';
import { approve, failureOf, holder, ISSUER, SITE, setUp, VCT } from './wallet.fixture.ts';

const { verifier, context } = await setUp();
const OTHER_SITE = 'https://other.example';
const requestWith = async (options) => (await verifier.createDcApiRequest(options)).request;

describe.each([false, true])('with another implementation, encrypted: %s', (encrypted) => {
  test.each([
    [undefined, 'origin'],
    ['decentralized_identifier', 'did'],
    ['x509_san_dns', 'certificate'],
    ['x509_hash', 'certificate'],
  ])('signed: %s; it learns the age and nothing else', async (signed, kind) => {
    const { id, request } = await verifier.createDcApiRequest({ signed, encrypted });
    expect(canServe(request)).toBe(true);
    const read = await readDcApiRequest(request, SITE, context);
    expect(read).toMatchObject({ audience: `origin:${SITE}`, verifier: { trust: 'proven', kind } });
    const data = await approve(read);
    expect(Object.keys(data)).toEqual([encrypted ? 'response' : 'vp_token']);
    const age = [{ iss: ISSUER, vct: VCT, cnf: { jwk: holder.publicKey }, age_over_18: true }];
    expect(await verifier.receive(id, data)).toEqual({ status: 'verified', encrypted, claims: { age } });
    expect(context.sent).toEqual([]);
  });
});

test("an unsigned request relayed by another site is that site's, and so is the answer", async () => {
  const { id, request } = await verifier.createDcApiRequest();
  const data = { ...request.data, client_id: 'x509_san_dns:verifier.example', expected_origins: [SITE] };
  const read = await readDcApiRequest({ ...request, data }, OTHER_SITE, context);
  expect(read.verifier).toEqual({ trust: 'proven', kind: 'origin', name: OTHER_SITE });
  expect(await verifier.receive(id, await approve(read))).toEqual({
    status: 'rejected',
    reason: expect.stringContaining('audience'),
  });
});

test.each([OTHER_SITE, `${SITE}:8443`])('a signed request relayed by %s is refused', async (origin) => {
  const error = await failureOf(readDcApiRequest(await requestWith({ signed: 'x509_hash' }), origin, context));
  expect(error.reason).toBe('wrongOrigin');
  expect(await buildErrorResponse(error.refusal)).toEqual({ error: 'invalid_request' });
});

test('a signed request whose query was changed is refused', async () => {
  const [one, other] = await Promise.all([1, 2].map(() => requestWith({ signed: 'decentralized_identifier' })));
  const request = one.data.request.replace(/[^.]+$/, other.data.request.split('.')[2]);
  expect((await failureOf(readDcApiRequest({ ...one, data: { request } }, SITE, context))).reason).toBe('badSignature');
});

test.each([
  [{ transaction_data: ['e30'] }, 'invalid_transaction_data'],
  [{ response_mode: 'direct_post', response_uri: OTHER_SITE }, 'invalid_request'],
  [{ response_mode: 'dc_api.jwt' }, 'invalid_request'],
  [{ dcql_query: {} }, 'invalid_request'],
])('%j is served, with the error %s', async (change, error) => {
  const { protocol, data } = await requestWith();
  const request = { protocol, data: { ...data, ...change } };
  expect(canServe(request)).toBe(true);
  const { refusal } = await failureOf(readDcApiRequest(request, SITE, context));
  expect(await buildErrorResponse(refusal)).toEqual({ error });
});

describe('canServe', () => {
  const foreign = { id: 'mdl', format: 'ac_vp' };
  const credentials = [foreign, ...ageQuery(VCT).credentials];

  test.each([undefined, 'x509_hash'])(
    'leaves what needs another format to another wallet, signed: %s',
    async (signed) => {
      const serves = async (dcql) => canServe(await requestWith({ signed, dcql }));
      expect(await serves({ credentials: [foreign] })).toBe(false);
      expect(await serves({ credentials })).toBe(false);
      expect(await serves({ credentials, credential_sets: [{ options: [['mdl'], ['age']] }] })).toBe(true);
    },
  );

  test('leaves a definition for another format to another wallet', async () => {
    const constraints = { fields: [{ path: ["$['org.iso.18013.5.1']['age_over_18']"], intent_to_retain: false }] };
    const definition = {
      id: 'd',
      input_descriptors: [{ id: 'mdl', format: { ac_vp: { alg: ['ES256'] } }, constraints }],
    };
    expect(canServe(await requestWith({ definition }))).toBe(false);
  });

  test.each(['org-iso-mdoc', 'openid4vp-v2-unsigned'])('leaves the protocol %s', async (protocol) => {
    expect(canServe({ ...(await requestWith()), protocol })).toBe(false);
  });
});
