import { describe, expect, it } from 'vitest';
import { Verifier } from '../../api/verifier.ts';
import { makeContext } from '../../credentials/credentials.fixture.ts';
import { defaultAnswers } from '../rules.ts';
import { parseDefinition } from './definition.ts';
import {
  binding,
  definitionOf,
  descriptor,
  field,
  holder,
  issue,
  issueAs,
  issuer,
  issueSdJwt,
  other,
  respond,
  respondWith,
} from './exchange.fixture.ts';
import { matchDefinition } from './match.ts';
import { verifyPresentationResponse } from './verify.ts';

const verify = async (json, credentials, disclosures) =>
  verifyPresentationResponse(
    await respondWith(json, credentials, disclosures),
    { presentationDefinition: json, ...binding, trustedIssuers: 'any' },
    makeContext({}, Date.now),
  );

/** Whether the library accepts, which is also whether the wallet offers. */
async function isAccepted(json, ...credentials) {
  const refusal = await verify(json, credentials).then(
    () => undefined,
    (error) => error.reason,
  );
  expect(refusal).toBeOneOf([undefined, 'wrongMapping', 'subjectsDiffer']);
  expect(defaultAnswers(matchDefinition(parseDefinition(json), credentials)) !== undefined).toBe(!refusal);
  return !refusal;
}

const asking = (path, filter, constraints) =>
  definitionOf([descriptor('a', [field(path, filter, { id: 'f' })], constraints)]);
const related = (relation, directive = 'required') => ({ [relation]: [{ field_id: ['f'], directive }] });
const about = (claims) => issueAs('jwt_vc', issuer, { credentialSubject: { id: holder.uri, ...claims } });

describe("another subject's claim", () => {
  const couple = (adult) =>
    issueAs('jwt_vc', issuer, {
      credentialSubject: [
        { id: other.uri, adult: !adult },
        { id: holder.uri, adult },
      ],
    });

  it.each([
    ['$.credentialSubject[*].adult', { const: true }],
    ['$..adult', { const: true }],
    ['$.vc.credentialSubject[?@.adult == true]', undefined],
    ['$.credentialSubject', { contains: { required: ['adult'], properties: { adult: { const: true } } } }],
  ])("is not the holder's at %s", async (path, filter) => {
    for (const relation of ['is_holder', 'same_subject']) {
      expect(await isAccepted(asking(path, filter, related(relation)), await couple(false))).toBe(false);
      expect(await isAccepted(asking(path, filter, related(relation)), await couple(true))).toBe(true);
    }
  });

  it.each([
    ['$..adult', { child: { id: other.uri, adult: true } }, false],
    ['$..adult', { adult: false, spouse: { adult: true } }, false],
    ['$..adult', { ages: { adult: true } }, true],
    ['$..child.adult', { child: { id: other.uri, adult: true } }, true],
  ])('is told from a nested claim at %s in %j', async (path, claims, expected) => {
    for (const credential of [await about(claims), await issueSdJwt(claims)]) {
      expect(await isAccepted(asking(path, { const: true }, related('is_holder')), credential)).toBe(expected);
    }
  });

  it.each([{}, related('is_holder', 'preferred')])('gives a warning under %j', async (constraints) => {
    const json = asking('$..adult', { const: true }, constraints);
    expect((await verify(json, [await couple(false)])).warnings).toMatchObject([{ reason: 'notHolderBound' }]);
    expect((await verify(json, [await couple(true)])).warnings).toEqual([]);
  });
});

