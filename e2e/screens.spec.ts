import { readFileSync } from 'node:fs';
import { utf8 } from '../lib/common/bytes.ts';
import { encryptToDid } from '../lib/credentials/did-jwe.ts';
import { type CreateCredentialOptions, createCredential, signCredential } from '../lib/credentials/issue.ts';
import { KeyManager } from '../lib/crypto/key-manager.ts';
import { BearerDid } from '../lib/dids/bearer-did.ts';
import { didKeyDocument, didKeyOf } from '../lib/dids/methods/key.ts';
import { DidResolver } from '../lib/dids/resolver.ts';
import { issueSdJwtVc } from '../lib/formats/sd-jwt/issue.ts';
import { expect, test } from './support/fixtures.ts';
import { focused, inspect, inspectDialogs, inspectPrompt } from './support/inspect.ts';
import { definitionFor, freshType } from './support/peers.ts';
import { askFor, type Connection, connect, type Shared, save } from './support/steps.ts';
import { unlockIn } from './support/wallet.ts';

const PORTRAIT = `data:image/png;base64,${readFileSync('public/icon/96.png', 'base64')}`;

async function newIssuer(): Promise<BearerDid> {
  const keyManager = new KeyManager();
  const uri = didKeyOf(
    await keyManager.getPublicKey({ keyUri: await keyManager.generateKey({ algorithm: 'Ed25519' }) }),
  );
  return new BearerDid({ uri, document: didKeyDocument(uri), keyManager });
}

async function issue(options: Omit<CreateCredentialOptions, 'issuer'>, name = 'Harbour Rowing Club'): Promise<string> {
  const issuer = await newIssuer();
  return signCredential(createCredential({ ...options, issuer: { id: issuer.uri, name } }), issuer);
}

test('connecting, issuing, signing and decrypting show all that is at stake', async ({ wallet, site }) => {
  await wallet.lock();
  const connecting = await site.start<Connection>('did.request', {
    methods: ['key'],
    challenge: 'n',
    reason: 'To keep your place in the boat',
  });
  const prompt = await wallet.prompt();
  await inspectPrompt(prompt, 'Unlock', 'locked');
  await unlockIn(prompt);
  await inspectPrompt(prompt, 'Connect', 'connect');
  await wallet.decide('Connect');
  const { did } = await connecting.result();

  const resolver = new DidResolver({
    http: () => Promise.reject(new Error('did:key needs no network')),
    now: Date.now,
    servers: {},
  });
  const jwe = await encryptToDid(utf8('The boathouse code is 4711'), did, { resolver });
  const requests = [
    ['vc.issue', 'Sign', { type: 'Endorsement', subject: did, claims: { skill: 'Steering' } }, 'Steering'],
    ['sign', 'Sign', { message: 'I agree to\n\u202Ethe rules' }, 'U+202E'],
    ['decrypt', 'Decrypt', { jwe }, 'The boathouse code is 4711'],
  ] as const;
  for (const [method, button, options, shown] of requests) {
    const call = await site.start(method, options);
    const asking = await wallet.promptWith(button);
    await asking.shows(shown);
    await inspectPrompt(asking, button, method);
    await wallet.decide(button);
    await call.result();
  }
});

test('the person sees what goes along, and chooses among credentials and optional claims', async ({ wallet, site }) => {
  const [subject, type, vct] = [
    await connect(wallet, site),
    freshType(),
    `https://id.example/${freshType('Identity')}`,
  ];
  const issuer = await newIssuer();
  const gold = await issue({ type, subject, claims: { tier: 'Gold', memberSince: '2019-04-01' } });
  const silver = await issue({ type, subject, claims: { tier: 'Silver', memberSince: '2024-09-12' } });
  const claims = { age_over_18: true, given_name: 'Given', birthdate: '1990-01-01' };
  const identityCard = await issueSdJwtVc({
    issuer: issuer.uri,
    signer: await issuer.getSigner(),
    vct,
    claims,
    holderKey: `${subject}#0`,
  });
  await save(wallet, site, gold, silver, identityCard);

  const fields = [
    { path: ['$.vct'], filter: { const: vct } },
    { path: ['$.age_over_18'] },
    { path: ['$.given_name'], optional: true },
  ];
  const definition = definitionFor(type);
  const age = { id: 'age', name: 'Proof of age', constraints: { limit_disclosure: 'required', fields } };
  const presentationDefinition = { ...definition, input_descriptors: [...definition.input_descriptors, age] };
  const call = await site.start<Shared>('vc.request', { presentationDefinition, challenge: 'n' });
  const prompt = await wallet.prompt();
  await prompt.shows(/although not asked for.*Tier\s+Silver.*Over 18\s+Yes.*Stays hidden\s+Date of birth/s);
  await prompt.role('status').shows('Sends 3 details from 2 credentials');
  await inspectPrompt(prompt, 'Share', 'share');
  await prompt.role('radio').nth(1).check();
  await prompt.role('checkbox', 'First name').check();
  await prompt.role('status').shows('Sends 4 details');
  await askFor(await wallet.openSite(), freshType('Passport'));
  await prompt.shows('1 more request');
  await prompt.button('Share').press();
  await prompt.shows('You have no credential that fits');
  // It would fade after two seconds.
  await prompt.evaluate(() => document.querySelector('.done-toast').style.setProperty('animation', 'none'));
  await prompt.shows('Previous request: Shared');

  const parts = (await call.result()).presentations.flatMap((token) => token.split(/[.~]/));
  const sent = parts.map((part) => Buffer.from(part, 'base64url').toString()).join();
  expect([gold, silver, 'given_name', 'birthdate'].map((text) => sent.includes(text))).toEqual([
    true,
    false,
    true,
    false,
  ]);

  await askFor(site, type);
  const queue = await wallet.promptWith('Deny all');
  expect(await queue.button('Share').isEnabled()).toBe(false);
  await inspect(queue, 'no-match');
  await queue.button('Deny all').press();
  await queue.waitUntilClosed();
});

