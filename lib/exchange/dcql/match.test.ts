import { UnsecuredJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { createCertificates } from '../../../e2e/peers/certificates.ts';
import { ISSUER, identityCard, jwtVc, sdJwt, VCT } from '../openid4vp/wallet.fixture.ts';
import { defaultAnswers, findAnswerFault } from '../rules.ts';
import { isRuleMet } from '../selection.ts';
import { hasFormatsFor, matchDcql } from './match.ts';
import { parseDcql } from './query.ts';

const asking = (id, more = {}) => ({ id, format: 'dc+sd-jwt', meta: { vct_values: [VCT] }, ...more });
const queryFor = (more, credentials) =>
  matchDcql(parseDcql({ credentials: [asking('q', more)] }), credentials).queries[0];
const pathsIn = ({ candidates }) => candidates.map(({ requested }) => requested.map(({ path }) => path));
const offered = ({ candidates }) => candidates.map(({ credential }) => credential);

const person = await sdJwt({
  name: 'Müller',
  age: 42,
  middle_name: null,
  address: { city: 'Köln' },
  degrees: [{ type: 'BSc' }, { school: 'Bonn' }, { type: 'MSc' }],
  mixed: [{ type: 'a' }, 'b'],
  nationalities: ['DE', 'FR'],
});

describe('claims', () => {
  test.each([
    [{ path: ['address', 'city'] }, '[[["address","city"]]]'],
    [{ path: ['nationalities', 1] }, '[[["nationalities",1]]]'],
    [{ path: ['degrees', null, 'type'] }, '[[["degrees",0,"type"],["degrees",2,"type"]]]'],
    [{ path: ['middle_name'] }, '[[["middle_name"]]]'],
    [{ path: ['age'], values: ['old', 42] }, '[[["age"]]]'],
    [{ path: ['nationalities', null], values: ['FR'] }, '[[["nationalities",1]]]'],
  ])('%j selects %s', (claim, paths) => {
    expect(JSON.stringify(pathsIn(queryFor({ claims: [claim] }, [person])))).toBe(paths);
  });

  test.each([
    { path: ['absent'] },
    { path: ['nationalities', 2] },
    { path: ['nationalities', '0'] },
    { path: ['nationalities', 'length'] },
    { path: ['address', null] },
    { path: ['mixed', null, 'type'] },
    { path: ['__proto__'] },
    { path: ['constructor'] },
    { path: ['age'], values: ['42'] },
    { path: ['nationalities'], values: ['DE'] },
  ])('%j keeps the whole credential back', (claim) => {
    expect(queryFor({ claims: [{ path: ['name'] }, claim] }, [person]).candidates).toEqual([]);
  });

  test('without claims, nothing hidden is asked for', () => {
    expect(pathsIn(queryFor({}, [person]))).toEqual([[]]);
  });

  test('a claim that is asked for twice is listed once', () => {
    const query = queryFor({ claims: [{ path: ['age'] }, { path: ['age'], intent_to_retain: true }] }, [person]);
    expect(query.candidates[0].requested).toEqual([{ path: ['age'], optional: false, retained: true }]);
    expect(query.wanted).toEqual({ types: [VCT], claims: ['age'] });
  });

  test('each credential answers with the first claim set that it holds', async () => {
    const claims = [
      { id: 'adult', path: ['age_over_18'], values: [true] },
      { id: 'born', path: ['birthdate'] },
    ];
    const minor = await sdJwt({ age_over_18: false, birthdate: '2020-01-01' });
    const query = queryFor({ claims, claim_sets: [['adult'], ['born']] }, [identityCard, person, minor]);
    expect(pathsIn(query)).toEqual([[['age_over_18']], [['birthdate']]]);
  });
});

describe('types and formats', () => {
  const w3c = (...type_values) => ({ format: 'jwt_vc_json', meta: { type_values } });

  test('vct_values and the format both have to fit', async () => {
    const all = [await sdJwt({ a: 1 }, { visible: { vct: 'other' } }), await jwtVc(VCT, { a: 1 }), person];
    expect(offered(queryFor({}, all))).toEqual([person]);
    expect(offered(queryFor({ format: 'vc+sd-jwt', meta: {} }, all))).toEqual([all[0], person]);
    expect(offered(queryFor({ format: 'mso_mdoc', meta: {} }, all))).toEqual([]);
  });

  test('type_values is a choice between whole sets of types', async () => {
    const all = await Promise.all([['A'], ['A', 'B'], ['C']].map((types) => jwtVc(types, { a: 1 })));
    expect(offered(queryFor(w3c(['A', 'B'], ['C']), all))).toEqual(all.slice(1));
  });

  test('a compact IRI matches the same text', async () => {
    const all = await Promise.all(['ex:Degree', 'other:Degree', 'Degree'].map((type) => jwtVc(type, { a: 1 })));
    expect(offered(queryFor(w3c(['VerifiableCredential', 'ex:Degree']), all))).toEqual([all[0]]);
  });

  test('an expanded type needs a context that could define its term', async () => {
    const context = ['https://www.w3.org/2018/credentials/examples/v1'];
    const all = [await jwtVc('Degree', { a: 1 }, { context }), await jwtVc('Degree', { a: 1 })];
    const base = 'https://www.w3.org/2018/credentials#VerifiableCredential';
    const query = queryFor(w3c([base, 'https://example.org/examples#Degree']), all);
    expect([offered(query), query.wanted.types]).toEqual([[all[0]], ['Degree']]);
    expect(offered(queryFor(w3c([base, 'Degree']), all))).toEqual(all);
  });

  test('a credential that is bound to nobody is offered only where the verifier allows it', async () => {
    const ticket = await sdJwt({ a: 1 }, { visible: { cnf: undefined } });
    const voucher = await jwtVc('Voucher', { a: 1 }, { subject: null });
    for (const [credential, more] of [
      [ticket, {}],
      [voucher, w3c(['Voucher'])],
    ]) {
      expect(queryFor(more, [credential])).toMatchObject({ candidates: [], withheld: [{ reason: 'notHolderBound' }] });
      expect(offered(queryFor({ ...more, require_cryptographic_holder_binding: false }, [credential]))).toEqual([
        credential,
      ]);
    }
  });
});

describe('trusted_authorities', async () => {
  const [one, other] = [createCertificates('one.example'), createCertificates('other.example')];
  const headers = [
    { x5c: one.x5c },
    { x5c: other.x5c },
    { trust_chain: [new UnsecuredJWT({ iss: 'https://anchor.example' }).encode()] },
    { x5c: ['damaged'], trust_chain: ['damaged'] },
  ];
  const all = await Promise.all(headers.map((header) => sdJwt({ a: 1 }, { header })));

  test.each([
    [[{ type: 'aki', values: ['AAAA', one.rootKeyId] }], [0]],
    [[{ type: 'openid_federation', values: ['https://anchor.example'] }], [2]],
    [[{ type: 'openid_federation', values: [ISSUER] }], [0, 1, 2]],
    [
      [
        { type: 'etsi_tl', values: [one.rootKeyId] },
        { type: 'aki', values: [other.rootKeyId] },
      ],
      [1],
    ],
    [[{ type: 'future', values: [ISSUER] }], [0, 1, 2, 3]],
    [[{ type: 'etsi_tl', values: ['https://list.example'] }], [0, 1, 2, 3]],
  ])('case %#', (trusted_authorities, positions) => {
    expect(offered(queryFor({ trusted_authorities }, all))).toEqual(positions.map((position) => all[position]));
  });
});

describe('credential_sets', () => {
  const credentials = [asking('a'), asking('b'), asking('c'), asking('foreign', { format: 'ac_vp' })];
  const parsed = (...credential_sets) => parseDcql({ credentials, credential_sets });
  const chosen = (query) => defaultAnswers(matchDcql(query, [person]))?.map(({ queryId }) => queryId);

  test('without sets, all is needed', () => {
    expect(chosen(parseDcql({ credentials: credentials.slice(0, 3) }))).toEqual(['a', 'b', 'c']);
    expect(chosen(parseDcql({ credentials }))).toBeUndefined();
  });

  test('one option meets a set, an optional set starts off, and a query in no set is not asked', () => {
    const query = parsed({ options: [['foreign'], ['a']], purpose: 'Age' }, { options: [['b']], required: false });
    const { queries, rule } = matchDcql(query, [person]);
    expect(chosen(query)).toEqual(['a']);
    expect(queries.map(({ id }) => id)).toEqual(['a', 'b', 'foreign']);
    expect(rule.members[0].purpose).toBe('Age');
    const met = [['a', 'b'], ['b'], ['a', 'foreign']].map((ids) => isRuleMet(rule, new Set(ids)));
    expect(met).toEqual([true, false, false]);
  });

  test('an optional option of two credentials goes whole or not at all', () => {
    const matching = matchDcql(parsed({ options: [['a']] }, { options: [['b', 'c']], required: false }), [person]);
    const faultOf = (ids) =>
      findAnswerFault(
        matching,
        ids.map((queryId) => ({ queryId, credential: person, disclose: [] })),
      );
    expect([['a'], ['a', 'b'], ['a', 'b', 'c']].map(faultOf)).toEqual([undefined, 'ruleNotMet', undefined]);
  });

  test('an option in an unknown format may have any shape', () => {
    const foreign = { id: 'new', format: 'future', meta: 7, claims: [{ namespace: 'a', claim_name: 'b' }] };
    const credential_sets = [{ options: [['new'], ['a']] }];
    expect(chosen(parseDcql({ credentials: [foreign, asking('a')], credential_sets }))).toEqual(['a']);
  });

  test('answers for other sets may meet a set twice', () => {
    expect(chosen(parsed({ options: [['a'], ['b']] }, { options: [['a', 'b']] }))).toEqual(['a', 'b']);
  });

  test('what no credential of this wallet could meet is named', () => {
    expect(hasFormatsFor(parsed({ options: [['foreign'], ['a']] }))).toBe(true);
    expect(hasFormatsFor(parsed({ options: [['a']] }, { options: [['foreign']], required: false }))).toBe(true);
    expect(hasFormatsFor(parsed({ options: [['foreign', 'a']] }))).toBe(false);
    expect(hasFormatsFor(parsed({ options: [['foreign']], required: false }))).toBe(false);
  });
});

test('the work grows with the number of credentials and no faster', () => {
  const readsFor = (count) => {
    let reads = 0;
    const counted = () => new Proxy(person, { get: (target, name) => ++reads && target[name] });
    queryFor({ claims: [{ path: ['name'] }], multiple: true }, Array.from({ length: count }, counted));
    return reads;
  };
  expect(readsFor(1000)).toBe(100 * readsFor(10));
});

describe('parseDcql', () => {
  const one = (more) => ({ credentials: [asking('q', more)] });
  const claim = { id: 'x', path: ['x'] };

  test.each([
    [null, 'dcql_query must be an object'],
    [{ credentials: [] }, 'dcql_query.credentials is missing'],
    [{ credentials: [asking('q'), asking('q')] }, 'the id "q" twice'],
    [{ ...one(), credential_sets: [{ options: [['z']] }] }, 'lacks the id "z"'],
    [{ ...one(), credential_sets: [{ options: [[]] }] }, 'options[0] must not be empty'],
    [one({ multiple: 'yes' }), 'multiple must be boolean'],
    [one({ claims: [{ path: [] }] }), 'path is missing'],
    [one({ claims: [{ path: [-1] }] }), 'path[0]'],
    [one({ claims: [claim, claim] }), 'the id "x" twice'],
    [one({ claim_sets: [['x']] }), 'lacks the id "x"'],
    [{ credentials: Array.from({ length: 101 }, (_, n) => asking(`q${n}`)) }, 'at most 100 entries'],
    [one({ claims: [claim], claim_sets: Array(2).fill(Array(600).fill('x')) }), 'more than 1000 claims'],
  ])('refuses case %#', (query, message) => {
    expect(() => parseDcql(query)).toThrow(
      expect.objectContaining({ name: 'Web5Error', message: expect.stringContaining(message) }),
    );
  });

  test('takes a member that is null or empty for absent, and any text for an id', () => {
    const unset = { multiple: null, claims: [], claim_sets: null, trusted_authorities: [] };
    expect(parseDcql({ ...one(unset), credential_sets: null })).toEqual(parseDcql(one()));
    expect(parseDcql(one({ id: 'personal id data' })).credentials[0].id).toBe('personal id data');
  });

  test('ignores unknown members', () => {
    expect(parseDcql({ ...one({ future: 1 }), future: 1 })).toEqual(parseDcql(one()));
  });
});
