import { expect, it } from 'vitest';
import { utf8 } from '../../common/bytes.ts';
import { issueSdJwtVc } from '../../credentials/sd-jwt/issue.ts';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { allCredentials } from '../credentials/stored.ts';
import { addCertificates } from '../openid/certificates.ts';
import { QUICK_SECRET, testWallet } from '../wallet.fixture.ts';

const SITE = 'https://site.example';
const root = makeCertificate('Root', { ca: true });
const leaf = makeCertificate('Registry', { issuer: root, dnsNames: ['registry.example'] });
const cardUnder = (x5c) =>
  issueSdJwtVc({ issuer: 'https://registry.example', signer: leaf.signer, x5c, vct: 'card', claims: { a: 1 } });
const trustRoot = async ({ wallet }) => addCertificates(wallet, await wallet.vault.records(), [utf8(root.pem)]);

it('refuses a chain that is unsound above a trusted certificate, as it does with none trusted', async () => {
  const world = await testWallet();
  const credentials = [await cardUnder([...leaf.x5c, ...makeCertificate('Stray').x5c])];
  const answer = async () => {
    const call = await world.ask(SITE, 'save', { credentials });
    await world.queue.denyAll();
    return call.outcome;
  };
  const untrusting = await answer();
  expect(untrusting).toMatchObject({ failure: { reason: 'badCertificate' } });
  await trustRoot(world);
  expect(await answer()).toEqual(untrusting);
});

it('judges a card that came while locked by the list as it is after unlocking', async () => {
  const world = await testWallet();
  await world.wallet.vault.lock();
  const call = await world.ask(SITE, 'save', { credentials: [await cardUnder(leaf.x5c)] });
  await world.wallet.vault.unlock(QUICK_SECRET);
  expect(JSON.stringify(await call.view())).not.toContain('"domain":"registry.example"');
  await trustRoot(world);
  expect(JSON.stringify(await call.view())).toContain('"domain":"registry.example"');
  await world.queue.approve(call.id, {});
  const [{ stored }] = await allCredentials(await world.wallet.vault.records());
  expect(stored).toMatchObject({ unlistedCertificate: false, issuerDomain: 'registry.example' });
});
