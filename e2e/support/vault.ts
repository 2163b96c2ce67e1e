import type { Browser } from 'webextension-polyfill';
import { fromBase64Url } from '../../lib/common/bytes.ts';
import { RecordCipher } from '../../lib/vault/record-cipher.ts';
import type { Tab } from './tab.ts';

declare const chrome: Browser;

/** Writes a record into the unlocked vault behind the background's back, as another release would have left it. */
export async function plantRecord(screen: Tab, store: string, name: string, value: unknown): Promise<void> {
  const { vaultKey } = await screen.evaluate(() => chrome.storage.session.get('vaultKey'));
  const cipher = new RecordCipher(fromBase64Url(Object(vaultKey).key, 'The key'));
  const { id, sealed } = cipher.seal(store, { name, position: 0, value });
  const write = (record: { store: string; id: string; sealed: number[] }): Promise<void> =>
    new Promise((resolve, reject) => {
      const opening = indexedDB.open('lanyard');
      opening.onsuccess = () => {
        const transaction = opening.result.transaction(['meta', 'records'], 'readwrite');
        const [meta, records] = [transaction.objectStore('meta'), transaction.objectStore('records')];
        const last = meta.get('position');
        last.onsuccess = () => {
          meta.put(last.result + 1, 'position');
          records.put({ ...record, position: last.result + 1, sealed: new Uint8Array(record.sealed) });
          for (const index of ['typeIndex', 'listIndex']) records.delete(IDBKeyRange.bound([index], [index, []]));
        };
        transaction.oncomplete = () => resolve();
        transaction.onabort = () => reject(transaction.error);
        opening.result.close();
      };
    });
  await screen.evaluate(write, { store, id, sealed: [...sealed] });
}
