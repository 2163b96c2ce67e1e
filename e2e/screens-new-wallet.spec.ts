import { inBackground } from './support/background.ts';
import { expect, test } from './support/fixtures.ts';
import { createIdentity, mountRelay, mountWebsite } from './support/identities.ts';
import { focused, inspect, inspectDialogs } from './support/inspect.ts';
import { openGuarded } from './support/recovery.ts';
import type { Tab } from './support/tab.ts';
import { PASSWORD, unlockIn } from './support/wallet.ts';

/** Into whatever has the focus. */
async function type(tab: Tab, text: string): Promise<void> {
  await tab.evaluate((typed) => document.execCommand('insertText', false, typed), text);
}

async function tabTo(tab: Tab, ...stops: string[]): Promise<void> {
  for (const stop of stops) {
    await tab.pressKeys('Tab');
    expect(await focused(tab)).toBe(stop);
  }
}

async function visit(tab: Tab, route: string, text: string): Promise<void> {
  await tab.evaluate((hash) => location.assign(hash), `#/${route}`);
  await tab.shows(text);
  await inspect(tab, route.replaceAll('/', ' '));
}

/** Runs in the prompt: notes whether Connect is disabled in the very change that first draws it. */
function watchFirstDrawing(): void {
  new MutationObserver((_changes, observer) => {
    const button = [...document.querySelectorAll('button')].find(({ textContent }) => textContent === 'Connect');
    if (!button) return;
    Object.assign(window, { disabledAtFirst: button.disabled });
    observer.disconnect();
  }).observe(document.body, { childList: true, subtree: true });
}

test('a new wallet is set up and connected by keyboard alone, and each of its screens is accessible', async ({
  installWallet,
  network,
}) => {
  const wallet = await installWallet();
  const tab = await wallet.waitForTab(`${wallet.extensionOrigin}/wallet.html`);
  await tab.resize(1200, 800);

  await test.step('onboarding, with a mistake', async () => {
    await expect.poll(() => focused(tab)).toBe('Password');
    await type(tab, PASSWORD);
    await tabTo(tab, 'Show what I type', 'Confirm password');
    await type(tab, PASSWORD.slice(0, -1));
    await tab.pressKeys('Enter');
    await tab.role('alert').shows('The two entries differ');
    await inspect(tab, 'onboarding');
    await type(tab, PASSWORD.slice(-1));
    await tab.pressKeys('Enter');
    await tab.shows('No credentials yet');
    await expect.poll(() => focused(tab)).toBe('Credentials');
  });

  await test.step('each empty section says what to do', async () => {
    await visit(tab, 'credentials', 'No credentials yet');
    await inspectDialogs(tab, 'credentials', 'Write it down');
    await visit(tab, 'credentials/import', 'Or paste it');
    await visit(tab, 'credentials/gone', 'is not in your wallet');
    await visit(tab, 'tools', 'Resolve any DID');
    await visit(tab, 'identities', 'No identities yet');
    await visit(tab, 'identities/import', 'Or paste the file');
    await visit(tab, 'identities/look-up', 'Directory');
    await visit(tab, 'sites', 'No connected sites');
    await visit(tab, 'activity', 'Nothing has happened yet');
    await visit(tab, 'verify', 'Compare with');
    await visit(tab, 'settings', 'Your list is empty');
    await inspectDialogs(tab, 'settings', 'Change password', 'Replace the key', 'Add a certificate');
    await tab.field('Time without use').select('1 hour');
  });

  await test.step('recovery', async () => {
    await visit(tab, 'recovery', 'You have not made a backup yet');
    await inspectDialogs(tab, 'recovery', 'Make a backup');
    await (await openGuarded(tab, 'Show the phrase')).button('Continue').press();
    await tab.shows('Write these words on paper');
    await inspect(tab, 'phrase');
    await tab.button('I have written them down').press();
    await tab.button('Confirm').press();
    await tab.shows('Check your paper');
    await inspect(tab, 'quiz');
    await tab.button('Close').press();
  });

  await test.step('the locked wallet', async () => {
    await tab.button('Lock').press();
    await unlockIn(tab, 'not the password');
    await tab.role('alert').shows('That is not the password');
    await inspect(tab, 'unlock');
    await visit(tab, 'restore', 'Forgot your password?');
    await visit(tab, 'restore/phrase', 'Twelve words in order');
    await visit(tab, 'restore/backup', 'Choose a backup file');
    await visit(tab, 'restore/erase', 'Type ERASE');
  });

  await test.step('a consent, whose button is not armed at first', async () => {
    const connecting = await (await wallet.openSite()).start('did.request');
    const prompt = await wallet.promptWith('Unlock');
    await prompt.evaluate(watchFirstDrawing);
    expect(await focused(prompt)).toBe('Password');
    await type(prompt, PASSWORD);
    await prompt.pressKeys('Enter');
    await expect.poll(() => focused(prompt)).toContain('wants to connect');
    expect(await prompt.evaluate(() => Reflect.get(window, 'disabledAtFirst'))).toBe(true);
    await tabTo(prompt, 'Deny');
    await expect.poll(() => prompt.button('Connect').isEnabled()).toBe(true);
    await tabTo(prompt, 'Connect');
    // The window may close before the key is up.
    await prompt.pressKeys('Enter').catch(() => undefined);
    expect(await connecting.result()).toMatchObject({ did: expect.stringMatching(/^did:/) });
    await prompt.waitUntilClosed();
    await tab.role('link', 'Settings').press();
    expect(await tab.field('Time without use').value()).toBe('60');
  });

  await test.step('identities of one’s own', async () => {
    await visit(tab, 'identities/new', 'On a public network');
    await createIdentity(tab, 'web', { Website: mountWebsite(network).host });
    await inspect(tab, 'did-web');
    await inspectDialogs(
      tab,
      'did-web',
      'Rename',
      'Export',
      'Add a key',
      'Replace',
      'Remove',
      'Add a service',
      'Delete',
    );
    mountRelay(network);
    await tab.evaluate(() => location.assign('#/identities/new'));
    const did = await createIdentity(tab, 'dht', { Name: 'Public' });
    await inspect(tab, 'did-dht');
    await inspectDialogs(tab, 'did-dht', 'Edit names', 'Choose categories', 'Deactivate');
    await tab.evaluate(() => location.assign('#/identities/look-up'));
    await tab.field('DID or DID URL').fill(did);
    await tab.pressKeys('Enter');
    await tab.shows('own claims');
    await inspect(tab, 'found');
  });

  await test.step('a consent window with no request, and a wallet that cannot be read', async () => {
    await tab.goto(`${wallet.extensionOrigin}/consent.html`);
    await tab.shows('No request is waiting');
    await inspect(tab, 'no-request');
    await inBackground(wallet, tab, (scope) => {
      scope.IDBObjectStore.prototype.get = () => {
        throw new scope.DOMException('The file could not be read', 'UnknownError');
      };
    });
    const faulty = await wallet.openPage();
    await faulty.shows('Lanyard cannot open your wallet');
    await inspect(faulty, 'fault');
  });
});