test('awkward credentials stay text and break no layout, and can be found and deleted', async ({
  wallet,
  site,
  network,
}) => {
  const [subject, type] = [await connect(wallet, site), freshType('VeryLong'.repeat(12))];
  const claims = {
    name: 'اسم طويل جدا '.repeat(5),
    note: '<b>bold</b> \u202Eevil',
    portrait: PORTRAIT,
    photo: 'https://tracker.example/pixel.png',
    website: 'javascript:alert(1)',
    ...JSON.parse('{"__proto__": {"admin": true}}'),
    ...Object.fromEntries(Array.from({ length: 44 }, (_, n) => [`claim${'X'.repeat(n)}`, 'W'.repeat(2 * n)])),
  };
  const plain = await issue({
    type: 'RegattaTicket',
    subject,
    claims: { event: 'Spring regatta', seat: 'B 14' },
    expirationDate: '2099-05-01T00:00:00Z',
  });
  const awkward = await issue({ type, subject, claims }, 'Unbroken'.repeat(20));
  await site.start('vc.store', { credentials: [plain, awkward] });
  await inspectPrompt(await wallet.prompt(), 'Save', 'save');
  await wallet.decide('Save');

  const tab = await wallet.openPage();
  await tab.resize(1200, 800);
  await tab.role('link', 'Developer tools').press();
  for (const section of ['Identities', 'Sites', 'Activity']) {
    await tab.role('link', section).press();
    await tab.role('heading', section).waitFor();
    await tab.shows(site.host);
    await inspect(tab, section);
  }
  await tab.role('link', 'Sites').press();
  await inspectDialogs(tab, 'Sites', 'Change identity');
  await tab.role('link', 'Credentials').press();
  await tab.shows('Regatta ticket');
  await inspect(tab, 'Credentials');
  await inspectDialogs(tab, 'Credentials', 'Export all');
  await tab.field('Search credentials').fill(type);
  await tab.role('status').shows(/^1 credential$/);
  await tab.resize(1200, 300);
  await tab.role('link', /^Very long/).press();
  await tab.shows(/<b>bold<\/b> U\+202Eevil.*__proto__ › Admin\s+Yes/s);
  expect(await tab.css('dd a, dd b').count()).toBe(0);
  expect(await tab.role('img', 'Picture').count()).toBe(1);
  expect(network.requests.filter((url) => url.includes('tracker.example'))).toEqual([]);
  await inspect(tab, 'details');
  await tab.role('link', 'All credentials').press();
  await expect.poll(() => focused(tab)).toMatch(/^Very long/);
  expect(await tab.evaluate(() => scrollY)).toBeGreaterThan(0);
  await tab.pressKeys('Enter');

  await tab.resize(400, 800);
  await tab.button('Delete').press();
  await tab.role('dialog').waitFor();
  await inspect(tab, 'delete');
  await tab.button('Delete credential').press();
  await tab.shows('Nothing found');
  await inspect(tab, 'nothing-found');
});

test('the popup shows the site in front, and disconnects and blocks it', async ({ wallet, site }) => {
  await save(wallet, site, await issue({ type: 'RegattaTicket', subject: await connect(wallet, site), claims: {} }));
  // In a tab, the popup sees the site only if it loads while the site is in front.
  const popup = await wallet.openPage('popup.html');
  await popup.resize(368, 600);
  await site.pressKeys('Shift');
  await popup.evaluate(() => void setTimeout(() => location.reload()));
  await popup.role('region', 'This site').shows(new RegExp(`${site.host}\\s+Connected`));
  await popup.shows('Regatta ticket');
  await inspect(popup, 'popup');

  await askFor(site, freshType());
  const prompt = await wallet.prompt();
  await popup.button('Review').press();
  await inspect(popup, 'popup-waiting');
  await prompt.button('Deny').press();
  await prompt.waitUntilClosed();

  await popup.button('Disconnect').press();
  await popup.shows('Not connected');
  expect(await site.call('did.current')).toBeNull();
  await popup.role('switch', 'Block this site').check();
  await popup.shows('Blocked');
  await inspect(popup, 'popup-blocked');

  const tab = await wallet.openPage('wallet.html#/sites');
  await tab.shows('Blocked sites');
  await inspect(tab, 'blocked');
  await tab.role('listitem').containing(site.host).button('Allow again').press();
  await popup.shows('Not connected');
});
