import { describe, expect, it } from 'vitest';
import { createMdocIssuer, LICENCE_TYPE, LICENCE_NAMESPACE as NS } from '../../../e2e/peers/mdoc-issuer.ts';
import { createMdocReader } from '../../../e2e/peers/mdoc-reader.ts';
import { decodeCredential } from '../../formats/table.ts';
import { outlineOf } from '../outline.ts';
import { defaultAnswers, findAnswerFault } from '../rules.ts';
import { readDcApiRequest } from './dc-api.ts';
import { readLink } from './link.ts';
import { matchRequest, typeTestsOf } from './match.ts';
import { postResponse } from './transport.ts';
import { approve, contextFor, holder, identityCard, SITE } from './wallet.fixture.ts';

const office = createMdocIssuer();
const issue = async (options) => decodeCredential(await office.issue(holder.publicKey, options));
const licence = await issue();
const otherType = await issue({ docType: 'com.example.card' });
const reader = createMdocReader({ baseUrl: SITE, rootPem: office.rootPem });
const context = contextFor(reader.handler);

const requestFor = async (options) => readLink((await reader.createLink(options)).link, context);
const queryFor = async (options, held = licence) => matchRequest(await requestFor(options), [held]).queries[0];
const asking = (...names) => Object.fromEntries(names.map((name) => [name, false]));

async function answerLink(options, held = [identityCard, otherType, licence]) {
  const { id, link } = await reader.createLink(options);
  const request = await readLink(link, context);
  await postResponse(request.destination, await approve(request, held), context.http);
  return reader.outcome(id);
}

const ageAlone = {
  status: 'verified',
  documents: [{ docType: LICENCE_TYPE, nameSpaces: { [NS]: { age_over_21: true } } }],
};

describe.each(['1.0', 'draft24', 'draft18'])('in %s', (version) => {
  describe.each([
    [false, false],
    [true, false],
    [false, true],
    [true, true],
  ])('encrypted: %s, signed: %s', (encrypted, signed) => {
    it('a reader gets one element by link', async () => {
      expect(await answerLink({ version, encrypted, signed })).toEqual(ageAlone);
    });

    it('a reader gets one element through the browser', async () => {
      const { id, request } = await reader.createDcApiRequest({ version, encrypted, signed });
      const data = await approve(await readDcApiRequest(request, SITE, context), [otherType, licence]);
      expect(await reader.receive(id, data)).toEqual(ageAlone);
    });
  });

  it('the type is known before any card is opened', async () => {
    const [isWanted] = typeTestsOf(await requestFor({ version })).values();
    expect([licence, otherType].map(outlineOf).map(isWanted)).toEqual([true, false]);
    expect((await queryFor({ version })).wanted.types).toEqual([LICENCE_TYPE]);
  });

  it('what the reader will keep is noted', async () => {
    const { candidates } = await queryFor({ version, elements: { portrait: true, age_over_18: false } });
    expect(candidates[0].requested.map(({ retained }) => Boolean(retained))).toEqual([true, false]);
  });

  it.each([
    ['age_over_16', { age_over_18: true }],
    ['age_over_19', { age_over_21: true }],
    ['age_over_70', { age_over_65: false }],
  ])('%s is answered with the nearest statement', async (name, sent) => {
    const options = { version, elements: asking(name) };
    const { candidates } = await queryFor(options);
    expect(candidates[0].requested.map(({ path }) => path)).toEqual([[NS, ...Object.keys(sent)]]);
    expect((await answerLink(options)).documents[0].nameSpaces).toEqual({ [NS]: sent });
  });

  it('an age that no statement settles is not answered, though the birth date would tell', async () => {
    expect((await queryFor({ version, elements: asking('age_over_30') })).candidates).toEqual([]);
  });

  it('a third age statement leaves only beside the birth date', async () => {
    const ages = ['age_over_18', 'age_over_21', 'age_over_65'];
    const offered = (...names) => queryFor({ version, elements: asking(...names) });
    expect(await offered(...ages)).toMatchObject({ candidates: [], withheld: [{ reason: 'tooManyAges' }] });
    expect((await offered(...ages.slice(1))).candidates).toHaveLength(1);
    expect((await offered(...ages, 'birth_date')).candidates).toHaveLength(1);
  });
});

const queryOf = (id, claim) => ({ id, format: 'mso_mdoc', meta: { doctype_value: LICENCE_TYPE }, claims: [claim] });
const matching = async (credentials) =>
  matchRequest(await requestFor({ parameters: { dcql_query: { credentials } } }), [licence]);

it('refuses three age statements that are spread over three queries', async () => {
  const found = await matching([18, 21, 65].map((age) => queryOf(`q${age}`, { path: [NS, `age_over_${age}`] })));
  const answers = found.queries.map(({ id, candidates: [{ credential, requested }] }) => ({
    queryId: id,
    credential,
    disclose: [requested[0].path],
  }));
  expect(findAnswerFault(found, answers)).toBe('wrongClaims');
});

it('gives no whole namespace for a path that names no element', async () => {
  expect((await matching([queryOf('q', { path: [NS] })])).queries).toMatchObject([{ candidates: [], withheld: [] }]);
});

it.each(['age_in_years', 'age_birth_year'])('lets three age statements go beside %s', async (exact) => {
  const elements = { age_over_18: true, age_over_21: true, age_over_65: false, [exact]: 40 };
  const held = await issue({ nameSpaces: { [NS]: elements } });
  expect((await queryFor({ elements: asking(...Object.keys(elements)) }, held)).candidates).toHaveLength(1);
});

it('holds a stand-in to the value that is asked for', async () => {
  const isOver = async (age) =>
    defaultAnswers(await matching([queryOf('q', { path: [NS, `age_over_${age}`], values: [true] })]));
  expect([Boolean(await isOver(20)), Boolean(await isOver(70))]).toEqual([true, false]);
});

it.each([
  [{ issuerauth_alg_values: [-9], deviceauth_alg_values: [-7, -65537] }, 1],
  [{ issuerauth_alg_values: [-35] }, 0],
  [{ deviceauth_alg_values: [-65537] }, 0],
])('reads the COSE algorithms %j', async (mso_mdoc, offered) => {
  const parameters = { client_metadata: { vp_formats_supported: { mso_mdoc } } };
  expect((await queryFor({ parameters })).candidates).toHaveLength(offered);
});

it('puts the documents for a definition in one response', async () => {
  const input_descriptors = [LICENCE_TYPE, 'com.example.card'].map((id) => ({
    id,
    format: { mso_mdoc: {} },
    constraints: { fields: [{ path: [`$['${NS}']['given_name']`] }] },
  }));
  const parameters = { presentation_definition: { id: 'both', input_descriptors } };
  const { documents } = await answerLink({ version: 'draft18', encrypted: true, parameters });
  expect(documents.map(({ docType }) => docType)).toEqual([LICENCE_TYPE, 'com.example.card']);
});