describe('a list', () => {
  it.each([
    ['', { type: 'string', not: { enum: ['banned'] } }],
    ['', { not: { const: 'banned' } }],
    ['', { type: 'string', allOf: [{ not: { pattern: '^ban' } }] }],
    ['', { type: 'string', if: { const: 'banned' }, else: true, ...JSON.parse('{"then":false}') }],
    ['[*]', { type: 'string', not: { const: 'banned' } }],
  ])('does not defeat an exclusion at role%s: %j', async (step, filter) => {
    const json = asking(`$..role${step}`, filter);
    for (const make of [about, issueSdJwt]) {
      expect(await isAccepted(json, await make({ role: ['banned', 'member'] }))).toBe(false);
      expect(await isAccepted(json, await make({ role: ['member', ['banned']] }))).toBe(false);
      expect(await isAccepted(json, await make({ role: ['guest', 'member'] }))).toBe(true);
    }
  });

  it.each(['$.role', '$.role[*]'])('is not cleared at %s by keeping an element back', async (path) => {
    const json = asking(path, { type: 'string', not: { const: 'banned' } });
    const hiding = verify(json, [await issueSdJwt({ role: ['banned', 'member'] })], [[['role', 1]]]);
    await expect(hiding).rejects.toMatchObject({ reason: 'wrongMapping' });
  });

  it('does not clear an object of a member that its holder hides', async () => {
    const definition = asking('$.record', { type: 'object', not: { required: ['ban'] } });
    const issue = (record) =>
      issueSdJwt({ record }, { disclosable: Object.keys(record).map((name) => ['record', name]) });
    const shown = [[['record', 'since']]];
    await expect(verify(definition, [await issue({ since: 2020 })], shown)).resolves.toBeDefined();
    await expect(verify(definition, [await issue({ since: 2020, ban: 'for life' })], shown)).rejects.toMatchObject({
      reason: 'wrongMapping',
    });
  });

  const card = () => {
    const roles = ['guest', 'banned', 'member'];
    const lists = { roles, posts: roles.map((name) => ({ name })) };
    const disclosable = Object.keys(lists).flatMap((list) => roles.map((_, index) => [list, index]));
    return issueSdJwt({ ...lists, club: { roles } }, { disclosable: [...disclosable, ['club', 'roles', 0]] });
  };
  const clear = { not: { const: 'banned' } };

  it.each([
    ['$.roles[0]', { const: 'member' }, [2]],
    ['$.roles[1]', clear, [0, 2]],
    ['$.roles[-1]', { const: 'guest' }, [0]],
    ['$.roles[-2]', clear, [0, 2]],
    ['$.roles[:2]', clear, [0]],
    ['$.roles[::-1]', clear, [2]],
    ['$.posts[0].name', { const: 'member' }, [2]],
    ['$..posts[-1].name', { const: 'guest' }, [0]],
    ['$.posts[*].name', clear, [0, 2]],
    ['$.posts[?@.name].name', clear, [0, 2]],
    ['$[?@.roles[0] == "banned"]', undefined, []],
    ['$.roles', { maxItems: 1 }, [0]],
    ['$.roles', { items: { enum: ['guest', 'member'] } }, [0, 2]],
    ['$.roles', { const: ['guest'] }, [0]],
  ])('is not rearranged for %s under %j by hiding elements', async (path, filter, shown) => {
    const disclose = shown.map((index) => [path.includes('posts') ? 'posts' : 'roles', index]);
    await expect(verify(asking(path, filter), [await card()], [disclose])).rejects.toMatchObject({
      reason: 'wrongMapping',
    });
  });

  it.each([
    ['$.roles[0]', { const: 'guest' }, { roles: ['guest'] }],
    ['$.roles[1]', { const: 'banned' }, { roles: ['guest', 'banned'] }],
    ['$.roles[-1]', clear, { roles: ['member'] }],
    ['$.roles[-2]', { const: 'banned' }, { roles: ['banned', 'member'] }],
    ['$.roles[*]', { const: 'member' }, { roles: ['member'] }],
    ['$.posts[?@.name == "member"].name', undefined, { posts: [{ name: 'member' }] }],
    ['$.posts[*].name', { not: { const: 'spy' } }, { posts: [{}, {}, {}] }],
  ])('is disclosed as far as %s under %j needs', async (path, filter, claims) => {
    const presentationDefinition = asking(path, filter);
    const { credentials } = await verifyPresentationResponse(
      await respond(presentationDefinition, [await card()]),
      { presentationDefinition, ...binding, trustedIssuers: 'any' },
      makeContext({}, Date.now),
    );
    expect(credentials.a.claims).toMatchObject(claims);
  });

  it('does not pass a filter about text just by being no text', async () => {
    expect(await isAccepted(asking('$.type', { pattern: '^Admin$' }), await about({}))).toBe(false);
    expect(await isAccepted(asking('$.type', { pattern: '^Member$' }), await about({}))).toBe(true);
  });
});

describe.each(['$.iss', '$.issuer', '$.issuer.id', '$.vc.issuer', '$.vc.issuer.id', '$..issuer'])('%s', (path) => {
  const posing = (name) => ({ issuer: name, vc: { issuer: name } });

  it.each([
    ['dc+sd-jwt', posing(issuer.uri)],
    ['dc+sd-jwt', posing({ id: issuer.uri })],
    ['jwt_vc', { credentialSubject: { id: holder.uri, ...posing(issuer.uri) } }],
    ['vc+jwt', { issuer: { id: other.uri, name: issuer.uri }, credentialSubject: { id: holder.uri } }],
  ])('is the issuer that signed, in %s (%#)', async (format, members) => {
    const credential = await issueAs(format, other, members);
    expect(await isAccepted(asking(path, { const: issuer.uri }), credential)).toBe(false);
    expect(await isAccepted(asking(path, { not: { const: other.uri } }), credential)).toBe(false);
    expect(await isAccepted(asking(path, { const: other.uri }), credential)).toBe(true);
  });
});

it.each([
  ['1', other, false],
  ['user:1', other, false],
  ['1', issuer, true],
  [holder.uri, other, true],
])('takes a local name to hold within its issuer (%#)', async (sub, second, expected) => {
  const json = definitionOf([
    descriptor('a', [field('$.a', undefined, { id: 'f' })]),
    descriptor('b', [field('$.b', undefined, { id: 'g' })], {
      same_subject: [{ field_id: ['f', 'g'], directive: 'required' }],
    }),
  ]);
  const cards = [await issueAs('dc+sd-jwt', issuer, { sub, a: 1 }), await issueAs('dc+sd-jwt', second, { sub, b: 1 })];
  expect(await isAccepted(json, ...cards)).toBe(expected);
});

it('offers no SD-JWT whose optional claim fails its filter and cannot be hidden', async () => {
  const json = definitionOf([descriptor('a', [field('$.age', { minimum: 18 }, { optional: true })])]);
  expect(await isAccepted(json, await issueSdJwt({ age: 12 }, { disclosable: [] }))).toBe(false);
});

it('takes a subject that is no DID only where the site opts in, and names no holder for it', async () => {
  const card = await issue({ adult: true }, { subject: 'mailto:ada@example.com' });
  const ask = async (presentationDefinition, options) =>
    new Verifier().verifyPresentationResponse({
      response: await respondWith(presentationDefinition, [card]),
      ...{ presentationDefinition, trustedIssuers: 'any', ...binding, ...options },
    });
  const optIn = { allowUnboundSubject: true };
  await expect(ask(asking('$..adult'))).rejects.toMatchObject({ reason: 'wrongHolder' });
  expect((await ask(asking('$..adult'), optIn)).credentials.a).toMatchObject({ holder: undefined });
  const held = asking('$..adult', undefined, related('is_holder'));
  await expect(ask(held, optIn)).rejects.toMatchObject({ reason: 'notHolderBound' });
});
