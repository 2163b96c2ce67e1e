import { createCredential, createDid, issueSdJwt, signCredential, signPresentation, Verifier } from 'lanyard-wallet';
import { describe, expect, it } from 'vitest';
import { createMdocHolder, encryptAnswer } from '../../e2e/peers/mdoc-holder.ts';
import { createMdocIssuer, LICENCE_TYPE, LICENCE_NAMESPACE as NS } from '../../e2e/peers/mdoc-issuer.ts';
import { makeCertificate } from '../credentials/x509/certificate.fixture.ts';
import { matchDcql } from '../exchange/dcql/match.ts';
import { parseDcql } from '../exchange/dcql/query.ts';
import { decodeCredential, formatOf } from '../formats/table.ts';
import { stubWeb } from './api.fixture.ts';

const origin = 'https://shop.example';
const [OPENID, ISO] = ['openid4vp-v1-unsigned', 'org-iso-mdoc'];
const office = createMdocIssuer();
const web = stubWeb();
const verifier = new Verifier({ trustedCertificates: [office.rootPem], fetch: web.fetch });
const holderOf = (elements, options = {}, issuer = office) =>
  createMdocHolder((key) => issuer.issue(key, { nameSpaces: { [NS]: elements }, ...options }));
const adult = await holderOf({ given_name: 'Erika', age_over_18: true, age_over_21: true });

const overTwentyOne = [{ path: [NS, 'age_over_21'], values: [true] }];
const licence = { id: 'licence', format: 'mso_mdoc', meta: { doctype_value: LICENCE_TYPE }, claims: overTwentyOne };
const card = {
  id: 'card',
  format: 'dc+sd-jwt',
  meta: { vct_values: ['id'] },
  claims: [{ path: ['age_over_21'], values: [true] }],
};
const either = { credentials: [licence, card], credential_sets: [{ options: [['licence'], ['card']] }] };

async function ask(dcqlQuery, protocol = OPENID) {
  const { digital, state } = JSON.parse(JSON.stringify(await verifier.createDigitalRequest({ origin, dcqlQuery })));
  const verify = (response, options = {}, by = verifier) =>
    by.verifyDigitalResponse({ response, state, trustedIssuers: 'certified', ...options });
  return { request: digital.requests.find((one) => one.protocol === protocol), digital, verify };
}
const outcome = (verifying) => verifying.then(() => 'accepted').catch(({ reason, message }) => reason ?? message);

describe.each([OPENID, ISO])("@owf/mdoc's holder over %s", (protocol) => {
  async function present(holder, { query = licence, paths, from = origin, ...options } = {}) {
    const { request, verify } = await ask({ credentials: [query] }, protocol);
    return verify(await holder.answer(request, from, paths), options);
  }

  it('proves an age and nothing else', async () => {
    const verified = await present(adult);
    expect(verified).toMatchObject({
      protocol,
      credentials: { licence: [{ types: [LICENCE_TYPE], status: 'valid' }] },
    });
    expect(verified.credentials.licence[0].claims).toEqual({ [NS]: { age_over_21: true } });
  });

  it('takes another age statement for what it proves, and for no more', async () => {
    const saying = async (name, value, query = licence) =>
      present(await holderOf({ [name]: value }), { paths: [[NS, name]], query });
    const [older] = (await saying('age_over_25', true)).credentials.licence;
    expect(older.claims[NS]).toEqual({ age_over_21: true, age_over_25: true });
    expect(older.document[NS]).toEqual({ age_over_25: true });
    expect(await outcome(saying('age_over_18', true))).toBe('missingClaim');
    expect(await outcome(saying('age_over_25', false))).toBe('missingClaim');
    expect(await outcome(saying('age_over_21', false))).toBe('wrongValue');
    expect(await outcome(saying('age_over_18', false))).toBe('wrongValue');
    const anyAnswer = { ...licence, claims: [{ path: [NS, 'age_over_21'] }] };
    expect((await saying('age_over_18', false, anyAnswer)).credentials.licence[0].claims[NS].age_over_21).toBe(false);
  });

  it('is refused with another type, claim, issuer, origin or request', async () => {
    const paths = [[NS, 'age_over_21']];
    const unbound = protocol === ISO ? 'undecryptable' : 'badSignature';
    const elements = { age_over_21: true };
    expect(await outcome(present(await holderOf(elements, { docType: 'gym' }), { paths }))).toBe('wrongType');
    expect(await outcome(present(adult, { paths: [[NS, 'given_name']] }))).toBe('missingClaim');
    const forger = await holderOf(elements, {}, createMdocIssuer());
    expect(await outcome(present(forger, { trustedIssuers: 'any' }))).toBe('untrustedCertificate');
    expect(await outcome(present(adult, { trustedIssuers: ['CN=Another'] }))).toBe('untrustedIssuer');
    expect(await outcome(present(adult, { trustedIssuers: () => false }))).toBe('untrustedIssuer');
    expect(await outcome(present(adult, { trustedIssuers: undefined }))).toBe('malformed');
    expect(await outcome(present(adult, { from: 'https://other.example' }))).toBe(unbound);

    const [first, second] = [await ask(either, protocol), await ask(either, protocol)];
    const answer = await adult.answer(first.request, origin);
    expect(await outcome(second.verify(answer))).toBe('undecryptable');
    const later = new Verifier({ trustedCertificates: [office.rootPem], now: () => Date.now() + 16 * 60_000 });
    expect(await outcome(first.verify(answer, {}, later))).toBe('requestExpired');
    expect(await outcome(first.verify(answer))).toBe('accepted');
  });

  it('must answer every required query, or one option of a set', async () => {
    const credentials = [licence, { ...licence, id: 'pid', meta: { doctype_value: 'pid' } }];
    const answering = async (query) => {
      const { request, verify } = await ask(query, protocol);
      return outcome(verify(await adult.answer(request, origin)));
    };
    expect(await answering({ credentials })).toBe('requirementsNotMet');
    expect(await answering({ credentials, credential_sets: [{ options: [['pid'], ['licence']] }] })).toBe('accepted');
  });

  it('meets trusted_authorities only by certificates that were checked', async () => {
    const under = ({ keyId }) => ({
      ...licence,
      trusted_authorities: [{ type: 'aki', values: [keyId.toString('base64url')] }],
    });
    expect(await outcome(present(adult, { query: under(office.root) }))).toBe('accepted');
    const query = under(makeCertificate('Other', { ca: true }));
    expect(await outcome(present(adult, { query }))).toBe('untrustedIssuer');
  });
});

