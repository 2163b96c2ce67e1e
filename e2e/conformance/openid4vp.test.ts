import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decodeJwt } from '../../lib/crypto/jwt.ts';
import { matchDcql } from '../../lib/exchange/dcql/match.ts';
import { parseDcql } from '../../lib/exchange/dcql/query.ts';
import { canServe, readDcApiRequest } from '../../lib/exchange/openid4vp/dc-api.ts';
import { readLink } from '../../lib/exchange/openid4vp/link.ts';
import { readAlgorithms, readEncryption } from '../../lib/exchange/openid4vp/metadata.ts';
import { buildErrorResponse } from '../../lib/exchange/openid4vp/response.ts';
import {
  approve,
  contextFor,
  failureOf,
  holder,
  jwtVc,
  SITE,
  sdJwt,
} from '../../lib/exchange/openid4vp/wallet.fixture.ts';
import { defaultAnswers } from '../../lib/exchange/rules.ts';
import { decodePresentation } from '../../lib/formats/jwt-vc/presentation.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { createMdocIssuer } from '../peers/mdoc-issuer.ts';
import { readVector, readVectorText, vectorPath } from './vectors.ts';

// The examples of OpenID4VP 1.0, by the OpenID Foundation. They are inputs only: what is expected here follows from the text.

const SUITE = 'openid4vp/vp-1.0';
const example = (file) => readVector(SUITE, file);
/** The examples that write `{...}` for their query. */
const completed = (file) =>
  JSON.parse(readVectorText(SUITE, file).replace(/\{\s*\.\.\.\s*\}/, readVectorText(SUITE, 'query_lang/simple.json')));

const context = contextFor(() => new Response(null, { status: 404 }));
const unsigned = (dcql_query) => ({
  protocol: 'openid4vp-v1-unsigned',
  data: { response_type: 'vp_token', response_mode: 'dc_api', nonce: 'n-0S6_WzA2Mj', dcql_query },
});
const encode = (json) => Buffer.from(JSON.stringify(json)).toString('base64url');

const { vct, ...identity } = example('credentials/sd_jwt_vc_unsecured.json');
const { vc } = example('credentials/jwt_vc.json');
const ldp = example('credentials/ldp_vc.json');
const address = { street_address: '1 Main St' };
const office = createMdocIssuer();
const vehicle = { 'org.iso.7367.1': { vehicle_holder: 'Doe' }, 'org.iso.18013.5.1': { given_name: 'John' } };
const wallet = [
  await sdJwt({ ...identity, address, postal_code: '90210', date_of_birth: identity.birthdate }, { visible: { vct } }),
  await jwtVc('IDCredential', vc.credentialSubject),
  decodeCredential(await office.issue(holder.publicKey)),
  decodeCredential(await office.issue(holder.publicKey, { docType: 'org.iso.7367.1.mVRC', nameSpaces: vehicle })),
  // The query wants it bound to a holder, which the example is not.
  decodeCredential(
    JSON.stringify({ ...ldp, credentialSubject: { id: 'did:example:holder', ...ldp.credentialSubject } }),
  ),
];

const VEHICLE_CLAIMS = ['org.iso.7367.1.vehicle_holder', 'org.iso.18013.5.1.given_name'];
const ANSWERED = {
  'query_lang/simple.json': { my_credential: ['family_name', 'given_name', 'address.street_address'] },
  'query_lang/value_matching_simple.json': {
    my_credential: ['family_name', 'given_name', 'address.street_address', 'postal_code'],
  },
  'query_lang/claims_alternatives.json': { pid: ['family_name', 'postal_code', 'date_of_birth'] },
  'query_lang/credentials_alternatives.json': { pid: ['given_name', 'family_name', 'address.street_address'] },
  'query_lang/simple_mdoc.json': { my_credential: VEHICLE_CLAIMS },
  'query_lang/multi_credentials.json': {
    pid: ['given_name', 'family_name', 'address.street_address'],
    mdl: VEHICLE_CLAIMS,
  },
  'query_lang/complex_mdoc.json': {
    'mdl-id': ['given_name', 'family_name', 'portrait'].map((name) => `org.iso.18013.5.1.${name}`),
  },
  'request/dcql_jwt_vc.json': { example_jwt_vc: ['credentialSubject.family_name', 'credentialSubject.given_name'] },
  'request/dcql_ldp_vc.json': {
    example_ldp_vc: [
      ...['family_name', 'given_name', 'birthdate'],
      ...['street_address', 'locality', 'postal_code', 'country'].map((name) => `address.${name}`),
    ].map((name) => `credentialSubject.${name}`),
  },
};

