import { describe, expect, it } from 'vitest';
import { signCredential } from '../../credentials/issue.ts';
import { createStatusEntry, createStatusList } from '../../credentials/status/list.ts';
import { DidResolver } from '../../dids/resolver.ts';
import { signPresentation } from '../../formats/jwt-vc/presentation.ts';
import { createHttp } from '../../http/guarded-fetch.ts';
import { parseDefinition } from './definition.ts';
import { evaluatePresentation } from './evaluate.ts';
import {
  asksFor,
  binding,
  definitionOf,
  descriptor,
  field,
  holder,
  issue,
  issuer,
  issueSdJwt,
  other,
  respond,
} from './exchange.fixture.ts';
import { verifyPresentationResponse } from './verify.ts';

const listOf = (purpose) => ({ url: `https://club.example.com/${purpose}`, purpose });
const http = createHttp({
  async fetch(url) {
    const list = await createStatusList({ ...listOf(new URL(url).pathname.slice(1)), issuer: issuer.uri, set: [7] });
    return new Response(await signCredential(list, issuer));
  },
});
const context = {
  http,
  now: Date.now,
  trustedCertificates: [],
  resolver: new DidResolver({ http, now: Date.now, servers: {} }),
};
const listed = (purpose, index) =>
  issue({ tier: 'gold' }, { credentialStatus: createStatusEntry({ ...listOf(purpose), index }) });

const [gold, adult, theirs] = [
  await issue({ tier: 'gold' }),
  await issue({ age: 30 }),
  await issue({ age: 40 }, { subject: other.uri }),
];
const both = asksFor('tier', 'age');
const good = await respond(both, [gold, adult]);
const verify = (response, presentationDefinition = both, options = {}) =>
  verifyPresentationResponse(
    response,
    { presentationDefinition, ...binding, trustedIssuers: [issuer.uri], ...options },
    context,
  );
const reasonOf = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => error.reason ?? error,
  );

function tampered(change) {
  const response = structuredClone(good);
  change(response.presentationSubmission.descriptor_map, response);
  return response;
}

describe('verifyPresentationResponse', () => {
  it('gives the issuer and the claims by descriptor', async () => {
    expect(await verify(await respond(both, [gold, theirs]))).toMatchObject({
      warnings: [],
      credentials: {
        tier: { issuer: issuer.uri, holder: holder.uri, claims: { tier: 'gold' }, status: 'valid' },
        age: { issuer: issuer.uri, holder: other.uri, claims: { age: 40 } },
      },
    });
  });

  it.each([
    ['wrongAudience', { audience: 'https://other.example' }],
    ['wrongChallenge', { challenge: 'challenge-2' }],
    ['expired', { now: () => Date.now() - 10 * 60_000 }],
    ['wrongHolder', { holderOf: async () => other }],
  ])('refuses as %s', async (reason, options) => {
    expect(await reasonOf(verify(await respond(both, [gold, adult], options)))).toBe(reason);
  });

  it('refuses a revoked credential, and a suspended one unless told otherwise', async () => {
    const json = asksFor('tier');
    const present = async (purpose, index) => respond(json, [await listed(purpose, index)]);
    expect(await reasonOf(verify(await present('revocation', 6), json))).toBe('accepted');
    expect(await reasonOf(verify(await present('revocation', 7), json))).toBe('revoked');
    const suspended = await present('suspension', 7);
    const lenient = { allowStatus: ['suspended'] };
    expect(await reasonOf(verify(suspended, json))).toBe('suspended');
    expect((await verify(suspended, json, lenient)).credentials.tier.status).toBe('suspended');
    const activeOnly = definitionOf([descriptor('tier', [], { statuses: { active: { directive: 'required' } } })]);
    expect(await reasonOf(verify(suspended, activeOnly, lenient))).toBe('statusNotAccepted');
  });

  it.each([
    [
      'wrongMapping',
      'the other credential',
      (map) => Object.assign(map[0].path_nested, { path: map[1].path_nested.path }),
    ],
    ['wrongMapping', 'no presentation', (map) => Object.assign(map[0], { path: '$[1]' })],
    [
      'wrongMapping',
      'a wildcard',
      (map) => Object.assign(map[0].path_nested, { path: '$.vp.verifiableCredential[*]' }),
    ],
    ['wrongMapping', 'the presentation itself', (map) => Object.assign(map[0], { path_nested: undefined })],
    ['wrongMapping', 'another format', (map) => Object.assign(map[0].path_nested, { format: 'ldp_vc' })],
    [
      'wrongMapping',
      'an unknown descriptor',
      (map) => map.push({ ...map[0], id: 'x', path_nested: { ...map[0].path_nested, id: 'x' } }),
    ],
    ['requirementsNotMet', 'one descriptor twice', (map) => map.splice(1, 1, map[0])],
    [
      'wrongDefinition',
      'another definition',
      (_, response) => Object.assign(response.presentationSubmission, { definition_id: 'x' }),
    ],
    ['malformed', 'no presentations', (_, response) => response.presentations.pop()],
  ])('refuses as %s a submission that points at %s', async (reason, _, change) => {
    expect(await reasonOf(verify(tampered(change)))).toBe(reason);
  });

  it('reads no credential from a part of the presentation that is not verified', async () => {
    const token = await signPresentation({
      holder,
      ...binding,
      credentials: [gold.token],
      additionalData: { extra: [theirs.token] },
    });
    const response = tampered((map) => Object.assign(map[1].path_nested, { path: '$.vp.extra[0]' }));
    expect(await reasonOf(verify({ ...response, presentations: [token] }))).toBe('wrongMapping');
  });

  it('refuses a credential that was altered', async () => {
    const token = gold.token.replace(/[^.]+$/, adult.token.split('.')[2]);
    expect(await reasonOf(verify(await respond(both, [{ ...gold, token }, adult])))).toBe('badSignature');
  });

  it.each([
    ['accepted', 'any'],
    ['accepted', { tier: [issuer.uri], age: [issuer.uri] }],
    ['accepted', async (credential) => credential.issuer === issuer.uri],
    ['untrustedIssuer', [other.uri]],
    ['untrustedIssuer', { tier: [issuer.uri], age: [other.uri] }],
    ['untrustedIssuer', (_, id) => id === 'tier'],
    ['malformed', { tier: [issuer.uri] }],
    ['malformed', issuer.uri],
    ['malformed', undefined],
  ])('gives %s for trusted issuers, case %#', async (reason, trustedIssuers) => {
    expect(await reasonOf(verify(good, both, { trustedIssuers }))).toBe(reason);
  });

  it('refuses to work without a challenge', async () => {
    await expect(verify(good, both, { challenge: undefined })).rejects.toThrow('options.challenge is missing');
  });

  it("checks the holder's algorithm", async () => {
    expect(await reasonOf(verify(good, { ...both, format: { jwt_vp: { alg: ['ES256'] } } }))).toBe('formatNotAccepted');
  });

  it('refuses two subjects where one is required, and warns where one is preferred', async () => {
    const oneSubject = (directive) =>
      definitionOf([
        descriptor('tier', [field('$..tier', undefined, { id: 't' })], {
          same_subject: [{ field_id: ['t', 'a'], directive }],
        }),
        descriptor('age', [field('$..age', undefined, { id: 'a' })]),
      ]);
    const mixed = await respond(both, [gold, theirs]);
    expect(await reasonOf(verify(mixed, oneSubject('required')))).toBe('subjectsDiffer');
    expect((await verify(mixed, oneSubject('preferred'))).warnings).toMatchObject([{ reason: 'subjectsDiffer' }]);
    const chosen = await respond(oneSubject('required'), [gold, theirs, adult]);
    expect((await verify(chosen, oneSubject('required'))).credentials.age.claims.age).toBe(30);
  });
});

