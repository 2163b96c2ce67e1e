import { describe, expect, it } from 'vitest';
import { signJwt } from '../../crypto/jwt.ts';
import { decodeCredential } from '../../formats/table.ts';
import { defaultAnswers } from '../rules.ts';
import { parseDefinition } from './definition.ts';
import { definitionOf, descriptor, field, holder, issue, issuer, issueSdJwt, other } from './exchange.fixture.ts';
import { matchDefinition } from './match.ts';

const member = await issue({
  tier: 'gold',
  'given-name': 'Ada',
  born: '1990-05-06T10:00:00Z',
  adult: true,
  text: `${'a'.repeat(40)}b`,
  cards: [
    { kind: 'x', no: 1 },
    { kind: 'y', no: 2 },
  ],
});
const match = (json, credentials, options) => matchDefinition(parseDefinition(json), credentials, options);
const queryFor = (fields, credentials = [member], constraints = {}, more = {}) =>
  match(definitionOf([descriptor('a', fields, constraints, more)]), credentials).queries[0];
const pathsFor = (one, credential = member) =>
  queryFor([one], [credential]).candidates[0]?.requested.map(({ path }) => path);
const subject = (...steps) => [['credentialSubject', ...steps]];

describe('fields', () => {
  it.each([
    ['$.vc.credentialSubject.tier', undefined, subject('tier')],
    ['$.credentialSubject.tier', undefined, subject('tier')],
    ['$..tier', undefined, subject('tier')],
    ['$.iss', { const: issuer.uri }, [['issuer']]],
    ['$.sub', { const: holder.uri }, subject('id')],
    ['$.nbf', { type: 'number' }, [['issuanceDate']]],
    ['$.@context', undefined, [['@context']]],
    ['$.vc.@context[0]', undefined, [['@context', 0]]],
    ['$.credentialSubject.given-name', undefined, subject('given-name')],
    ['$.credentialSubject.cards.[1].no', undefined, subject('cards', 1, 'no')],
    ['$[credentialSubject].cards.1.no', undefined, subject('cards', 1, 'no')],
    ["$.credentialSubject.cards[?(@.kind === 'y' && @.no > 1.5)].no", undefined, subject('cards', 1, 'no')],
    ['$.credentialSubject.cards[*].no', { minimum: 2 }, subject('cards', 1, 'no')],
    ['$.type', { type: 'array', contains: { const: 'Member' } }, [['type']]],
    ['$.type', { type: 'string', pattern: 'Member' }, [['type', 1]]],
    ['$.credentialSubject.born', { type: 'string', format: 'date', formatMaximum: '1990-05-06' }, subject('born')],
  ])('finds %s under %j', (path, filter, expected) => {
    expect(pathsFor(field(path, filter))).toEqual(expected);
  });

  it.each([
    ['$.credentialSubject.absent', undefined],
    ['$.credentialSubject.constructor', undefined],
    ['$.type.length', undefined],
    ['$.type', { contains: { const: 'Admin' } }],
    ['$.type', { minItems: 3 }],
    ['$.credentialSubject.born', { format: 'date', formatMaximum: '1990-05-05' }],
    ['$.credentialSubject.text', { pattern: '(a+)+$' }],
    ["$.credentialSubject[?search(@, '(a+)+c')]", undefined],
  ])('does not find %s under %j', (path, filter) => {
    expect(pathsFor(field(path, filter))).toBeUndefined();
  });

  it('matches where an optional claim is absent', () => {
    const fields = [
      field('$.absent', undefined, { optional: true }),
      field('$.id', undefined, { optional: true, purpose: 'p' }),
    ];
    expect(queryFor(fields).candidates[0].requested).toEqual([{ path: ['id'], optional: true, purpose: 'p' }]);
  });

  it('gives each candidate the places at which its own values lie', async () => {
    const credentials = [
      await issue({ a: 1 }),
      await issue({ b: 1 }),
      await issue({ b: [0, 1] }),
      await issue({ b: 1 }),
    ];
    const { candidates } = queryFor(
      [{ path: ['$.credentialSubject.a', '$.vc.credentialSubject.b'], filter: { const: 1 } }],
      credentials,
    );
    expect(candidates.map(({ requested }) => requested[0].path.slice(1))).toEqual([['a'], ['b'], ['b', 1], ['b']]);
  });

  it('matches data model 2.0 under either spelling', async () => {
    const credential = await issue({ tier: 'gold' }, { dataModel: '2.0' });
    expect(pathsFor(field('$.vc.credentialSubject.tier'), credential)).toEqual(subject('tier'));
    expect(pathsFor(field('$.iss', { const: issuer.uri }), credential)).toEqual([['issuer']]);
  });

  it.each(['$.iss', '$.issuer', '$.vc.issuer', "$['iss','issuer']"])(
    'lets no issuer pass for another at %s',
    async (path) => {
      const vc = { ...member.document, issuer: other.uri, iss: issuer.uri, vc: { issuer: issuer.uri } };
      const token = await signJwt({ iss: other.uri, issuer: issuer.uri, vc }, await other.getSigner());
      expect(pathsFor(field(path, { const: other.uri }), decodeCredential(token))).toEqual([['issuer']]);
      expect(pathsFor(field(path, { const: issuer.uri }), decodeCredential(token))).toBeUndefined();
    },
  );

  it('takes a costly credential for no match, and judges the next on its own', async () => {
    const deep = await issue({ a: JSON.parse(`${'{"a":'.repeat(50)}1${'}'.repeat(50)}`) });
    expect(queryFor([field('$..*..*..*..*')], [deep, member]).candidates.map(({ credential }) => credential)).toEqual([
      member,
    ]);
  });

  it('has budget enough for a descent through a credential with many claims', async () => {
    const credential = await issue({
      ...Object.fromEntries([...Array(300).keys()].map((n) => [`c${n}`, { n }])),
      tier: 1,
    });
    expect(pathsFor(field('$..tier'), credential)).toEqual(subject('tier'));
  });
});