describe('queries', () => {
  test('all nine are listed', () => {
    const files = readdirSync(vectorPath(SUITE), { recursive: true }).filter((file) =>
      /^query_lang\/|\/dcql_/.test(file),
    );
    expect(Object.keys(ANSWERED).sort()).toEqual(files.sort());
  });

  test.each(Object.entries(ANSWERED))('%s is answered', (file, expected) => {
    expect(canServe(unsigned(example(file)))).toBe(true);
    const answers = defaultAnswers(matchDcql(parseDcql(example(file)), wallet));
    const disclosed = answers.map(({ queryId, disclose }) => [queryId, disclose.map((path) => path.join('.'))]);
    expect(Object.fromEntries(disclosed)).toEqual(expected);
  });
});

describe('verifier metadata', () => {
  const algorithmsIn = (name) =>
    readAlgorithms({ client_metadata: example(`client_metadata/${name}_verifier_metadata.json`) });

  test.each([
    ['sd_jwt_vc', 'dc+sd-jwt'],
    ['w3c_jwt', 'jwt_vc'],
  ])('%s is read', (name, format) => {
    expect(algorithmsIn(name)[format]).toEqual({ issuer: ['ES256', 'ES384'], holder: ['ES256', 'ES384'] });
  });

  test('mso_mdoc is read', () => {
    const listed = ['ES256', 'COSE -50'];
    expect(algorithmsIn('mso_mdoc').mso_mdoc).toEqual({ issuer: listed, holder: listed });
  });

  test('w3c_ldp is read as the suites that it allows', () => {
    const suites = ['bbs-2023', 'ecdsa-sd-2023', 'ecdsa-rdfc-2019', 'Ed25519Signature2020', 'ecdsa-jcs-2019'];
    expect(algorithmsIn('w3c_ldp').ldp_vc).toEqual({ issuer: suites, holder: suites });
  });
});

describe('requests', () => {
  test.each(['signed_request_payload', 'signed_request_payload_compact'])(
    'the parameters of %s are read',
    async (name) => {
      const data = completed(`digital_credentials_api/${name}.json.txt`);
      const request = await readDcApiRequest({ protocol: 'openid4vp-v1-unsigned', data }, SITE, context);
      expect(request.nonce).toBe(data.nonce);
      expect(readEncryption(data)).toMatchObject({ key: { crv: 'P-256', kid: '1' }, enc: 'A128GCM' });
    },
  );

  test('a signed payload is refused from an origin that it does not expect', async () => {
    const payload = completed('digital_credentials_api/signed_request_payload_compact.json.txt');
    const data = { request: `${encode({ alg: 'ES256', typ: 'oauth-authz-req+jwt' })}.${encode(payload)}.AA` };
    const { reason, refusal } = await failureOf(
      readDcApiRequest({ protocol: 'openid4vp-v1-signed', data }, SITE, context),
    );
    expect(reason).toBe('wrongOrigin');
    expect(await buildErrorResponse(refusal)).toEqual(example('digital_credentials_api/error_invalid_request.json'));
  });

  test('the request object for a DID is refused because it wants its answer in a fragment', async () => {
    const payload = completed('request/request_object_client_id_did.json.txt');
    const request = `${encode(example('request/request_header_client_id_did.json'))}.${encode(payload)}.AA`;
    const link = `openid4vp://?${new URLSearchParams({ client_id: payload.client_id, request })}`;
    expect((await failureOf(readLink(link, context))).message).toContain('"fragment" is not supported');
  });
});

describe('responses', () => {
  async function presentationFor(file, { aud, nonce }) {
    const request = await readDcApiRequest(unsigned(example(file)), SITE, context);
    return Object.values((await approve({ ...request, audience: aud, nonce }, wallet)).vp_token)[0][0];
  }

  test('a presentation has the members of the example', async () => {
    const expected = example('response/jwt_vc.json');
    const { payload } = decodePresentation(await presentationFor('request/dcql_jwt_vc.json', expected));
    expect(Object.keys(payload).sort()).toEqual(Object.keys(expected).sort());
    const vp = { ...expected.vp, verifiableCredential: [wallet[1].token] };
    expect(payload).toMatchObject({ aud: expected.aud, nonce: expected.nonce, vp });
  });

  test('a key-binding JWT has those of its example, but for the transaction data that is refused', async () => {
    const { transaction_data_hashes: _, ...expected } = example('response/kb_jwt_unsecured.json');
    const { claims } = decodeJwt((await presentationFor('query_lang/simple.json', expected)).split('~').at(-1));
    expect(claims).toEqual({ ...expected, iat: expect.any(Number), sd_hash: expect.any(String) });
  });
});
