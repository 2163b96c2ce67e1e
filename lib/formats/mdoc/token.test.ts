import { expect, it } from 'vitest';
import { DISGUISES, fold } from '../../common/text-input.fixture.ts';
import { issue, makeDid } from '../../credentials/credentials.fixture.ts';
import { readCredentialInput, readTokenInput } from '../input.ts';
import { decodeCredential } from '../table.ts';
import { deviceKey, fromToken, licence, office, presented, toToken } from './mdoc.fixture.ts';

const second = await office.issue(deviceKey);
const bytes = Buffer.from(licence, 'base64url');
const jwt = await issue(await makeDid());

it.each(DISGUISES)('is found %s', (_, disguise) => {
  expect(readCredentialInput(disguise(licence))).toEqual([licence]);
});

it.each([
  ['its bytes', bytes],
  ['hex', fold(bytes.toString('hex').toUpperCase(), 64)],
  ['base64', fold(bytes.toString('base64'), 76)],
  ['quoted-printable mail', fold(licence, 75).replaceAll('\n', '=\n')],
  ["an issuer's answer", JSON.stringify({ credentials: [{ credential: licence }] })],
  ['a member of any name', JSON.stringify({ issuerSigned: licence })],
])('is found in %s', (_, input) => {
  expect(readCredentialInput(input)).toEqual([licence]);
});

it('is told from the words and the tokens around it', () => {
  const mail = `Here they are\n${[licence, jwt, second].map((token) => fold(token, 72)).join('\n')}\nRegards`;
  expect(readCredentialInput(mail)).toEqual([jwt, licence, second]);
});

it('is a presentation where the device has signed', async () => {
  const token = await presented(licence, []);
  expect(readTokenInput(JSON.stringify({ vp_token: { id: [token] } }))).toEqual([{ kind: 'presentation', token }]);
});

it('is read in the wrappings of earlier issuers', () => {
  const document = { docType: 'any', issuerSigned: fromToken(licence) };
  const forms = [
    toToken(document),
    toToken({ version: '1.0', documents: [document], status: 0 }),
    bytes.toString('hex'),
  ];
  for (const form of forms) expect(decodeCredential(form).document).toEqual(decodeCredential(licence).document);
});

it('is an error where it is cut off', () => {
  expect(() => readCredentialInput(`${jwt}\n${licence.slice(0, -9)}`)).toThrow('The mdoc is cut short');
});
