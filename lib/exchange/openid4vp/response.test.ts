import * as jose from 'jose';
import { describe, expect, test } from 'vitest';
import { leastAnswer } from '../rules.ts';
import { readDcApiRequest } from './dc-api.ts';
import { matchRequest } from './match.ts';
import { buildErrorResponse, buildResponse } from './response.ts';
import {
  approve,
  createIdentity,
  failureOf,
  holder,
  identityCard,
  jwtVc,
  SITE,
  sdJwt,
  setUp,
  VCT,
} from './wallet.fixture.ts';

const { verifier, context } = await setUp();
const options = { holderOf: async () => holder, now: Date.now };
const card = (id, more) => ({ id, format: 'dc+sd-jwt', meta: { vct_values: [VCT] }, ...more });
const degreeQuery = { id: 'degree', format: 'jwt_vc_json', meta: { type_values: [['Degree']] } };
const degree = await jwtVc('Degree', { field: 'Physics' });

async function ask(what, client_metadata) {
  const { id, request } = await verifier.createDcApiRequest(
    Array.isArray(what) ? { dcql: { credentials: what } } : what,
  );
  const data = { ...request.data, ...(client_metadata && { client_metadata }) };
  return { id, request: await readDcApiRequest({ ...request, data }, SITE, context) };
}

test('vp_token maps each id to an array, with several where multiple allows it', async () => {
  const { id, request } = await ask([
    card('names', { multiple: true, claims: [{ path: ['given_name'] }] }),
    degreeQuery,
  ]);
  const { queries } = matchRequest(request, [identityCard, degree, await sdJwt({ given_name: 'Müller' })]);
  const answers = queries.flatMap((query) => query.candidates.map((candidate) => leastAnswer(query.id, candidate)));
  const data = await buildResponse(request, answers, options);
  expect(data).toEqual({ vp_token: { names: [expect.any(String), expect.any(String)], degree: [expect.any(String)] } });
  expect((await verifier.receive(id, data)).claims).toMatchObject({
    names: [{ given_name: 'Jürgen' }, { given_name: 'Müller' }],
    degree: [{ credentialSubject: { field: 'Physics' } }],
  });
});

test('a claim inside a hidden parent brings the parent and none of its other hidden children', async () => {
  const frame = { _sd: ['address'], address: { _sd: ['city', 'street'] } };
  const credential = await sdJwt({ address: { city: 'Köln', street: 'Ring 1' } }, { frame });
  const { id, request } = await ask([card('home', { claims: [{ path: ['address', 'city'] }] })]);
  const { claims } = await verifier.receive(id, await approve(request, [credential]));
  expect(claims.home[0].address).toEqual({ city: 'Köln' });
});

test('a cnf that names a DID URL is signed for with that key', async () => {
  const identity = await createIdentity('Ed25519');
  const credential = await sdJwt({ age_over_18: true }, { visible: { cnf: { kid: `${identity.uri}#0` } } });
  const { id, request } = await ask({});
  expect((await verifier.receive(id, await approve(request, [credential], identity))).status).toBe('verified');
});

test('where no holder binding is asked for, only an SD-JWT with cnf gets it', async () => {
  const ticket = await sdJwt({ a: 1 }, { visible: { cnf: undefined } });
  const unbound = { require_cryptographic_holder_binding: false };
  const { id, request } = await ask([card('card', unbound), { ...degreeQuery, ...unbound }]);
  const data = await approve(request, [ticket, degree], null);
  expect(data.vp_token).toEqual({ card: [`${ticket.token.split('~')[0]}~`], degree: [degree.token] });
  const [bound] = (await approve(request, [identityCard, degree])).vp_token.card;
  expect(jose.decodeJwt(bound.split('~').at(-1))).toMatchObject({ nonce: request.nonce, aud: request.audience });
  expect((await verifier.receive(id, data)).status).toBe('verified');
});

