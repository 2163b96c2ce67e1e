import { encode, Tagged } from 'cborg';
import { describe, expect, it } from 'vitest';
import { askLicence, createIsoReader } from '../../../e2e/peers/iso-reader.ts';
import { LICENCE_TYPE, LICENCE_NAMESPACE as NS } from '../../../e2e/peers/mdoc-issuer.ts';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { device, deviceKey, licence, office, outcome, sign1, toToken } from '../../formats/mdoc/mdoc.fixture.ts';
import { decodeCredential } from '../../formats/table.ts';
import { judgeVerifier } from '../openid4vp/client.ts';
import { defaultAnswers, findAnswerFault } from '../rules.ts';
import { matchDeviceQuery } from './match.ts';
import { needsZeroKnowledge, readReaderRequest } from './request.ts';
import { buildReaderResponse } from './response.ts';
import { sessionTranscriptOf } from './session.ts';

const origin = 'https://shop.example';
const context = { now: Date.now };
const reader = createIsoReader({ origin, rootPem: office.rootPem });
const pid = await office.issue(deviceKey, { docType: 'pid', nameSpaces: { [NS]: { age_over_21: true, town: 'Ulm' } } });
const held = [licence, pid].map(decodeCredential);
const { encryptionInfo } = (await reader.ask()).request.data;

const embed = (value) => new Tagged(24, encode(value));
const items = (elements, more = {}) => embed({ docType: LICENCE_TYPE, nameSpaces: { [NS]: elements }, ...more });
const dataOf = (all, more = {}) => ({
  encryptionInfo,
  deviceRequest: toToken({ version: '1.1', docRequests: all.map((itemsRequest) => ({ itemsRequest })), ...more }),
});
const read = (...parts) => readReaderRequest(dataOf(...parts), origin, context);
const match = async (...parts) => matchDeviceQuery(await read(...parts), held);
const chosen = (matching) =>
  defaultAnswers(matching)?.map(({ credential, disclose }) => [
    credential.types[0],
    ...disclose.map((path) => path[1]),
  ]);
const AGE = { age_over_21: false };

describe('what is asked', () => {
  it('leaves out what the card lacks, and says what is kept', async () => {
    const { queries } = await match([items({ given_name: true, height: false, family_name: false })]);
    expect(queries[0].candidates.map(({ requested }) => requested)).toEqual([
      expect.arrayContaining([
        { path: [NS, 'given_name'], optional: false, retained: true },
        { path: [NS, 'family_name'], optional: false },
      ]),
    ]);
    expect(queries[0].candidates[0].requested).toHaveLength(2);
    expect(chosen(await match([items({ height: false })]))).toBeUndefined();
  });

  it('answers an age with the nearest statement, and never with the birth date', async () => {
    const instead = (element, ...sets) => ({
      requestInfo: {
        alternativeDataElements: [
          { requestedElement: [NS, element], alternativeElementSets: sets.map((set) => set.map((one) => [NS, one])) },
        ],
      },
    });
    expect(chosen(await match([items({ age_over_19: false })]))).toEqual([[LICENCE_TYPE, 'age_over_21']]);
    expect(
      chosen(await match([items({ age_over_30: false }, instead('age_over_30', ['birth_date']))])),
    ).toBeUndefined();
    const names = instead('full_name', ['given_name', 'title'], ['given_name', 'family_name']);
    expect(chosen(await match([items({ full_name: false }, names)]))).toEqual([
      [LICENCE_TYPE, 'given_name', 'family_name'],
    ]);
    const probing = await match([items({ age_over_18: false, age_over_21: false, age_over_65: false })]);
    expect(probing.queries[0]).toMatchObject({ candidates: [], withheld: [{ reason: 'tooManyAges' }] });
  });

  it('chooses every document that is held, but one of those that say the same', async () => {
    const absent = items({ name: false }, { docType: 'passport' });
    expect(chosen(await match([absent, items(AGE), items({ town: false }, { docType: 'pid' })]))).toEqual([
      [LICENCE_TYPE, 'age_over_21'],
      ['pid', 'town'],
    ]);
    const alike = await match([items(AGE, { docType: 'passport' }), items(AGE), items(AGE, { docType: 'pid' })]);
    expect(chosen(alike)).toEqual([[LICENCE_TYPE, 'age_over_21']]);
    const both = held.map((credential, place) => ({
      queryId: `${place + 1}`,
      credential,
      disclose: [[NS, 'age_over_21']],
    }));
    expect(findAnswerFault(alike, both)).toBeUndefined();
  });

  it('follows use cases and issuer identifiers', async () => {
    const all = [items(AGE, { docType: 'passport' }), items(AGE), items({ town: false }, { docType: 'pid' })];
    const using = async (...useCases) => chosen(await match(all, { deviceRequestInfo: embed({ useCases }) }));
    expect(
      await using({ mandatory: true, documentSets: [[0], [2]] }, { mandatory: false, documentSets: [[1]] }),
    ).toEqual([['pid', 'town']]);
    expect(await using({ mandatory: true, documentSets: [[0, 1]] })).toBeUndefined();
    const under = async (keyId) => chosen(await match([items(AGE, { requestInfo: { issuerIdentifiers: [keyId] } })]));
    expect(await under(office.root.keyId)).toHaveLength(1);
    expect(await under(new Uint8Array(20))).toBeUndefined();
  });

  it('leaves to another wallet what needs a zero-knowledge proof', () => {
    const asking = (zkRequired) => dataOf([items(AGE, { requestInfo: { zkRequest: { zkRequired } } })]);
    expect([asking(true), asking(false), {}].map(needsZeroKnowledge)).toEqual([true, false, false]);
  });

  it.each([
    ['data.deviceRequest is missing', {}],
    ['docRequests must not be empty', dataOf([])],
    ['at most 32', dataOf(Array(33).fill(items(AGE)))],
    ['asks for no element', dataOf([items({})])],
    ['the version "2.0"', dataOf([items(AGE)], { version: '2.0' })],
    [
      'names document 1',
      dataOf([items(AGE)], { deviceRequestInfo: embed({ useCases: [{ mandatory: true, documentSets: [[1]] }] }) }),
    ],
    ['is cut short', { encryptionInfo, deviceRequest: dataOf([items(AGE)]).deviceRequest.slice(0, 40) }],
    ['encryptionInfo[0]', { ...dataOf([items(AGE)]), encryptionInfo: toToken(['other', {}]) }],
  ])('refuses a request with a clear cause: %s', async (message, data) => {
    await expect(readReaderRequest(data, origin, context)).rejects.toThrow(message);
  });
});

