import { X509Certificate } from 'node:crypto';
import { beforeEach, expect, it } from 'vitest';
import { utf8 } from '../../common/bytes.ts';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { credentials } from '../cards/stored.ts';
import { trustedCertificatesOf } from '../settings/trusted-certificates.ts';
import { testWallet } from '../wallet.fixture.ts';
import { addCertificates, listCertificates, removeCertificate } from './certificates.ts';

const root = makeCertificate('Root', { ca: true });
const der = Buffer.from(root.x5c[0], 'base64');
const pem = new X509Certificate(der).toString();

let world;
let records;
beforeEach(async () => {
  world = await testWallet();
  records = await world.wallet.vault.records();
});

const add = (...files) => addCertificates(world.wallet, records, files);

it.each([
  ['DER', der],
  ['DER with a line end', Buffer.concat([der, utf8('\r\n')])],
  ['PEM', utf8(pem)],
  ['PEM under a note in a legacy encoding', Buffer.from(`# Köln\n${pem}`, 'latin1')],
  ['PEM in a JSON file', utf8(JSON.stringify({ root: pem }))],
  ['PEM in UTF-16', Buffer.from(`\uFEFF${pem}`, 'utf16le')],
  ['PEM from an email', utf8(pem.replace(/.+/g, '> $&\r'))],
  ['bare base64', utf8(root.x5c[0])],
  ['PEM beside a private key', utf8(root.privateKey.export({ type: 'pkcs8', format: 'pem' }) + pem)],
])('keeps the certificate alone, and once, from %s', async (_, file) => {
  await add(file, der);
  expect(await trustedCertificatesOf(records)).toEqual([pem]);
});

it('keeps both certificates of two DER files that were joined', async () => {
  const other = makeCertificate('Other');
  await add(Buffer.concat([der, Buffer.from(other.x5c[0], 'base64')]));
  expect(await trustedCertificatesOf(records)).toEqual([pem, other.pem]);
});

it.each([
  ['no certificate', utf8('a letter')],
  ['a bundle that has lost its end', utf8(pem + pem.slice(0, -40))],
  ['a bundle that has lost its start', utf8(pem.slice(40) + pem)],
  ['DER with more after it', Buffer.concat([der, utf8('more')])],
])('adds none where one file is %s', async (_, file) => {
  await expect(add(der, file)).rejects.toMatchObject({ reason: 'badCertificate' });
  expect(await listCertificates(records)).toEqual([]);
});

it('judges saved credentials anew, even once their own certificate has expired', async () => {
  const until = new Date(world.clock.time + 120_000);
  const { signer, x5c } = makeCertificate('Registry', { issuer: root, dnsNames: ['registry.example'], until });
  const token = await issueSdJwtVc({ issuer: 'https://registry.example', signer, x5c, vct: 'card', claims: { a: 1 } });
  await world.approve('https://site.example', 'save', { credentials: [token] });
  const judgements = async () =>
    (await records.all(credentials)).map(({ value }) => [value.unlistedCertificate, value.issuerDomain]);
  expect(await judgements()).toEqual([[true, undefined]]);

  world.clock.time += 600_000;
  await add(der);
  expect(await judgements()).toEqual([[false, 'registry.example']]);
  await removeCertificate(world.wallet, records, new X509Certificate(der).fingerprint256);
  expect(await judgements()).toEqual([[true, undefined]]);
  expect(await listCertificates(records)).toEqual([]);
});