describe('other formats', async () => {
  const [issuer, holder] = [await createDid(), await createDid()];
  const trustedIssuers = { licence: 'certified', card: [issuer.uri] };
  const issue = (claims = { name: 'Erika', age_over_21: true }, options = {}) =>
    issueSdJwt({ issuer, vct: 'id', claims, holderKey: holder.uri, ...options });

  async function show(token, { query = either, disclose = [['age_over_21']], session, signer = holder, ...more } = {}) {
    const { wrap = (one) => ({ card: [one] }), ...options } = more;
    const { request, verify } = await ask(query);
    const credential = decodeCredential(await token);
    const binding = { audience: `origin:${origin}`, challenge: request.data.nonce, now: Date.now, ...session };
    const presented = signer
      ? await formatOf(credential).present([{ credential, disclose }], signer, binding)
      : credential;
    const data = await encryptAnswer(request.data, { vp_token: wrap(presented.token) });
    return verify({ protocol: OPENID, data }, { trustedIssuers, ...options });
  }

  it('gives what an SD-JWT discloses', async () => {
    const { credentials } = await show(issue());
    expect(Object.keys(credentials)).toEqual(['card']);
    expect(credentials.card[0].claims.age_over_21).toBe(true);
    expect(credentials.card[0].claims.name).toBeUndefined();
  });

  it.each([
    ['wrongAudience', { session: { audience: origin } }],
    ['wrongChallenge', { session: { challenge: 'another' } }],
    ['missingClaim', { disclose: [['name']] }],
    ['untrustedIssuer', { trustedIssuers: 'certified' }],
    ['tooMany', { wrap: (one) => ({ card: [one, one] }) }],
    ['notRequested', { wrap: (one) => ({ card: [one], other: [one] }) }],
    ['requirementsNotMet', { wrap: () => ({ card: [] }) }],
    ['malformed', { trustedIssuers: { card: [issuer.uri] } }],
    ['wrongType', { query: { credentials: [{ ...card, meta: { vct_values: ['passport'] } }] } }],
  ])('refuses with %s', async (reason, options) => {
    expect(await outcome(show(issue(), options))).toBe(reason);
  });

  it('needs the holder unless the query does without', async () => {
    await expect(show(issue(), { signer: null })).rejects.toThrow(/key-binding/);
    const query = { credentials: [{ ...card, require_cryptographic_holder_binding: false }] };
    expect(await outcome(show(issue(), { signer: null, query }))).toBe('accepted');
  });

  it('does not let a later element of a list pass for the first', async () => {
    const token = issue(
      { ranks: ['cadet', 'captain'] },
      {
        disclosable: [
          ['ranks', 0],
          ['ranks', 1],
        ],
      },
    );
    const query = { credentials: [{ ...card, claims: [{ path: ['ranks', 0], values: ['captain'] }] }] };
    expect(await outcome(show(token, { query, disclose: [['ranks', 1]] }))).toBe('missingClaim');
  });

  it('takes the first element where it is proven to be, in each list on the way', async () => {
    const posts = [{ ranks: ['cadet', 'mate'] }, { ranks: ['captain'] }];
    const token = issue(
      { posts },
      {
        disclosable: [
          ['posts', 0],
          ['posts', 1],
          ['posts', 0, 'ranks', 1],
        ],
      },
    );
    const first = (rank, post) => {
      const query = { credentials: [{ ...card, claims: [{ path: ['posts', 0, 'ranks', 0], values: [rank] }] }] };
      return outcome(show(token, { query, disclose: [['posts', post, 'ranks', 0]] }));
    };
    expect([await first('cadet', 0), await first('captain', 1)]).toEqual(['accepted', 'missingClaim']);
  });

  it.each([
    ['each is hidden', [0, 1, 2].map((at) => ['posts', at]), [{ rank: 'cadet' }, { rank: 'mate' }]],
    ['only their members are', [0, 1, 2].map((at) => ['posts', at, 'rank']), [{}, { rank: 'mate' }, {}]],
  ])('takes what the wallet chooses for a later element, where %s', async (_, disclosable, posts) => {
    const token = await issue({ posts: ['cadet', 'mate', 'captain'].map((rank) => ({ rank })) }, { disclosable });
    const query = { credentials: [{ ...card, claims: [{ path: ['posts', 1, 'rank'] }] }] };
    const [{ requested }] = matchDcql(parseDcql(query), [decodeCredential(token)]).queries[0].candidates;
    const { credentials } = await show(token, { query, disclose: requested.map(({ path }) => path) });
    expect(credentials.card[0].claims.posts).toEqual(posts);
  });

  it("fetches nothing for a stranger's credential", async () => {
    const stranger = await createDid();
    const token = issue(undefined, { issuer: stranger, status: { url: 'https://stranger.example/list', index: 1 } });
    expect(await outcome(show(token, { trustedIssuers: 'certified' }))).toBe('untrustedIssuer');
    expect(web.fetch).not.toHaveBeenCalled();
  });

  it('takes a W3C credential from its subject alone', async () => {
    const unsigned = createCredential({ issuer: issuer.uri, subject: holder.uri, type: 'Member', claims: { a: 1 } });
    const bound = await signCredential({ credential: unsigned, issuer });
    const query = { credentials: [{ id: 'card', format: 'jwt_vc_json', meta: { type_values: [['Member']] } }] };
    const by = async (signer, credentials = [bound]) => {
      const { request, verify } = await ask(query);
      const binding = { audience: `origin:${origin}`, challenge: request.data.nonce };
      const vp_token = { card: [await signPresentation({ holder: signer, credentials, ...binding })] };
      return verify({ protocol: OPENID, data: await encryptAnswer(request.data, { vp_token }) }, { trustedIssuers });
    };
    expect((await by(holder)).credentials.card[0].claims).toMatchObject({ a: 1 });
    expect(await outcome(by(issuer))).toBe('wrongHolder');
    const bearer = await signCredential({ credential: { ...unsigned, credentialSubject: { a: 1 } }, issuer });
    expect(await outcome(by(holder, [bearer]))).toBe('wrongHolder');
  });
});

