import { deflateSync } from 'node:zlib';
import { Ed25519VerificationKey2020 } from '@digitalbazaar/ed25519-verification-key-2020';
import { expect, it } from 'vitest';
import { BAKERS, chunk, png, svg } from '../../../e2e/peers/baking.ts';
import { createRegistrar } from '../../../e2e/peers/diploma.ts';
import { createEmployer } from '../../../e2e/peers/vc-api.ts';
import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { identities } from '../identities/stored.ts';
import { testWallet } from '../wallet.fixture.ts';
import { credentialDetails } from './browse.ts';
import { importCredentials, previewImport } from './import.ts';
import { originalOf } from './read-import.ts';

const college = await createRegistrar();
const employer = createEmployer('https://employer.example');
const BADGE = JSON.stringify(await college.issue('mailto:graduate@college.example'), null, 2);
const club = await StatusIssuer.create('https://club.example');
const JWT_BADGE = await club.issue({ type: 'OpenBadgeCredential', claims: { achievement: { name: 'Night walk' } } });

async function importer() {
  const world = await testWallet({ fetch: (url, init) => employer.handle(new Request(url, init)) });
  const context = { wallet: world.wallet, records: await world.wallet.vault.records() };
  const inputsOf = (files) =>
    files.map((file) => ({ fileName: 'badge', bytes: Buffer.from(file).toString('base64url') }));
  const preview = (...files) => previewImport(inputsOf(files), context);
  async function save(...files) {
    const { ids, problems } = await preview(...files);
    expect(problems).toEqual([]);
    await importCredentials(inputsOf(files), ids, context);
    return Promise.all(ids.map((id) => credentialDetails(context.records, id, Date.now())));
  }
  async function exported({ id, token }) {
    const original = await originalOf(context.records, id);
    return original ? Buffer.from(original.bytes, 'base64url') : Buffer.from(token);
  }
  return { ...world, ...context, preview, save, exported };
}

