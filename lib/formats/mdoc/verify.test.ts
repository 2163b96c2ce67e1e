import { deflateSync } from 'node:zlib';
import { id_ce_extKeyUsage, KeyUsage, KeyUsageFlags } from '@peculiar/asn1-x509';
import { encode, Tagged } from 'cborg';
import { describe, expect, it } from 'vitest';
import { keyPurposes, LICENCE_NAMESPACE, LICENCE_TYPE, PORTRAIT } from '../../../e2e/peers/mdoc-issuer.ts';
import { makeContext, NOW, now } from '../../credentials/credentials.fixture.ts';
import { signTokenStatusList } from '../../credentials/status/token-list.ts';
import { extension, makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { isRoutine } from '../../exchange/routine-claims.ts';
import { claimsOf, decodeCredential } from '../table.ts';
import { checkStatus, verifyCredential, verifyForKeeping } from '../verify.ts';
import { changed, deviceKey, licence, office, outcome, reissued, sign1, trusting } from './mdoc.fixture.ts';

const verdictOn = async (token) => outcome(verifyCredential(await token, trusting()));
const signerWith = (options) => makeCertificate('Office', { issuer: office.root, ...options });
const itemsOf = (issuerSigned) => issuerSigned.get('nameSpaces').get(LICENCE_NAMESPACE);

it("reads another library's licence", async () => {
  expect(await verifyCredential(licence, trusting())).toMatchObject({
    format: 'mso_mdoc',
    types: [LICENCE_TYPE],
    issuer: 'C=DE, CN=Example Licensing Office',
    holderKey: { x: deviceKey.x, y: deviceKey.y },
    validFrom: NOW,
    status: 'valid',
    document: {
      [LICENCE_NAMESPACE]: {
        birth_date: '1984-01-26',
        portrait: `data:image/jpeg;base64,${Buffer.from(PORTRAIT).toString('base64')}`,
        driving_privileges: [{ vehicle_category_code: 'A', issue_date: '2008-06-02' }, { codes: [{ code: '01' }] }],
      },
    },
  });
});

it('gives each kind of value as JSON', async () => {
  const elements = [
    ['bytes', Uint8Array.of(0xfb, 0xff)],
    ['time', new Tagged(1, 0)],
    ['large', 2n ** 63n],
    ['map', new Map([[1, undefined]])],
    ['__proto__', null],
  ];
  const { document } = await verifyCredential(await reissued({ elements }), trusting());
  expect(JSON.stringify(document.own)).toBe(
    '{"bytes":"-_8","time":"1970-01-01T00:00:00.000Z","large":"9223372036854775808","map":{"1":null},"__proto__":null}',
  );
});

it.each([
  ['P-256', -9],
  ['P-384', -35],
  ['P-521', -36],
  ['Ed25519', -8],
])('accepts a signature on %s as %i', async (key, algorithm) => {
  expect(await verdictOn(reissued({ certificate: signerWith({ key }), header: [[1, algorithm]] }))).toBe('accepted');
});

it.each(['SHA-384', 'SHA-512'])('accepts digests in %s', async (digestAlgorithm) => {
  expect(await verdictOn(office.issue(deviceKey, { digestAlgorithm }))).toBe('accepted');
});

it.each([
  ['an element is changed', (all) => itemsOf(all).at(-1).value.fill(0x41, 30, 34)],
  ['an element is in another namespace', (all) => all.get('nameSpaces').set('other', [itemsOf(all).pop()])],
  ['the signature is changed', (all) => all.get('issuerAuth')[3].reverse()],
  ['the certificate is another', (all) => all.get('issuerAuth')[1].set(33, Buffer.from(signerWith().x5c[0], 'base64'))],
])('finds that %s', async (_, change) => {
  expect(await verdictOn(changed(licence, change))).toBe('badSignature');
});

it.each([
  ['expired', () => office.issue(deviceKey, { signed: new Date('2024-01-01') })],
  ['notYetValid', () => office.issue(deviceKey, { validFrom: new Date('2027-01-01') })],
  ['badCertificate', () => office.issue(deviceKey, { signed: new Date('2019-01-01'), validFrom: new Date(NOW) })],
  ['malformed', () => changed(licence, (all) => itemsOf(all).push(itemsOf(all)[0]))],
  ['malformed', () => changed(licence, (all) => all.get('issuerAuth')[1].clear())],
  ['malformed', () => reissued({ members: { validityInfo: { signed: 'now', validFrom: 'now', validUntil: '2099' } } })],
  ['malformed', () => reissued({ elements: [['a', new Map().set(1, 'x').set('1', 'y')]] })],
  ['unsupported', () => reissued({ members: { digestAlgorithm: 'SHA-1' } })],
  ['unsupported', () => reissued({ members: { version: '2.0' } })],
  ['unsupportedAlgorithm', () => reissued({ header: [] })],
])('refuses with %s (%#)', async (reason, make) => {
  expect(await verdictOn(make())).toBe(reason);
});

it.each([
  ['accepted', LICENCE_TYPE, {}],
  ['accepted', LICENCE_TYPE, { extensions: [keyPurposes('1.3.130.2.0.0.1.2')] }],
  ['accepted', 'com.example.card', { extensions: [keyPurposes('1.2.3.4')] }],
  ['badCertificate', LICENCE_TYPE, { extensions: [keyPurposes('1.2.3.4')] }],
  ['badCertificate', 'com.example.card', { extensions: [keyPurposes('1.0.18013.5.1.6', '1.3.6.1.5.5.7.3.1')] }],
  ['badCertificate', 'com.example.card', { extensions: [extension(id_ce_extKeyUsage, new KeyUsage(1), false)] }],
  ['badCertificate', LICENCE_TYPE, { usage: KeyUsageFlags.keyAgreement }],
])("judges the signer's key usage: %s for %s (%#)", async (result, docType, options) => {
  expect(await verdictOn(office.issue(deviceKey, { docType, signer: signerWith(options) }))).toBe(result);
});

it('refuses an unknown root as a verifier, and notes it as a wallet', async () => {
  expect(await outcome(verifyCredential(licence, makeContext()))).toBe('untrustedCertificate');
  expect((await verifyForKeeping(licence, makeContext())).issuerProof).toMatchObject({ trusted: false });
});

describe('its status list', () => {
  const uri = 'https://office.example/status';
  const statusAt = async (idx, context) =>
    checkStatus(decodeCredential(await office.issue(deviceKey, { status: { uri, idx } })), context);

  /** The entries are valid, revoked and suspended. */
  async function cwt({ claims = [], certificate = signerWith(), type = 'application/statuslist+cwt' } = {}) {
    const list = { bits: 2, lst: deflateSync(Uint8Array.of(0b100100)) };
    const payload = encode(new Map([[2, uri], [6, NOW / 1000], [65533, list], ...claims]));
    return encode(
      new Tagged(
        18,
        await sign1(payload, certificate, [
          [1, -7],
          [16, type],
        ]),
      ),
    );
  }
  const serving = (bytes) => trusting({ [uri]: () => new Response(bytes) });

  it('is read as a CWT', async () => {
    const context = serving(await cwt());
    expect(await Promise.all([0, 1, 2].map((idx) => statusAt(idx, context)))).toEqual([
      'valid',
      'revoked',
      'suspended',
    ]);
  });

  it('is read as a JWT, from a server that refuses to give a CWT', async () => {
    const jwt = await signTokenStatusList({ uri, issuer: 'Office', ...office.signer, revoked: [1], now });
    const answers = [new Response(null, { status: 406 }), new Response(jwt)];
    const context = trusting({ [uri]: () => answers.shift() });
    expect([await statusAt(0, context), await statusAt(1, context)]).toEqual(['valid', 'revoked']);
  });

  it.each([
    ['for another address', () => cwt({ claims: [[2, `${uri}/2`]] })],
    ['expired', () => cwt({ claims: [[4, 1]] })],
    ['of another type', () => cwt({ type: 'application/cwt' })],
    ['under another authority', () => cwt({ certificate: makeCertificate('Office') })],
    ['forged', () => cwt({ certificate: { ...signerWith(), signer: signerWith().signer } })],
  ])('is not believed where it is %s', async (_, make) => {
    expect(await statusAt(0, serving(await make()))).toBe('unknown');
  });
});

it('lets no member of the security object pose as the issuer or the type, or pass for routine', async () => {
  const members = { id: 'Erika', type: 'Passport', issuer: 'The Ministry' };
  const claims = claimsOf(decodeCredential(await reissued({ members })));
  const added = claims.filter(({ name, value }) => members[name.at(-1)] === value);
  expect(added.map(({ name }) => name)).toEqual(Object.keys(members).map((name) => ['securityObject', name]));
  expect(added.some(isRoutine)).toBe(false);
});