it('refuses an answer in the clear, in a protocol that was not offered, or of the wrong shape', async () => {
  const { verify, digital } = await ask({ credentials: [card] });
  expect(digital.requests.map(({ protocol }) => protocol)).toEqual([OPENID]);
  expect(await outcome(verify({ protocol: OPENID, data: { vp_token: { card: ['a~'] } } }))).toBe('notEncrypted');
  expect(await outcome(verify({ protocol: ISO, data: { response: 'AA' } }))).toBe('notRequested');
  await expect(verify({ protocol: OPENID, data: '{"error":"access_denied"}' })).rejects.toMatchObject({
    code: 'denied',
  });
  for (const response of [null, {}, { protocol: OPENID }]) expect(await outcome(verify(response))).toBe('malformed');
});

it.each([
  ['claims.0.value is empty or unknown', { ...card, claims: [{ path: ['a'], value: [true] }] }],
  ['claims.0.values is empty or unknown', { ...card, claims: [{ path: ['a'], values: [] }] }],
  ['must name a type', { ...card, meta: {} }],
  ['"ac_vc" is not supported', { ...card, format: 'ac_vc' }],
  ['"etsi_tl" cannot be checked', { ...card, trusted_authorities: [{ type: 'etsi_tl', values: ['list'] }] }],
  ['mdocs alone', card, { protocols: [ISO] }],
  ['must be an origin', card, { origin: `${origin}/` }],
])('makes no request that it could not check: %s', async (message, query, options = {}) => {
  const creating = verifier.createDigitalRequest({ origin, dcqlQuery: { credentials: [query] }, ...options });
  await expect(creating).rejects.toThrow(message);
});
