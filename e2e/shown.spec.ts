import { createCredential, signCredential } from '../lib/credentials/issue.ts';
import { makeCertificate } from '../lib/credentials/x509/certificate.fixture.ts';
import { generatePrivateKey } from '../lib/crypto/curves.ts';
import { toPublicJwk } from '../lib/crypto/jwk.ts';
import { KeyManager } from '../lib/crypto/key-manager.ts';
import { BearerDid } from '../lib/dids/bearer-did.ts';
import { issueSdJwtVc } from '../lib/formats/sd-jwt/issue.ts';
import type { SharingView } from '../lib/wallet/sharing/view.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect, inspectPrompt } from './support/inspect.ts';
import type { Network } from './support/network.ts';
import { definitionFor, freshType } from './support/peers.ts';
import { screenCallFrom } from './support/screen-call.ts';
import { StatusIssuer } from './support/status-issuer.ts';
import { askFor, connect, holdCredential, save } from './support/steps.ts';

async function issuerAt(network: Network, host: string, path: string): Promise<BearerDid> {
  const [key, keyManager] = [generatePrivateKey('Ed25519'), new KeyManager()];
  await keyManager.importKey({ key });
  const uri = `did:web:${host}:${path}`;
  const method = { id: `${uri}#key`, type: 'JsonWebKey', controller: uri, publicKeyJwk: toPublicJwk(key) };
  const document = { id: uri, verificationMethod: [method], assertionMethod: [method.id] };
  network.mount(host, () => Response.json(document));
  return new BearerDid({ uri, document, keyManager });
}

for (const [length, host] of [
  ['short', 'other.example.com'],
  ['very long', `login.bank.example.com.${`${'a'.repeat(50)}.`.repeat(4)}other.example.com`],
] as const) {
  test(`an issuer's ${length} host is in view, whole, and its path is an account`, async ({
    wallet,
    site,
    network,
  }) => {
    const issuer = await issuerAt(network, host, `${'a'.repeat(120)}.login.bank.example.com`);
    const type = freshType();
    const draft = createCredential({ issuer: issuer.uri, type, claims: { tier: 'Gold' } });
    await site.start('vc.store', { credentials: [await signCredential(draft, issuer)] });
    const saving = await wallet.promptWith('Save');
    await saving.shows('The host may belong to someone else');
    expect(await saving.css('.card .origin').text()).toBe(host);
    await saving.css('.card').shows('Account on this host: /aaa');
    await inspectPrompt(saving, 'Save', 'save');
    await wallet.decide('Save');

    await askFor(site, type);
    const sharing = await wallet.promptWith('Share');
    expect(await sharing.css('.credential-row .origin').text()).toBe(host);
    await inspectPrompt(sharing, 'Share', 'share');
    await wallet.decide('Deny');

    const tab = await wallet.openPage();
    await tab.resize(1200, 800);
    await tab.field('Search credentials').fill(type);
    await tab.role('status').shows(/^1 credential$/);
    expect(await tab.css('.card .origin').text()).toBe(host);
    await inspect(tab, 'cards');
  });
}

test('a technical claim that is asked for is in view, and in the activity log', async ({ wallet, site }) => {
  const { type, did } = await holdCredential(wallet, site);
  const presentationDefinition = definitionFor(type);
  const fields: object[] | undefined = presentationDefinition.input_descriptors[0]?.constraints.fields;
  fields?.push({ path: ['$.sub'] }, { path: ['$.jti'] });
  await site.start('vc.request', { presentationDefinition, challenge: 'n' });
  const prompt = await wallet.promptWith('Share');
  await prompt.shows(new RegExp(`Asked for(?=.*${did.slice(-16)}.*Also sent, a)(?=.*urn:uuid:.*Also sent, a)`, 's'));
  await wallet.decide('Share');
  const log = await wallet.openPage('wallet.html#/activity');
  await log
    .role('listitem')
    .containing(`Shared with ${site.host}`)
    .shows(/Tier.*Identifier/s);
});

test('an approval is refused where the site has got another identity since it was shown', async ({ wallet, site }) => {
  const [shown, type] = [await connect(wallet, site), freshType()];
  await save(wallet, site, await (await StatusIssuer.create(site.origin)).issue({ type }));
  const call = await askFor(site, type);
  const prompt = await wallet.promptWith('Share');
  const id = (await screenCallFrom(prompt, 'requests.list', {}))[0]?.id ?? '';
  const view = (await screenCallFrom(prompt, 'requests.view', { id, limit: 1 }))?.view as SharingView;
  expect(view.defaults).toMatchObject([{ signer: shown }]);

  const options = await screenCallFrom(prompt, 'identities.options.list', { origin: site.origin });
  const did = options.find(({ scope }) => scope === 'new')?.identity.did ?? '';
  await screenCallFrom(prompt, 'identities.switch', { origin: site.origin, did });
  const stale = screenCallFrom(prompt, 'requests.approve', { id, choice: { selections: view.defaults } });
  await expect(stale).rejects.toThrow('has changed since it was shown');

  await prompt.shows(`Your identity for ${site.host} (2)`);
  await wallet.decide('Share');
  const [, payload = ''] = (await call.result()).presentations.join().split('.');
  expect(JSON.parse(Buffer.from(payload, 'base64url').toString()).iss).toBe(did);
});

test('a subject that is no DID, and an issuer that its certificate does not name, are not shown as proven', async ({
  wallet,
  site,
}) => {
  const [type, claimed] = [freshType(), 'https://backend.example.com'];
  const { signer, x5c } = makeCertificate('Registry', { issuer: makeCertificate('Root', { ca: true }) });
  const certified = await issueSdJwtVc({ issuer: claimed, signer, x5c, vct: freshType(), claims: { tier: 'Gold' } });
  const mailed = await (await StatusIssuer.create(site.origin)).issue({ type, subject: 'mailto:member@example.com' });
  await site.start('vc.store', { credentials: [certified, mailed] });
  const saving = await wallet.promptWith('Save');
  await saving.shows(`It names “${claimed}” as its issuer. The certificate does not prove that.`);
  expect(await saving.css('main .card .origin, main dd .origin').count()).toBe(0);
  await saving.css('.card').nth(1).shows('Not bound to you');
  await inspectPrompt(saving, 'Save', 'save');
  await wallet.decide('Save');

  await askFor(site, type);
  await (await wallet.promptWith('Share')).css('.credential-row').shows('Not bound to you');
  await wallet.decide('Deny');
});
