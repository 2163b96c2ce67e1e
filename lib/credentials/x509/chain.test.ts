import { createHash, X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import * as asn1 from '@peculiar/asn1-x509';
import { describe, expect, it } from 'vitest';
import { extension, makeCertificate } from './certificate.fixture.ts';
import { checkChain } from './chain.ts';
import { describeCertificate, parsePem } from './pem.ts';
import { isSignedBy } from './signature.ts';

const now = () => Date.parse('2026-06-01');
const check = (x5c, ...trusted) => checkChain(x5c, { now, trustedCertificates: trusted.map(({ pem }) => pem) });

const root = makeCertificate('Root', { ca: true });
const middle = makeCertificate('Middle', { ca: true, issuer: root, pathLength: 0 });
const leaf = makeCertificate('Leaf', { issuer: middle, dnsNames: ['Id.Example.com'], uris: ['https://example.com/a'] });
const below = (options) =>
  makeCertificate('Leaf', { issuer: makeCertificate('CA', { ca: true, issuer: root, ...options }) });

describe('checkChain', () => {
  it('reads a trusted root with garbled key purposes, as release 0675954 stored it', async () => {
    const garbled = extension(asn1.id_ce_extKeyUsage, new asn1.KeyUsage(1), false);
    const odd = makeCertificate('Odd', { ca: true, extensions: [garbled] });
    expect(parsePem(odd.pem)).toMatchObject([{ name: 'Odd', keyPurposes: [] }]);
    expect(await check(leaf.x5c, odd, root)).toMatchObject({ trusted: true });
  });

  it("gives the leaf's key, names and hash", async () => {
    expect(await check(leaf.x5c, root)).toMatchObject({
      trusted: true,
      publicKey: leaf.signer.publicKey,
      root: { name: 'Root' },
      leaf: {
        subject: 'CN=Leaf',
        dnsNames: ['id.example.com'],
        uris: ['https://example.com/a'],
        hash: createHash('sha256').update(leaf.x5c[0], 'base64').digest('base64url'),
        authorityKeyId: middle.keyId.toString('base64url'),
      },
    });
  });

  it.each([
    ['a root that the chain leaves out', 2, root],
    ['an intermediate', 3, middle],
    ['the leaf itself', 1, leaf],
  ])('ends at %s', async (_, length, anchor) => {
    expect(await check(leaf.x5c.slice(0, length), anchor)).toMatchObject({
      trusted: true,
      root: { name: anchor.name },
    });
  });

  it.each(['P-384', 'P-384 with SHA-256', 'P-521', 'Ed25519', 'RSA', 'RSA-PSS'])(
    'verifies a signature by %s',
    async (key) => {
      const authority = makeCertificate('Root', { ca: true, key });
      const { x5c } = makeCertificate('Leaf', { issuer: authority });
      expect((await check(x5c, authority)).trusted).toBe(true);
      const altered = Buffer.from(x5c[0], 'base64');
      altered.write('Loaf', altered.indexOf('Leaf'));
      await expect(check([altered.toString('base64'), x5c[1]], authority)).rejects.toThrow('was not issued by');
    },
  );

  it('tells a sound chain that ends elsewhere, even at a root of the same name', async () => {
    const namesake = makeCertificate('Root', { ca: true });
    expect(await check(leaf.x5c, namesake)).toMatchObject({ trusted: false, root: { name: 'Root' } });
    expect((await check(leaf.x5c, namesake, root)).trusted).toBe(true);
  });

  it('lets no trusted certificate vouch beyond its own limits', async () => {
    const expired = makeCertificate('Old', { ca: true, until: new Date('2021-01-01') });
    for (const issuer of [leaf, expired]) {
      expect((await check(makeCertificate('Leaf', { issuer }).x5c.slice(0, 1), issuer)).trusted).toBe(false);
    }
  });

  const limits = new asn1.NameConstraints({
    permittedSubtrees: new asn1.GeneralSubtrees([
      new asn1.GeneralSubtree({ base: new asn1.GeneralName({ dNSName: 'example.org' }) }),
    ]),
  });
  it.each([
    ['a trusted root tacked on', { x5c: [makeCertificate('Root').x5c[0], ...root.x5c] }, 'was not issued by'],
    ['a missing link', { x5c: [leaf.x5c[0], ...root.x5c] }, 'was not issued by'],
    ['an expired leaf', makeCertificate('Leaf', { issuer: root, until: new Date('2021-01-01') }), 'expired'],
    ['an intermediate from the future', below({ from: new Date('2030-01-01') }), 'not valid before'],
    ['an issuer that is no authority', below({ ca: false, usage: asn1.KeyUsageFlags.keyCertSign }), 'may not issue'],
    ['an issuer without keyCertSign', below({ usage: asn1.KeyUsageFlags.cRLSign }), 'may not issue'],
    ['a leaf for encryption', makeCertificate('Leaf', { usage: asn1.KeyUsageFlags.keyAgreement }), 'may not sign'],
    ['a path that is too long', below({ issuer: middle }), 'fewer authorities'],
    ['an unknown critical extension', below({ extensions: [extension('1.2.3.4', limits)] }), '"1.2.3.4"'],
    ['name constraints', below({ extensions: [extension(asn1.id_ce_nameConstraints, limits, false)] }), '"2.5.29.30"'],
    ['SHA-1', below({ key: 'P-256 with SHA-1' }), 'not supported'],
    ['a short RSA key', below({ key: 'RSA-1024' }), 'shorter than 2048'],
    ['no list', { x5c: leaf.x5c[0] }, 'not a list'],
    ['an empty list', { x5c: [] }, 'no certificate'],
    ['a long list', { x5c: Array(9).fill(root.x5c[0]) }, 'more than 8'],
    ['other bytes', { x5c: ['AAAA'] }, 'x5c[0] is not an X.509 certificate'],
  ])('refuses %s', async (_, { x5c }, message) => {
    await expect(check(x5c, root)).rejects.toMatchObject({
      name: 'Web5Error',
      message: expect.stringContaining(message),
    });
  });

  it('passes over an unknown extension that is not critical', async () => {
    expect((await check(below({ extensions: [extension('1.2.3.4', limits, false)] }).x5c, root)).trusted).toBe(true);
  });
});

describe('PEM', () => {
  it("reads and verifies Node's root certificates as OpenSSL does", async () => {
    const outcomes = new Set();
    for (const pem of rootCertificates.filter((_, index) => index % 4 === 0)) {
      const peer = new X509Certificate(pem);
      const [certificate] = parsePem(pem);
      expect(describeCertificate(certificate)).toMatchObject({
        fingerprint: peer.fingerprint256,
        validUntil: Date.parse(peer.validTo),
        isAuthority: peer.ca,
        pem: peer.toString(),
      });
      outcomes.add(await isSignedBy(certificate, certificate).catch(({ code }) => code));
    }
    // The oldest roots signed themselves with SHA-1.
    outcomes.delete('unsupported');
    expect([...outcomes]).toEqual([true]);
  });

  it('takes the certificates from a bundle and nothing else', () => {
    const bundle = `${root.privateKey.export({ type: 'pkcs8', format: 'pem' })}${root.pem}note\n${leaf.pem}`;
    const described = parsePem(bundle.replaceAll('\n', '\r\n')).map(describeCertificate);
    expect(described.map(({ pem }) => pem)).toEqual([root.pem, leaf.pem]);
    expect(() => parsePem('note')).toThrow('no PEM certificate');
  });
});
