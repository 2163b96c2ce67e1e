import { BearerDid, DidKey } from '@web5/dids';
import type { Browser } from 'webextension-polyfill';
import { serve } from '../demo/serve.ts';
import { createRelay } from '../lib/dids/methods/dht/relay.fixture.ts';
import type { DidResolutionResult } from '../lib/dids/resolution.ts';
import { expect, test } from './support/fixtures.ts';
import { createIdentity, deleteIdentities, mountWebsite } from './support/identities.ts';
import { inspect } from './support/inspect.ts';
import { freshType, issueWithWeb5 } from './support/peers.ts';
import { type Connection, save } from './support/steps.ts';
import { PASSWORD, unlockIn } from './support/wallet.ts';

declare const chrome: Browser;

test('a Decentrl identity is made for a waiting site, changed, exported, swapped and deleted', async ({
  wallet,
  site,
  network,
}) => {
  const website = mountWebsite(network);
  const request = await site.start<Connection>('did.request', { methods: ['web'] });
  const prompt = await wallet.promptWith('Create an identity');
  expect(await prompt.button('Connect').isEnabled()).toBe(false);
  await inspect(prompt, 'no-identity');
  await prompt.button('Create an identity').press();
  const page = await wallet.waitForTab(`${wallet.extensionOrigin}/wallet.html`);
  await page.field('For the Decentrl network').check();
  const did = await createIdentity(page, 'web', {
    Website: website.host,
    Alias: 'Night owl',
    Mediator: 'did:web:mediator.example',
  });
  await prompt.shows('Files not hosted yet');
  await wallet.decide('Connect');
  expect((await request.result()).did).toBe(did);

  const dialog = page.role('dialog');
  const submit = async (label: string) => {
    await dialog.button(label).press();
    await dialog.waitUntilGone();
  };
  await page.button('Add a service').press();
  await dialog.field('Short name').fill('blog');
  await dialog.field('Type').fill('LinkedDomains');
  await dialog.field('Address').fill('https://blog.example/');
  await submit('Save');
  await page.css('li').containing('blog.example').button('Remove').press();
  await dialog.waitFor();
  await inspect(page, 'remove-service');
  await submit('Cancel');
  await page.button('Edit names').press();
  await dialog.field('Also known as').fill('https://social.example/owl');
  await submit('Save');
  await page.button('Add a key').press();
  await submit('Save');
  await page.button('Replace').nth(0).press();
  await submit('Replace key');
  const { content } = await wallet.download(() => page.button('Download did.json').press());
  website.files.set(`${website.origin}/.well-known/did.json`, content.toString());
  expect(await page.accessibilityViolations()).toEqual([]);
  const { didDocument } = await site.call<DidResolutionResult>('did.resolve', did);
  expect(didDocument).toMatchObject({
    alias: 'Night owl',
    alsoKnownAs: ['https://social.example/owl'],
    verificationMethod: ['P-256', 'P-256', 'Ed25519'].map((crv) => ({ publicKeyJwk: { crv } })),
    service: [{ serviceEndpoint: 'did:web:mediator.example' }, { id: `${did}#blog` }],
  });
  expect(didDocument?.authentication).not.toContain((await request.result()).document.authentication?.[0]);

  await page.button('Export').press();
  await dialog.field('Password').fill(PASSWORD);
  const exported = await wallet.download(() => submit('Save file'));
  const signer = await (await BearerDid.import({ portableDid: JSON.parse(exported.content.toString()) })).getSigner();
  expect(signer.keyId).toBe(didDocument?.authentication?.[0]);

  const type = freshType('Library');
  await save(wallet, site, await issueWithWeb5({ type, subject: did }));
  await page.button('Delete').press();
  for (const text of [site.host, 'show this credential', 'does not bring it back', 'does not withdraw'])
    await dialog.shows(text);
  await submit('Cancel');

  const theirs = await (await DidKey.create()).export();
  await page.role('link', 'All identities').press();
  await page.button('Import an identity').press();
  const file = Buffer.from(
    `\uFEFF${JSON.stringify({ portableDid: theirs, metadata: { name: 'Brought along' } })}`,
    'utf16le',
  );
  await page.css('input[type=file]').setFiles({ name: 'identity.json', content: file });
  await page.shows('Brought along');
  await inspect(page, 'imported-identity');

  const changed = await site.startScript(() => new Promise((resolve) => window.web5.on('didChanged', resolve)));
  await page.role('link', 'Sites').press();
  await page.role('listitem').containing(site.host).button('Change identity').press();
  await dialog.field('Brought along').check();
  await submit('Save');
  expect(await changed.result()).toBe(theirs.uri);

  await page.role('link', 'Developer tools').press();
  await page.role('link', 'Identities').press();
  await page.role('link', 'Brought along').press();
  await page.button('Delete').press();
  await submit('Delete identity');
  expect(await site.call('did.current')).toBeNull();
  await deleteIdentities(wallet, did);
});

