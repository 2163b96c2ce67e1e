import type { Browser } from 'webextension-polyfill';
import { cardIdOf } from '../lib/wallet/cards/stored.ts';
import { inBackground } from './support/background.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import { screenCallFrom } from './support/screen-call.ts';
import { askFor, connect, holdCredential } from './support/steps.ts';
import { plantRecord } from './support/vault.ts';

declare const chrome: Browser;

/** Runs in an extension page. Flips a bit of the newest credential on disk, and so mends it the second time. */
function flipNewestCredential(): Promise<void> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open('lanyard');
    opening.onsuccess = () => {
      const transaction = opening.result.transaction('records', 'readwrite');
      const range = IDBKeyRange.bound(['credentials', 0], ['credentials', Number.MAX_SAFE_INTEGER]);
      const finding = transaction.objectStore('records').index('order').openCursor(range, 'prev');
      finding.onsuccess = () => {
        const record = finding.result?.value;
        record.sealed[20] ^= 1;
        finding.result?.update(record);
      };
      transaction.oncomplete = () => resolve();
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

test('a full disk is named, and no DID goes out until its key is saved', async ({ wallet, site }) => {
  const screen = await wallet.openPage('popup.html');
  const connecting = await site.start('did.request');
  const prompt = await wallet.promptWith('Connect');
  await inBackground(wallet, screen, (scope) => {
    const failure = new scope.DOMException('No space is left', 'QuotaExceededError');
    scope.IDBObjectStore.prototype.put = () => {
      throw failure;
    };
  });
  await prompt.button('Connect').press();
  await prompt.shows('The disk is full, so nothing was saved');
  expect(await connecting.isPending()).toBe(true);
  expect(await site.call('did.current')).toBeNull();

  await wallet.killBackground();
  await wallet.decide('Connect');
  expect(await connecting.result()).toMatchObject(await site.call<object>('did.current'));
});

test('a read that fails gives the recovery screen, and nothing is overwritten', async ({ wallet, site }) => {
  const did = await connect(wallet, site);
  const screen = await wallet.openPage('popup.html');
  await screen.button('Lock').waitFor();
  await inBackground(wallet, screen, (scope) => {
    const failure = new scope.DOMException('The file could not be read', 'UnknownError');
    scope.IDBObjectStore.prototype.get = () => {
      throw failure;
    };
  });
  const tab = await wallet.openPage();
  await tab.shows(/Lanyard cannot open your wallet.*storage is not available/s);
  expect(await tab.button('Create wallet').count()).toBe(0);
  await expect(screenCallFrom(tab, 'vault.create', { password: 'a second wallet' })).rejects.toThrow(/storage/);

  await wallet.killBackground();
  expect(await site.call('did.current')).toEqual({ did });
  await tab.button('Lock').waitFor();
});

test('a damaged record is reported and kept, and the others work', async ({ wallet, site }) => {
  const intact = await holdCredential(wallet, site);
  const damaged = await holdCredential(wallet, await wallet.openSite());
  const screen = await wallet.openPage('popup.html');
  const found = async ({ type }: { type: string }) =>
    (await screenCallFrom(screen, 'credentials.list', { search: type })).items.length;

  await screen.evaluate(flipNewestCredential);
  await wallet.killBackground();
  await (await wallet.openPage()).shows('1 record in your wallet is damaged');
  expect([await found(intact), await found(damaged)]).toEqual([1, 0]);

  await screen.evaluate(flipNewestCredential);
  await wallet.killBackground();
  expect(await found(damaged)).toBe(1);
});

test('after a sleep past the auto-lock time, the wallet is locked at its next use', async ({ wallet, site }) => {
  await connect(wallet, site);
  const screen = await wallet.openPage('popup.html');
  await screen.button('Lock').waitFor();
  // What a sleep leaves behind: the last use is long ago, and the alarm has not rung.
  await screen.evaluate(async () => {
    const { vaultKey } = await chrome.storage.session.get('vaultKey');
    await chrome.storage.session.set({ vaultKey: { ...Object(vaultKey), lastUsed: Date.now() - 16 * 60_000 } });
  });
  await wallet.killBackground();
  expect(await site.call('did.current')).toBeNull();
  await screen.button('Unlock').waitFor();
  expect(await screen.evaluate(() => chrome.storage.session.get('vaultKey'))).toEqual({});
});

test('a card that cannot be decoded is shown as unreadable, and the others work', async ({ wallet, site }) => {
  const { type } = await holdCredential(wallet, site);
  const screen = await wallet.openPage('popup.html');
  const [token, id] = ['of.an.older-kind', cardIdOf('of.an.older-kind')];
  const card = { token, savedAt: 1, status: 'valid', statusCheckedAt: 1, display: { name: 'Old pass' } };
  await plantRecord(screen, 'credentials', id, card);
  await wallet.killBackground();

  const tab = await wallet.openPage();
  await tab.role('link').containing('Unreadable').press();
  await tab.shows('cannot read this credential');
  await inspect(tab, 'unreadable-card');
  const sharing = await askFor(site, type);
  await wallet.decide('Share');
  expect((await sharing.result()).presentations).toHaveLength(1);
  expect((await screenCallFrom(screen, 'credentials.export', { limit: 1 })).tokens).toEqual([token]);
  await screenCallFrom(screen, 'credentials.delete', { id });
});
