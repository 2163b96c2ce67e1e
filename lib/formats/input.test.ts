import { expect, it } from 'vitest';
import { DISGUISES, fold } from '../common/text-input.fixture.ts';
import { issue, makeDid, now, signRaw } from '../credentials/credentials.fixture.ts';
import { readCredentialInput, readTokenInput } from './input.ts';
import { signPresentation } from './jwt-vc/presentation.ts';
import { issueSdJwtVc } from './sd-jwt/issue.ts';
import { presentSdJwt } from './sd-jwt/key-binding.ts';
import { decodeCredential } from './table.ts';

const did = await makeDid();
const signer = await did.getSigner();
const [one, two] = [await issue(did), await issue(did, { dataModel: '2.0' })];
const sdJwt = await issueSdJwtVc({
  issuer: did.uri,
  signer,
  vct: 'Card',
  claims: { a: 1, b: 2 },
  holderKey: signer.publicKey,
  now,
});
const bound = await presentSdJwt(decodeCredential(sdJwt), {
  disclose: [['a'], ['b']],
  audience: 'a',
  nonce: 'n',
  signer,
  now,
});
const presentation = await signPresentation({ holder: did, credentials: [one, two], audience: 'a', challenge: 'c' });
const accessToken = await signRaw(did, { scope: 'all' });
const { document } = decodeCredential(one);

it.each(DISGUISES)('finds tokens %s', (_, disguise) => {
  expect(readCredentialInput(disguise(one))).toEqual([one]);
  expect(readCredentialInput(disguise(JSON.stringify({ credential: sdJwt })))).toEqual([sdJwt]);
  expect(readTokenInput(disguise([sdJwt, one, bound, presentation].join('\n')))).toEqual([
    { kind: 'credential', token: sdJwt },
    { kind: 'credential', token: one },
    { kind: 'presentation', token: bound },
    { kind: 'presentation', token: presentation },
  ]);
});

it.each([
  ['an array', JSON.stringify([one, two, one])],
  [
    "an issuer's answer",
    JSON.stringify({ access_token: accessToken, credentials: [{ credential: one }, { credential: two }] }),
  ],
  [
    'members of any name',
    JSON.stringify({ data: { vcJwt: one, decoded: document }, id: `data:application/vc+jwt,${two}` }),
  ],
  ['JSON lines', `{"credential":"${one}"}\n{"credential":"${two}"}`],
  ['a presentation', presentation],
  ['a response', JSON.stringify({ presentations: [presentation] })],
  ["a presentation's JSON", JSON.stringify({ '@context': [], verifiableCredential: [one, two] })],
  ['quoted values', `"${one}", "${two}"`],
  ['an email', `Hello ${did.uri}, eye this:\n\n${fold(one, 72)}\nand\n${fold(two, 72)}.\nRegards\n-- \nThe club`],
  ['quoted-printable mail', [one, two].map((token) => fold(token, 75).replaceAll('\n', '=\n')).join('\n')],
])('finds the credentials in %s', (_, input) => {
  expect(readCredentialInput(input)).toEqual([one, two]);
});

const inBytes = (text) => Buffer.from(text, 'latin1');
it.each([
  ['Windows-1252', inBytes(`Gr\xfc\xdfe: \x93${one}\x94\xa0\x93${sdJwt}\x94`)],
  ['Windows-1252 JSON', inBytes(`{"name":"M\xfcller","credentials":["${one}","${sdJwt}"]}`)],
  ['GBK, with a second byte that is a letter', inBytes(`\xd7\x43${one}\n\xd7\x43${sdJwt}`)],
  [
    'Shift JIS, with a second byte that is a backslash',
    inBytes(`{"a":"\x95\x5c","credentials":["${one}","${sdJwt}"]}`),
  ],
  ['UTF-8 with a stray byte inside a token', inBytes(`${one.slice(0, 99)}\xa0${one.slice(99)}\n${sdJwt}\xff`)],
  ['UTF-16 with a stray byte', Buffer.concat([Buffer.from(`${one}\n${sdJwt}`, 'utf16le'), Uint8Array.of(10)])],
])('finds tokens in %s', (_, bytes) => {
  expect(readCredentialInput(bytes)).toEqual([one, sdJwt]);
});

const jose = (header, rest) => `${Buffer.from(JSON.stringify(header)).toString('base64url')}.${rest}`;
it.each([
  ['JWE', jose({ alg: 'dir', enc: 'A256GCM' }, '.aaaa.bbbb.cccc')],
  ['JSON Web Proof', jose({ alg: 'BBS' }, 'MQ~Mg.AAAA')],
  ['SMART Health Card', JSON.stringify({ verifiableCredential: [jose({ zip: 'DEF', alg: 'ES256' }, '3ZJL.AAAA')] })],
  ['CBOR-LD', 'VC1-R0OR*W3H90Q80L8FA9DIWEN'],
  ['AnonCreds', '{"proof":{},"requested_proof":{}}'],
  ['COSE', JSON.stringify({ '@context': [], id: 'data:application/vc+cose;base64,0oRD' })],
  ['vc+sd-jwt', `${await signRaw(did, decodeCredential(two).payload, { typ: 'vc+sd-jwt' })}~`],
])('names the format %s, and does not call it damaged', (name, input) => {
  expect(() => readCredentialInput(input).map(decodeCredential)).toThrow(
    expect.objectContaining({
      code: 'unsupported',
      reason: 'unsupportedFormat',
      message: expect.stringContaining(name),
    }),
  );
});

it('takes the key binding off a presented SD-JWT', () => {
  expect(readCredentialInput(bound)).toEqual([sdJwt]);
});

it.each([
  ['Hello', 'holds no credential'],
  ['{"error":"invalid_grant"}', 'holds no credential'],
  [accessToken, 'not a credential but a JWT of another kind'],
  [`${one}\n${two.slice(0, -9)}`, 'cut off'],
  [`${one.slice(0, 300)}\n${two}`, 'cut off'],
  [`${one.slice(9)}\n${two}`, 'cut off'],
  [sdJwt.slice(0, -9), 'cut off'],
  [JSON.stringify([one, two.slice(0, 50)]), 'cut off'],
  [JSON.stringify(document), 'JSON-LD without a signature'],
  [JSON.stringify({ credential: 'omppc3N1ZXJBdXRohEOhASah' }), 'The mdoc is cut short'],
  [Uint8Array.of(0xd2, 0x84, 0x43), 'COSE'],
])('names what is wrong (%#)', (input, words) => {
  expect(() => readCredentialInput(input)).toThrow(words);
});
