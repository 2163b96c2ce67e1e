import { expect, it } from 'vitest';
import { createRegistrar } from '../../../e2e/peers/diploma.ts';
import { decodeCredential } from '../../formats/table.ts';
import { isChoiceWhole } from '../selection.ts';
import { matchExamples } from './match.ts';
import { parsePresentationRequest } from './request.ts';

const college = await createRegistrar();
const diploma = decodeCredential(JSON.stringify(await college.issue('did:key:z6Mkholder')));
const match = (...query) => matchExamples(parsePresentationRequest({ query }), [diploma]);
const byExample = (credentialQuery, more) => ({ type: 'QueryByExample', credentialQuery, ...more });
const achievement = (members) => ({ example: { credentialSubject: { achievement: members } } });

it.each([
  [{}, []],
  [{ example: { '@context': ['https://www.w3.org/2018/credentials/v1'], type: ['OpenBadgeCredential'] } }, ['type/1']],
  [{ example: { issuer: college.did } }, ['issuer/id']],
  [
    achievement({ name: '', tag: 'Oceanography' }),
    ['credentialSubject/achievement/name', 'credentialSubject/achievement/tag/1'],
  ],
  [
    achievement({ alignment: [{ targetName: 'Scientific writing' }] }),
    ['credentialSubject/achievement/alignment/2/targetName'],
  ],
  [{ trustedIssuer: [{ required: true, issuer: college.did }] }, []],
  [{ acceptedIssuers: ['did:example:other', { recognizedIn: { id: 'https://list.example' } }] }, []],
  [{ acceptedIssuers: ['did:example:other'] }, undefined],
  [{ example: { type: ['OpenBadgeCredential', 'Licence'] } }, undefined],
  [achievement({ creditsAvailable: '180' }), undefined],
  [achievement({ constructor: '' }), undefined],
])('%j asks for %j', (query, paths) => {
  const [candidate] = match(byExample(query)).queries[0].candidates;
  expect(candidate?.requested.map(({ path }) => path.join('/'))).toEqual(paths);
});

it.each([
  [[byExample({ acceptedCryptosuites: [{ cryptosuite: 'bbs-2023' }] })]],
  [[byExample({}), { type: 'DIDAuthentication', acceptedMethods: [{ method: 'web' }] }]],
])('withholds what the verifier could not check: %j', (queries) => {
  expect(match(...queries).queries).toMatchObject([{ candidates: [], withheld: [{ reason: 'formatNotAccepted' }] }]);
});

it("takes any of the suites in which a credential's issuer has signed it", () => {
  const request = parsePresentationRequest({ query: byExample({ acceptedCryptosuites: ['ecdsa-jcs-2019'] }) });
  const { queries } = matchExamples(request, [{ ...diploma, otherAlgorithms: ['ecdsa-jcs-2019'] }]);
  expect(queries[0].candidates).toHaveLength(1);
});

it('wants all of one group, or of another', () => {
  const { rule } = match(
    byExample({}, { group: 'a' }),
    byExample([{}, { required: false }], { group: 'a' }),
    byExample({}),
    byExample({}, { group: 'b' }),
    { type: 'ZcapQuery', group: 'b' },
  );
  const choices = [['0.0'], ['0.0', '1.0'], ['0.0', '1.0', '1.1'], ['2.0'], ['0.0', '2.0'], ['3.0']];
  expect(choices.map((ids) => isChoiceWhole(rule, new Set(ids)))).toEqual([false, true, true, true, false, false]);
});

it.each([
  [[], 'invalidRequest'],
  [[{ type: 'DIDAuthentication' }, { type: 'ZcapQuery' }], 'unsupported'],
  [Array(101).fill(byExample({})), 'tooLarge'],
  [[byExample({ example: { type: Array(9000).fill('') } })], 'tooLarge'],
])('refuses request %#', (queries, code) => {
  expect(() => match(...queries)).toThrow(expect.objectContaining({ code }));
});

it.each([
  [{ acceptedIssuers: ['did:example:other'] }, { reason: 'otherIssuer' }],
  [achievement({ name: '', fieldOfStudy: 'Law' }), { reason: 'wrongValue', claims: ['fieldOfStudy'] }],
  [achievement({ name: '', humanCode: '' }), { reason: 'claimMissing', claims: ['humanCode'] }],
])('says why the diploma does not answer %j', (query, mismatch) => {
  expect(match(byExample(query)).queries[0].whyNot(diploma)).toEqual(mismatch);
});
