import { expect, it } from 'vitest';
import { linksIn } from './link-in.ts';

const OFFER = `openid-credential-offer://?credential_offer_uri=${encodeURIComponent('https://issuer.example/offers/1234567890')}`;
const REQUEST = 'haip-vp://?client_id=shop&request_uri=https://shop.example/requests/1';
const TOKEN = 'eyJhbGciOiJFZERTQSJ9.eyJpc3MiOiJkaWQ6ZXgifQ.c2ln';

it.each([
  ['alone', OFFER],
  ['in quotes', `“${OFFER}”\n`],
  ['wrapped and quoted by an email', OFFER.replace(/.{1,40}/g, '> $&\r\n')],
  ['with its wrapping turned into spaces', OFFER.replace(/.{40}/g, '$& ')],
  ['before a sentence', `${OFFER} is your card`],
  ['in a sentence', `Hello,\n\nyour card is at ${OFFER}. See https://issuer.example/help for more.`],
  ['wrapped in a letter', `Your card:\n<${OFFER.replace(/.{50}/g, '$&\n')}>\nKind regards`],
  ['in a shortcut file', `[InternetShortcut]\r\nURL=${OFFER}\r\n`],
  ['in UTF-16', Buffer.from(`\uFEFF${OFFER}`, 'utf16le')],
  ['in a letter in a legacy encoding', Buffer.from(`Für Sie:\n${OFFER}\n\nViele Grüße`, 'latin1')],
  ['twice', `${OFFER}\n${OFFER}`],
])('finds a link %s', (_, input) => {
  expect(linksIn(input)).toEqual([OFFER]);
});

it('keeps two links apart', () => {
  expect(linksIn(`${OFFER}\n${REQUEST}`)).toEqual([OFFER, REQUEST]);
});

it.each([
  '{"credential_issuer": "https://issuer.example", "credential_configuration_ids": ["a"]}',
  'openid-credential-offer://?credential_offer={"credential_issuer":"https://issuer.example"}',
  'openid4vp://?client_id=shop&request=eyJhbGciOiJub25lIn0.eyJub25jZSI6IjEifQ.',
  'https://example.com/not-for-a-wallet',
])('passes on %s whole', (text) => {
  expect(linksIn(text)).toEqual([text]);
});

it.each([
  TOKEN,
  `Credential: ${TOKEN}`,
  `https://wallet.example/import#${TOKEN}`,
  JSON.stringify({ credentialSubject: { renewal: OFFER } }),
  '{"broken',
  ' ',
  Buffer.from('%PDF-1.7'),
])('leaves %s to the import', (input) => {
  expect(linksIn(input)).toEqual([]);
});