const FILES = {
  ...BAKERS,
  'a text file': (text) => Buffer.from(`${text}\n`),
  'a file from Notepad': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}\r\n`, 'utf16le'),
  'an SVG in UTF-16': (text) => Buffer.from(`\uFEFF${BAKERS['an SVG, as CDATA'](text)}`, 'utf16le'),
  'an SVG under a long notice': (text) =>
    Buffer.from(String(BAKERS['an SVG, as CDATA'](text)).replace('?>', `?><!--${' Notice.'.repeat(1000)} -->`)),
  'an SVG, with a comment and no prefix': (text) =>
    svg(`<credential xmlns="https://purl.imsglobal.org/ob/v3p0"><!-- Signed --><![CDATA[${text}]]></credential>`),
  'a PNG, with a zero after the text': (text) => BAKERS['a PNG, as tEXt'](`${text}\0`),
  'a PNG, among other chunks and before other bytes': (text) =>
    Buffer.concat([
      png([
        chunk('iTXt', 'XML:com.adobe.xmp\0\0\0\0\0<x/>'),
        chunk('tEXt', 'openbadgecredential\0', text),
        chunk('eXIf'),
      ]),
      Buffer.from('\r\n'),
    ]),
  'a PNG, under the old keyword': (text) => png([chunk('iTXt', 'openbadges\0\0\0\0\0', text)]),
};

it.each(Object.keys(FILES))('takes a badge in %s, and gives the file back unchanged', async (kind) => {
  const { save, exported } = await importer();
  const files = [BADGE, JWT_BADGE].map(FILES[kind]);
  const cards = await save(...files);
  expect(cards).toMatchObject([{ format: 'ldp_vc', unbound: true }, { token: JWT_BADGE }]);
  expect(await Promise.all(cards.map(exported))).toEqual(files);
});

it('makes one card of a picture and the JSON beside it', async () => {
  const { save, exported } = await importer();
  const picture = BAKERS['a PNG'](JSON.stringify(JSON.parse(BADGE)));
  expect(await Promise.all((await save(`\uFEFF${BADGE}`, picture)).map(exported))).toEqual([picture]);
});

const OLD_BADGE = JSON.stringify({ '@context': 'https://w3id.org/openbadges/v2', type: 'Assertion' });
const encoded = (text) => Buffer.from(text).toString('base64url');
const bomb = chunk('iTXt', 'openbadgecredential\0\x01\0\0\0', deflateSync(Buffer.alloc(64 * 1024 * 1024)));
const ENTITIES = `<!DOCTYPE svg [<!ENTITY a "${JWT_BADGE}">]><svg><openbadges:credential verify="&a;"/></svg>`;

it.each([
  ['a plain PNG', png(), { reason: 'noBadge' }],
  ['a plain SVG', svg(), { reason: 'noBadge' }],
  ['a photo', Buffer.from([0xff, 0xd8, 0xff, 0xe0]), { reason: 'noBadge' }],
  ['a picture that is cut short', BAKERS['a PNG'](BADGE).subarray(0, 500), { reason: 'malformed' }],
  ['a changed letter', BAKERS['a PNG'](BADGE.replace('Marine', 'Marina')), { reason: 'badSignature' }],
  ['a billion pixels across', png([], 1e9), { code: 'tooLarge' }],
  ['a compression bomb', png([bomb]), { code: 'tooLarge' }],
  [
    'a picture too large to keep',
    Buffer.concat([BAKERS['a PNG'](BADGE), Buffer.alloc(8 * 1024 * 1024)]),
    { code: 'tooLarge' },
  ],
  ['accents in a legacy encoding', Buffer.from(BADGE.replace('Marine', 'Marée'), 'latin1'), { reason: 'notText' }],
  ['an entity of its own', ENTITIES, { reason: 'noToken' }],
  ['Open Badges 2', OLD_BADGE, { reason: 'openBadges2' }],
  [
    'Open Badges 2, signed',
    `${encoded('{"alg":"RS256"}')}.${encoded(OLD_BADGE)}.${encoded('signature')}`,
    { reason: 'openBadges2' },
  ],
  ['Open Badges 2 in a PNG', png([chunk('tEXt', 'openbadges\0https://a.example/1')]), { reason: 'openBadges2' }],
  ['Open Badges 2 in an SVG', svg('<openbadges:assertion verify="https://a.example/1"/>'), { reason: 'openBadges2' }],
  [
    'a locked export',
    JSON.stringify([{ recipients: [{ header: { alg: 'PBES2-HS512+A256KW' } }], ciphertext: 'AA' }]),
    { reason: 'lockedExport' },
  ],
])('refuses %s, and says why', async (_, file, failure) => {
  expect(await (await importer()).preview(file)).toMatchObject({ ids: [], problems: [{ failure }] });
});

it('marks a badge that names the hash of an e-mail address', async () => {
  const identifier = [
    { type: 'IdentityObject', identityType: 'emailAddress', hashed: true, identityHash: 'sha256$00' },
  ];
  expect(await (await importer()).save(JSON.stringify(await college.issue({ identifier })))).toMatchObject([
    { unbound: true },
  ]);
});

it("keeps another wallet's diploma, and presents it only once that wallet's export brings the key", async () => {
  const { save, ask, queue, records, exported } = await importer();
  const key = await Ed25519VerificationKey2020.generate();
  const did = `did:key:${key.fingerprint()}`;
  const diploma = await college.issue(did);
  expect(await save(JSON.stringify(diploma))).toMatchObject([{ unbound: true, holder: undefined }]);
  const exchange = employer.askForDiplomas(college.did);
  const { id, view } = await ask(employer.origin, 'interaction', exchange.link);
  expect((await view()).sharing.queries).toMatchObject([{ offers: [], withheld: [{ reason: 'holderGone' }] }]);

  const profile = (contents) => ({
    '@context': ['https://www.w3.org/2018/credentials/v1', 'https://w3id.org/wallet/v1'],
    type: 'UniversalWallet2020',
    status: 'UNLOCKED',
    contents: [...contents, { type: 'ProfileMetadata', data: { profileName: 'Studies' } }],
  });
  const secretOf = (pair) => pair.export({ publicKey: true, privateKey: true });
  const unused = profile([secretOf(await Ed25519VerificationKey2020.generate())]);
  const [card] = await save(JSON.stringify([profile([diploma, { id: did }, secretOf(key)]), unused]));
  expect(card).toMatchObject({ unbound: undefined, holder: { did, label: 'Studies' } });
  expect((await records.all(identities)).map(({ name }) => name)).toEqual([did]);
  expect(JSON.parse(await exported(card))).toEqual(diploma);
  await queue.approve(id, { turn: 0, selections: (await view()).sharing.defaults });
  expect(exchange.presentations).toMatchObject([{ holder: did }]);
});

it("lets no site hand over another wallet's diploma", async () => {
  const credentials = [await college.issue('did:example:someone')];
  const saving = (await importer()).approve('https://college.example', 'save', { credentials });
  await expect(saving).rejects.toMatchObject({ reason: 'foreignSubject' });
});
