import { describe, expect, it } from 'vitest';
import { makeContext } from '../../credentials/credentials.fixture.ts';
import { parseDefinition } from './definition.ts';
import { binding, definitionOf, descriptor, field, issue, issueSdJwt, respond } from './exchange.fixture.ts';
import { matchDefinition } from './match.ts';
import { verifyPresentationResponse } from './verify.ts';

const SCHEMA = 'https://club.example.com/member.json';
const claims = { age: 30, born: '1990-05-06', pair: ['a', 1], text: 'a'.repeat(2000) };
const member = await issue(claims, {
  context: ['https://club.example.com/terms/v1'],
  credentialSchema: { id: SCHEMA, type: 'JsonSchema' },
});
const isOffered = (json, credential = member) =>
  matchDefinition(parseDefinition(json), [credential]).queries[0].candidates.length > 0;
const verify = (response, presentationDefinition) =>
  verifyPresentationResponse(
    response,
    { presentationDefinition, ...binding, trustedIssuers: 'any' },
    makeContext({}, Date.now),
  );

describe('version 1', () => {
  const withSchema = (schema) => definitionOf([{ id: 'a', schema }]);
  const required = (uri) => ({ uri, required: true });

  it.each([
    [[{ uri: SCHEMA }], true],
    [[{ uri: 'Other' }, { uri: 'Member' }], true],
    [[{ uri: 'https://club.example.com/terms/v1' }], true],
    [[{ uri: 'https://club.example.com/terms#Member' }], true],
    [{ name: 'A draft', uri: ['Other', SCHEMA] }, true],
    [[required(SCHEMA), required('Member'), { uri: 'Other' }], true],
    [[{ uri: 'Other' }], false],
    [[{ uri: 'https://bank.example.com/terms#Member' }], false],
    [[required('Other'), { uri: 'Member' }], false],
  ])('judges the schema %j', (schema, expected) => {
    expect(isOffered(withSchema(schema))).toBe(expected);
  });

  it('is answered, and the verifier holds the answer to the schema', async () => {
    const response = await respond(withSchema([{ uri: 'Id' }]), [member, await issueSdJwt({})]);
    expect((await verify(response, withSchema([{ uri: 'Id' }]))).credentials.a.types).toEqual(['Id']);
    await expect(verify(response, withSchema([{ uri: 'Member' }]))).rejects.toMatchObject({ reason: 'wrongMapping' });
  });
});

const number = { definitions: { n: { type: 'number' } }, $ref: '#/definitions/n' };

it.each([
  [
    'age',
    { ...number, maximum: 5 },
    { ...number, maximum: 5, $schema: 'https://json-schema.org/draft/2020-12/schema' },
  ],
  ['pair', { items: [{ const: 'a' }, { const: 1 }] }, { items: [{ const: 'a' }], additionalItems: false }],
  ['age', { minimum: 29, exclusiveMinimum: true }, { minimum: 30, exclusiveMinimum: true }],
  ['age', { maximum: 30, exclusiveMaximum: false }, { maximum: 30, exclusiveMaximum: true }],
  ['age', { type: 'number', minimum: '30' }, { type: 'number', minimum: '31' }],
  ['born', { type: 'string', format: 'date', maximum: '1990-5-6' }, { type: 'string', maximum: '1990-05-05' }],
  ['born', { type: 'date', minimum: '1990-05-06' }, { type: 'date', exclusiveMinimum: '1990-05-06' }],
  ['born', { formatMinimum: '1990-5-6' }, { formatMinimum: '1990-05-7' }],
  ['pair[(@.length-1)]', { const: 1 }, { const: 'a' }],
  ['age', { _const: 30 }, { _enum: [31] }],
  ['age', { type: 'number', const: null, pattern: null }, { const: null }],
  ['pair', { type: 'array', pattern: '^a$' }, { type: 'array', pattern: '^b$' }],
  ['pair', { type: 'array', const: 'a' }, { type: 'array', const: 'b' }],
  ['text', { pattern: '^.{5,2048}$' }, { pattern: '^.{5,1999}$' }],
])('passes %s under %j, and not under %j', (name, ...filters) => {
  const asking = (filter) => definitionOf([descriptor('a', [field(`$.credentialSubject.${name}`, filter)])]);
  expect(filters.map((filter) => isOffered(asking(filter)))).toEqual([true, false]);
});

describe('a loosely written definition', () => {
  const loose = (path, constraints = {}) => ({
    name: null,
    format: { jwt_vc_json: { alg: 'EdDSA', proof_type: null }, 'vc+sd-jwt': {}, ldp_vc: null },
    submission_requirements: [{ rule: 'Pick', count: 1, min: null, from: 'A', from_nested: [] }],
    input_descriptors: [
      {
        id: 'a',
        group: 'A',
        schema: null,
        constraints: { fields: [{ id: null, purpose: '', path, filter: null }], statuses: null, ...constraints },
      },
    ],
  });

  it('keeps its meaning', () => {
    expect(isOffered(loose(' $..age'))).toBe(true);
    expect(isOffered({ presentation_definition: loose('$..age') })).toBe(true);
    expect(isOffered(loose('credentialSubject.age'))).toBe(true);
    expect(isOffered(loose('$..absent'))).toBe(false);
    expect(isOffered(loose('$..age', { limit_disclosure: true }))).toBe(false);
    expect(isOffered({ ...loose('$..age'), format: { ldp_vc: null } })).toBe(false);
  });

  it('discloses only the last element where that is asked for', async () => {
    const response = await respond(loose('$.pair[-1]'), [await issueSdJwt(claims)]);
    expect((await verify(response, loose('$.pair[-1]'))).credentials.a.claims.pair).toEqual([1]);
  });

  it.each(['$.pair.1', '$..pair[1]', '$.pair[1:]'])('is answered so that the verifier finds %s', async (path) => {
    const response = await respond(loose(path), [await issueSdJwt(claims)]);
    expect((await verify(response, loose(path))).credentials.a.claims.pair).toEqual(['a', 1]);
  });
});