test('the id __proto__ is an id like any other', async () => {
  const { vp_token } = await approve((await ask([card('__proto__')])).request);
  expect(JSON.stringify(vp_token)).toMatch(/^\{"__proto__":\["ey/);
});

test.each([
  [['field'], ['$']],
  [
    ['field', 'birthdate'],
    ['$[0]', '$[1]'],
  ],
])('a definition for %j is answered at %j', async (names, paths) => {
  const fieldOf = (name) => ({ path: [`$.${name}`, `$.credentialSubject.${name}`] });
  const input_descriptors = names.map((name) => ({ id: name, constraints: { fields: [fieldOf(name)] } }));
  const { id, request } = await ask({ definition: { id: 'd', input_descriptors } });
  const data = await approve(request, [degree, identityCard]);
  expect(data.presentation_submission.descriptor_map.map(({ path }) => path).sort()).toEqual(paths);
  expect(Object.keys((await verifier.receive(id, data)).claims)).toEqual(names);
});

describe('answers that the request does not allow', async () => {
  const answer = { queryId: 'age', credential: identityCard, disclose: [['age_over_18']] };

  test.each([
    ['nothingChosen', []],
    ['wrongClaims', [{ ...answer, disclose: [['age_over_18'], ['birthdate']] }]],
    ['wrongClaims', [{ ...answer, disclose: [] }]],
    ['notOffered', [{ ...answer, credential: await sdJwt({ age_over_18: false }) }]],
    ['tooMany', [answer, { ...answer, credential: await sdJwt({ age_over_18: true }) }]],
  ])('%s', async (reason, answers) => {
    expect((await failureOf(buildResponse((await ask({})).request, answers, options))).reason).toBe(reason);
  });
});

describe("the verifier's algorithms", () => {
  test.each(['sd-jwt_alg_values', 'kb-jwt_alg_values'])('%s withholds what it leaves out', async (member) => {
    const { request } = await ask({}, { vp_formats_supported: { 'dc+sd-jwt': { [member]: ['ES384'] } } });
    expect(matchRequest(request, [identityCard]).queries[0]).toMatchObject({
      candidates: [],
      withheld: [{ reason: 'formatNotAccepted' }],
    });
  });

  test('a presentation whose signature it cannot check is not sent', async () => {
    const identity = await createIdentity('Ed25519');
    const credentials = [await jwtVc('Degree', { field: 'Law' }, { subject: identity.uri })];
    const taking = async (...alg_values) =>
      (await ask([degreeQuery], { vp_formats_supported: { jwt_vc_json: { alg_values } } })).request;
    expect((await failureOf(approve(await taking('ES256'), credentials, identity))).reason).toBe(
      'vp_formats_not_supported',
    );
    expect((await approve(await taking('ES256', 'Ed25519'), credentials, identity)).vp_token.degree).toHaveLength(1);
  });
});

describe('encryption', async () => {
  const { publicKey, privateKey } = await jose.generateKeyPair('ECDH-ES', { crv: 'X25519' });
  const key = { ...(await jose.exportJWK(publicKey)), kid: 'right', alg: 'ECDH-ES' };
  const unusable = [
    { ...key, kid: 'a', use: 'sig' },
    { ...key, kid: 'b', alg: 'HPKE-0' },
    { ...key, kid: 'c', crv: 'X448' },
  ];

  test.each([
    [undefined, 'A128GCM'],
    [['XC20P', 'A128GCM', 'A256GCM'], 'A256GCM'],
  ])('takes the first usable key, and of %j takes %s', async (offered, enc) => {
    const metadata = { jwks: { keys: [...unusable, key] }, encrypted_response_enc_values_supported: offered };
    const { response } = await approve((await ask({ encrypted: true }, metadata)).request);
    const { protectedHeader, payload } = await jose.jwtDecrypt(response, privateKey);
    expect(protectedHeader).toMatchObject({ alg: 'ECDH-ES', enc, kid: 'right' });
    expect(Object.keys(payload.vp_token)).toEqual(['age']);
  });

  test.each([
    [{ jwks: { keys: unusable } }, 'no P-256 or X25519 key'],
    [{ jwks: { keys: [{ ...key, x: 'AAAA' }] } }, 'not a valid X25519 key'],
    [{ jwks: { keys: [key] }, encrypted_response_enc_values_supported: ['XC20P'] }, 'takes none of'],
  ])('never falls back to the clear: case %#', async (metadata, message) => {
    expect((await failureOf(ask({ encrypted: true }, metadata))).message).toContain(message);
  });
});

test('an error response keeps to ASCII, and access_denied says no more', async () => {
  const refusal = { destination: { via: 'post', url: SITE }, description: '"Köln" \\ [1]\n' };
  expect(await buildErrorResponse({ ...refusal, error: 'access_denied' })).toEqual({ error: 'access_denied' });
  expect((await buildErrorResponse({ ...refusal, error: 'invalid_request' })).error_description).toBe("'K?ln' ? [1]?");
});