describe('with an SD-JWT', () => {
  const claims = {
    city: 'Bonn',
    age: 30,
    lands: ['FR', 'DE', 'IT'],
    cards: [
      { kind: 'x', no: 1 },
      { kind: 'y', no: 2 },
    ],
  };
  const asking = (one) => definitionOf([descriptor('id', [one], { limit_disclosure: 'required' })]);

  it.each([
    [field('$.city'), { city: 'Bonn' }],
    [field('$.lands', { const: 'DE' }), { lands: ['DE'] }],
    [field('$.lands[1]', { const: 'DE' }), { lands: ['FR', 'DE'] }],
    [field('$.cards[*].no'), { cards: [{ no: 1 }, { no: 2 }] }],
    [field("$.cards[?@.kind=='y'].no"), { cards: [{ kind: 'y', no: 2 }] }],
  ])('discloses what %j needs and no more', async (one, expected) => {
    const { credentials } = await verify(await respond(asking(one), [await issueSdJwt(claims)]), asking(one));
    expect(Object.fromEntries(Object.entries(credentials.id.claims).filter(([name]) => name in claims))).toEqual(
      expected,
    );
  });

  it('takes one that is bound to a DID, beside a JWT credential', async () => {
    const json = definitionOf([descriptor('id', [field('$.city')]), ...asksFor('tier').input_descriptors]);
    const bound = await issueSdJwt(claims, { holderKey: (await holder.getSigner()).kid });
    const { credentials } = await verify(await respond(json, [bound, gold]), json);
    expect([credentials.id.holder, credentials.tier.holder]).toEqual([holder.uri, holder.uri]);
  });

  it.each([
    ['wrongAudience', {}, { audience: 'https://other.example' }],
    ['wrongChallenge', {}, { challenge: 'challenge-2' }],
    ['notHolderBound', { holderKey: undefined }, {}],
  ])('refuses as %s', async (reason, issuing, presenting) => {
    const json = asking(field('$.city'));
    expect(await reasonOf(verify(await respond(json, [await issueSdJwt(claims, issuing)], presenting), json))).toBe(
      reason,
    );
  });
});

describe('evaluatePresentation', () => {
  it.each([
    ['info', undefined],
    ['warn', 'preferred'],
    ['error', 'required'],
  ])('gives %s', async (status, limit_disclosure) => {
    const { presentations } = await respond(asksFor('tier'), [gold]);
    const definition = parseDefinition(definitionOf([descriptor('tier', [field('$..tier')], { limit_disclosure })]));
    expect(evaluatePresentation(definition, presentations[0]).status).toBe(status);
  });

  it('reports a presentation that embeds no submission', () => {
    expect(evaluatePresentation(parseDefinition(both), {})).toMatchObject({
      status: 'error',
      findings: [{ reason: 'malformed' }],
    });
  });
});
