import { expect, it } from 'vitest';
import { utf8 } from '../../common/bytes.ts';
import { signTokenStatusList } from '../../credentials/status/token-list.ts';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { allCards } from '../cards/stored.ts';
import { addCertificates } from '../openid/certificates.ts';
import { openidWorld, VERIFIER } from '../openid/openid.fixture.ts';
import { QUICK_SECRET, testWallet } from '../wallet.fixture.ts';

const SITE = 'https://site.example';
const root = makeCertificate('Root', { ca: true });
const leaf = makeCertificate('Registry', { issuer: root, dnsNames: ['registry.example'] });
const cardUnder = (x5c, status) =>
  issueSdJwtVc({ issuer: 'https://registry.example', signer: leaf.signer, x5c, vct: 'card', claims: { a: 1 }, status });
const trustRoot = async ({ wallet }, pem = root.pem) =>
  addCertificates(wallet, await wallet.vault.records(), [utf8(pem)]);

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
  const [{ stored }] = await allCards(await world.wallet.vault.records());
  expect(stored).toMatchObject({ unlistedCertificate: false, issuerDomain: 'registry.example' });
});

it('believes a status list under a trusted certificate, which it could not before the prompt', async () => {
  const uri = 'https://registry.example/list';
  const { signer, x5c } = makeCertificate('Lists', { issuer: root });
  const list = await signTokenStatusList({ uri, issuer: 'https://registry.example', size: 8, signer, x5c: [x5c[0]] });
  const world = await testWallet({ fetch: async () => new Response(list) });
  const call = await world.ask(SITE, 'save', { credentials: [await cardUnder([leaf.x5c[0]], { uri, idx: 0 })] });
  const state = async () => (await call.view()).items[0].credential.state;
  expect(await state()).toBe('unknown');
  await trustRoot(world);
  expect(await state()).toBe('valid');
});

it('proves a verifier whose signed request came while locked', async () => {
  const world = await openidWorld();
  await trustRoot(world, world.verifier.rootPem);
  await world.wallet.vault.lock();
  const call = await world.ask(
    VERIFIER,
    'linkRequest',
    (await world.verifier.createLink({ signed: 'x509_hash' })).link,
  );
  await world.wallet.vault.unlock(QUICK_SECRET);
  expect((await call.view()).verifier).toMatchObject({ trust: 'proven', authority: 'Example Root' });
});