describe('who asks', () => {
  const root = makeCertificate('Readers', { ca: true });
  const [shop, stranger] = [makeCertificate('Shop', { issuer: root }), makeCertificate('Stranger')];
  const transcript = sessionTranscriptOf({ origin, encryptionInfo });
  const signed = async (by, label, ...parts) =>
    (await sign1(encode(embed([label, transcript, ...parts])), by)).with(2, null);
  const judged = async (request, pem = root.pem) =>
    judgeVerifier((await request).verifier, { ...context, trustedCertificates: [pem] });
  const [age, name] = [items(AGE), items({ given_name: false })];

  it("is proven only by a trusted certificate, and only for the page's origin", async () => {
    const asking = async (signedFor) =>
      readReaderRequest((await reader.ask({ signedFor })).request.data, origin, context);
    expect(await judged(asking(undefined))).toMatchObject({ kind: 'origin', name: origin });
    expect(await judged(asking(origin))).toMatchObject({ trust: 'notOnList', name: 'shop.example' });
    expect(await judged(asking(origin), reader.rootPem)).toMatchObject({ trust: 'proven', authority: 'Example Root' });
    expect(await outcome(asking('https://other.example'))).toBe('badSignature');
  });

  it('is any trusted signer of the whole request, use cases included', async () => {
    const deviceRequestInfo = embed({ useCases: [{ mandatory: true, documentSets: [[0], [1]] }] });
    const signers = (info) =>
      Promise.all([stranger, shop].map((by) => signed(by, 'ReaderAuthenticationAll', [age, name], info)));
    const readerAuthAll = await signers(deviceRequestInfo);
    const proven = { trust: 'proven', name: 'Shop' };
    expect(await judged(read([age, name], { deviceRequestInfo, readerAuthAll }))).toMatchObject(proven);
    expect(await judged(read([age, name], { readerAuthAll: await signers(null) }))).toMatchObject(proven);
    expect(await outcome(read([age, name], { readerAuthAll }))).toBe('badSignature');
    expect(await outcome(read([age, age], { deviceRequestInfo, readerAuthAll }))).toBe('badSignature');
  });

  it('is the page, or another signer, where a signature cannot be checked', async () => {
    const lapsed = makeCertificate('Lapsed', { issuer: root, until: new Date('2021-01-01') });
    const [old, good] = await Promise.all(
      [lapsed, shop].map((by) => signed(by, 'ReaderAuthenticationAll', [age], null)),
    );
    const brainpool = good.with(0, encode(new Map([[1, -265]])));
    for (const unchecked of [old, brainpool]) {
      expect(await judged(read([age], { readerAuthAll: [unchecked] }))).toMatchObject({ kind: 'origin', name: origin });
      expect(await judged(read([age], { readerAuthAll: [unchecked, good] }))).toMatchObject({ name: 'Shop' });
    }
  });

  it('is not a reader who signed for one document of two', async () => {
    const by = async (signer, itemsRequest) => ({
      itemsRequest,
      readerAuth: await signed(signer, 'ReaderAuthentication', itemsRequest),
    });
    const kindWith = async (second) => (await judged(read([], { docRequests: [await by(shop, age), second] }))).kind;
    expect(await kindWith(await by(shop, name))).toBe('certificate');
    expect(await kindWith(await by(stranger, name))).toBe('origin');
    expect(await kindWith({ itemsRequest: name })).toBe('origin');
  });
});

it('gives @owf/mdoc several documents in one answer, and refuses to add to them', async () => {
  const docRequests = [askLicence(), { docType: 'pid', namespaces: { [NS]: { town: true } } }];
  const { request: asked, receive } = await reader.ask({ docRequests });
  const request = JSON.parse(JSON.stringify(await readReaderRequest(asked.data, origin, context)));
  const answers = defaultAnswers(matchDeviceQuery(request, held));
  const options = { ...context, holderOf: async () => device };
  expect(await receive(await buildReaderResponse(request, answers.toReversed(), options))).toEqual([
    { docType: LICENCE_TYPE, nameSpaces: { [NS]: { age_over_21: true } } },
    { docType: 'pid', nameSpaces: { [NS]: { town: 'Ulm' } } },
  ]);
  const more = [{ ...answers[0], disclose: [...answers[0].disclose, [NS, 'birth_date']] }];
  expect(await outcome(buildReaderResponse(request, more, options))).toBe('wrongClaims');
});
