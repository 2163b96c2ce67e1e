import { decodeJwt } from 'jose';
import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import { chooseBackup, saveBackup, setNewPassword } from './support/recovery.ts';
import { askFor, connect, holdCredential } from './support/steps.ts';
import { PASSWORD, Wallet } from './support/wallet.ts';

const RECOVERY = 'wallet.html#/recovery';
const IN_FIREFOX = 'violet harbour pickle 12 summit';

/** The DID that signs when the wallet shares a credential of this type. */
async function holderOf(wallet: Wallet, type: string): Promise<string | undefined> {
  const sharing = await askFor(await wallet.openSite(), type);
  await wallet.decide('Share');
  return decodeJwt((await sharing.result()).presentations[0] ?? '').iss;
}

/** Runs in an extension page. */
function damageHeader(): Promise<unknown> {
  return new Promise((resolve) => {
    const opening = indexedDB.open('lanyard');
    opening.onsuccess = () => {
      const transaction = opening.result.transaction('meta', 'readwrite');
      transaction.objectStore('meta').put('?', 'header');
      transaction.oncomplete = () => resolve(opening.result.close());
    };
  });
}

test('a backup goes from Chrome to Firefox and back', async ({ wallet, site, network, installWallet }) => {
  const chrome = await installWallet();
  const chromeTab = await chrome.onboard();
  const first = await holdCredential(chrome, await chrome.openSite(site.origin));
  await chromeTab.role('link', 'Recovery').press();
  const fromChrome = await saveBackup(chrome, chromeTab);
  expect(fromChrome.name).toMatch(/^lanyard-backup-\d{4}-\d\d-\d\d\.json$/);
  await chromeTab.shows('is up to date');

  const firefox = await Wallet.install({ browser: 'firefox', network });
  try {
    const tab = await firefox.waitForTab(`${firefox.extensionOrigin}/wallet.html`);
    await tab.button('I have a wallet already').press();
    await tab.role('link', /^Use a backup file/).press();
    await tab.css('input[type=file]').setFiles({ name: 'other.json', content: '{"credential": "a.b.c"}' });
    await tab.shows('That file is not a Lanyard backup');
    const savedByNotepad = Buffer.from(`\uFEFF${fromChrome.content}`.replaceAll('\n', '\r\n'), 'utf16le');
    await chooseBackup(tab, { name: fromChrome.name, content: savedByNotepad });
    await setNewPassword(tab, IN_FIREFOX);
    await tab.button('Restore').press();
    await tab.shows('It added 1 credential, 1 identity, and 1 connected site');
    await inspect(tab, 'backup-report');
    expect(await holderOf(firefox, first.type)).toBe(first.did);

    const second = await holdCredential(firefox, await firefox.openSite());
    await tab.shows('is out of date');
    await inspect(tab, 'backup-reminder');
    await tab.role('link', 'Back up now').press();
    const fromFirefox = await saveBackup(firefox, tab, IN_FIREFOX);

    await test.step('Chrome merges it by the phrase, once', async () => {
      const { own } = await chrome.screenCall('phrase.reveal', { password: PASSWORD });
      await chooseBackup(chromeTab, fromFirefox, PASSWORD);
      await chromeTab.button('Add to this wallet').press();
      await chromeTab.shows('That password does not open this backup');
      await chromeTab.field('Open it with the recovery phrase').check();
      await chromeTab.field('Recovery phrase').fill(own);
      expect(await chromeTab.accessibilityViolations()).toEqual([]);
      await chromeTab.button('Add to this wallet').press();
      await chromeTab.shows('It added 1 credential, 1 identity, and 1 connected site');
      expect(await chrome.screenCall('credentials.count', {})).toBe(2);
      expect(await holderOf(chrome, second.type)).toBe(second.did);
    });

    await test.step('Firefox merges a wallet with another phrase, and the site has both identities', async () => {
      const otherDid = await connect(wallet, site);
      await chooseBackup(tab, await saveBackup(wallet, await wallet.openPage(RECOVERY)));
      await tab.button('Add to this wallet').press();
      await tab.shows('It brought another recovery phrase');
      expect(await (await firefox.openSite(site.origin)).call('did.current')).toEqual({ did: first.did });
      const options = await firefox.screenCall('identities.options.list', { origin: site.origin });
      expect(options.map(({ identity }) => identity.did)).toEqual(expect.arrayContaining([first.did, otherDid]));
    });

    await test.step('a wallet that cannot be read is replaced by the backup, after the typed word', async () => {
      await chromeTab.evaluate(damageHeader);
      const broken = await chrome.openPage();
      await broken.button('Restore or start over').press();
      await broken.role('link', /^Use a backup file/).press();
      await chooseBackup(broken, fromFirefox, IN_FIREFOX);
      await setNewPassword(broken, PASSWORD);
      await broken.field('Type ERASE to confirm').fill('ERASE');
      await broken.button('Erase and restore').press();
      await broken.shows('It added 2 credentials');
    });
  } finally {
    await firefox.close();
  }
});