describe('constraints', () => {
  const tier = field('$.credentialSubject.tier', { const: 'gold' }, { id: 'tier' });

  it.each([
    ['cannotLimitDisclosure', tier, { limit_disclosure: 'required' }, {}],
    ['cannotProvePredicate', { ...tier, predicate: 'required' }, {}, {}],
    ['formatNotAccepted', tier, {}, { format: { ldp_vc: {} } }],
    ['formatNotAccepted', tier, {}, { format: { jwt_vc: { alg: ['ES256'] } } }],
  ])('withholds as %s', (reason, one, constraints, more) => {
    expect(queryFor([one], [member], constraints, more)).toMatchObject({ candidates: [], withheld: [{ reason }] });
  });

  it.each([
    [{ ...tier, predicate: 'preferred' }, { limit_disclosure: 'preferred', subject_is_issuer: 'preferred' }, {}],
    [field('$.credentialSubject.adult', { const: true }, { predicate: 'required' }), {}, {}],
    [tier, {}, { format: { jwt_vc_json: { alg: ['Ed25519'] } } }],
    [tier, {}, { format: { jwt_vp: { alg: ['EdDSA'] } } }],
  ])('offers, case %#', (one, constraints, more) => {
    expect(queryFor([one], [member], constraints, more).candidates).toHaveLength(1);
  });

  it('withholds a credential with no subject under is_holder', async () => {
    const bearer = await issue({ tier: 'gold' }, { subject: undefined });
    expect(
      queryFor([tier], [bearer, member], { is_holder: [{ field_id: ['tier'], directive: 'required' }] }),
    ).toMatchObject({
      candidates: [{ credential: member }],
      withheld: [{ credential: bearer, reason: 'notHolderBound' }],
    });
  });

  it('keeps to self-issued credentials under subject_is_issuer', async () => {
    const own = await issue({ tier: 'gold' }, { subject: issuer.uri });
    expect(queryFor([tier], [member, own], { subject_is_issuer: 'required' }).candidates).toMatchObject([
      { credential: own },
    ]);
  });

  it('follows statuses', () => {
    const json = definitionOf([descriptor('a', [tier], { statuses: { active: { directive: 'required' } } })]);
    const offered = (status) => match(json, [member], { statusOf: () => status }).queries[0].candidates.length;
    expect(['valid', 'suspended', 'revoked', 'unknown'].map(offered)).toEqual([1, 0, 0, 0]);
  });

  it('asks an SD-JWT for no optional value that may go only as a predicate', async () => {
    const age = field('$.age', { minimum: 18 }, { optional: true, predicate: 'required' });
    expect(pathsFor(age, await issueSdJwt({ age: 30 }))).toEqual([]);
  });
});

describe('requirements', () => {
  const inGroup = (id, group) => descriptor(id, [field(`$.credentialSubject.${id}`)], {}, { group: [group] });
  const answered = (json, credentials) => defaultAnswers(match(json, credentials))?.map(({ queryId }) => queryId);

  it('counts descriptors, not credentials', async () => {
    const json = definitionOf([inGroup('tier', 'A'), inGroup('absent', 'A')], {
      submission_requirements: [{ rule: 'pick', count: 2, from: 'A' }],
    });
    expect(answered(json, [member, await issue({ tier: 'silver' })])).toBeUndefined();
  });

  it('takes the nested branch that can be met, and leaves out a group that nothing names', () => {
    const from_nested = [
      { rule: 'all', from: 'A' },
      { rule: 'pick', min: 1, from: 'B' },
    ];
    const json = definitionOf(
      [inGroup('tier', 'A'), inGroup('absent', 'A'), inGroup('born', 'B'), inGroup('adult', 'C')],
      {
        submission_requirements: [{ rule: 'pick', count: 1, from_nested }],
      },
    );
    expect(answered(json, [member])).toEqual(['born']);
    expect(match(json, [member]).queries).toHaveLength(3);
  });
});