test("a did:dht is kept on the person's own gateway, also while the wallet is locked", async ({ wallet }) => {
  const relay = createRelay({ gateway: 'challenge' });
  let hardPuzzle = true;
  const server = await serve((request) =>
    hardPuzzle && request.url.endsWith('/challenge')
      ? Response.json({ hash: '00', difficulty: 32 })
      : relay.handle(request),
  );
  try {
    const page = await wallet.openPage('wallet.html#/settings');
    await page.field('Relay addresses').fill(`http://127.0.0.1:${server.port}`);
    await page.button('Save relays').press();
    await page.role('status').shows('Saved');
    await page.role('link', 'Developer tools').press();
    await page.role('link', 'Identities').press();
    await page.button('Create an identity').press();
    const did = await createIdentity(page, 'dht', {});
    await page.shows('Last published');

    await page.button('Ask a gateway').press();
    await page.shows('tries so far');
    await inspect(page, 'puzzle');
    await page.button('Cancel').press();
    hardPuzzle = false;
    await page.button('Ask a gateway').press();
    await page.shows('agreed to keep it published until');
    expect([...relay.retained]).toEqual([did]);

    await page.button('Choose categories').press();
    await page.field('Organisation').check();
    await page.button('Save').press();
    await page.role('dialog').waitUntilGone();
    await page.role('link', 'All identities').press();
    await page.button('Look up an identity').press();
    await page.button('Browse').press();
    await page.button('Show').press();
    await page.role('heading', 'Found').waitFor();

    await page.button('Lock').press();
    await page.button('Unlock').waitFor();
    relay.payloads.clear();
    await wallet.killBackground();
    // Half an hour passes, and the alarm comes.
    const period = await page.evaluate(async () => {
      const { periodInMinutes } = await chrome.alarms.get('republish');
      const { packets } = await chrome.storage.session.get('packets');
      await chrome.storage.session.set({ packets: packets.map((packet) => ({ ...packet, publishedAt: 0 })) });
      await chrome.alarms.create('republish', { when: Date.now(), periodInMinutes });
      return periodInMinutes;
    });
    expect(period).toBe(10);
    await expect.poll(() => [...relay.payloads.keys()]).toEqual([did.split(':')[2]]);

    await unlockIn(page);
    await page.role('link', 'All identities').press();
    await page.role('link', `Identity …${did.slice(-12)}`).press();
    await page.button('Deactivate').press();
    await page.button('Deactivate for good').press();
    await page.shows('This identity is deactivated');
    await inspect(page, 'deactivated');
    await expect
      .poll(() => wallet.screenCall('dids.get', { text: did }))
      .toMatchObject({ didDocumentMetadata: { deactivated: true } });
    await deleteIdentities(wallet, did);
    await wallet.screenCall('settings.change', { pkarrRelays: null });
  } finally {
    await server.close();
  }
});
