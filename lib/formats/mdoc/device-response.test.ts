import { expect, it } from 'vitest';
import { LICENCE_NAMESPACE as NS } from '../../../e2e/peers/mdoc-issuer.ts';
import { makeDid } from '../../credentials/credentials.fixture.ts';
import { inspectPresentation, verifyPresentation } from '../presentations.ts';
import { verifyCredential } from '../verify.ts';
import { mdoc } from './format.ts';
import {
  changed,
  deviceKey,
  fromToken,
  licence,
  office,
  outcome,
  presented,
  session,
  trusting,
} from './mdoc.fixture.ts';

const age = await presented(licence, [[NS, 'age_over_21']]);
const documentsIn = async (token) =>
  (await verifyPresentation(token, session, trusting())).credentials.map(({ document }) => document);
const firstOf = (response) => response.get('documents')[0];
const verdictOn = (token, expected = {}) => outcome(verifyPresentation(token, { ...session, ...expected }, trusting()));

it('holds the chosen elements alone, each of them whole', async () => {
  expect(await documentsIn(age)).toEqual([{ [NS]: { age_over_21: true } }]);
  expect(await documentsIn(await presented(licence, []))).toEqual([{}]);
  const part = [NS, 'driving_privileges', 0, 'vehicle_category_code'];
  const [document] = await documentsIn(await presented(licence, [part]));
  expect(document[NS]).toEqual({ driving_privileges: [expect.anything(), expect.anything()] });
  const isSent = mdoc.reveals().revealedBy([part]);
  expect([isSent([NS, 'driving_privileges', 1, 'issue_date']), isSent([NS, 'birth_date'])]).toEqual([true, false]);
});

it('leaves behind what rides in the header that nobody signed', async () => {
  const tagged = changed(licence, (all) => all.get('issuerAuth')[1].set('customer', 4711));
  const [, header] = firstOf(fromToken(await presented(tagged, [])))
    .get('issuerSigned')
    .get('issuerAuth');
  expect([...header.keys()]).toEqual([33]);
});

it('is refused for another request, and where the request is not given', async () => {
  expect(await verdictOn(age, { transcript: [null, null, ['shop', 'd']] })).toBe('badSignature');
  expect(await verdictOn(age, { transcript: undefined, allowUnbound: true })).toBe('needsRequest');
  const { valid, checks, credentials } = await inspectPresentation(age, {}, trusting());
  expect([valid, credentials[0].valid]).toEqual([false, true]);
  expect(checks.filter(({ outcome }) => outcome === 'pass').map(({ check }) => check)).toEqual([
    'structure',
    'algorithm',
    'claims',
  ]);
});

const strangers = fromToken(await office.issue((await (await makeDid('P-256')).getSigner()).publicKey));
const withStrangers = (response) => firstOf(response).set('issuerSigned', strangers);

it.each([
  ['badSignature', withStrangers],
  ['badSignature', (all) => firstOf(all).set('docType', 'other')],
  ['unsupportedAlgorithm', (all) => firstOf(all).get('deviceSigned').set('deviceAuth', { deviceMac: [] })],
  ['malformed', (all) => firstOf(all).delete('deviceSigned')],
  ['malformed', (all) => all.set('documents', [])],
  ['malformed', (all) => all.set('status', 10)],
])('is refused with %s (%#)', async (reason, change) => {
  expect(await verdictOn(changed(age, change))).toBe(reason);
});

it('is refused where its holder signs it as another type', async () => {
  const asOtherType = await presented(await office.issue(deviceKey, { docType: 'other' }), []);
  const relabelled = changed(asOtherType, (all) => firstOf(all).set('issuerSigned', fromToken(licence)));
  expect(await verdictOn(relabelled)).toBe('claimMismatch');
});

it('is checked in each of its documents', async () => {
  const name = await presented(licence, [[NS, 'given_name']]);
  expect(await documentsIn(mdoc.merge([age, name]))).toEqual([
    { [NS]: { age_over_21: true } },
    { [NS]: { given_name: 'Erika' } },
  ]);
  expect(await verdictOn(mdoc.merge([age, changed(name, withStrangers)]))).toBe('badSignature');
});

it('is no credential, and a credential is no presentation', async () => {
  expect([await outcome(verifyCredential(age, trusting())), await verdictOn(licence)]).toEqual([
    'wrongKind',
    'malformed',
  ]);
});
