// The wallet's database, read and written whole from an extension page, behind the background's back.

export interface Disk {
  meta: {
    header: { version: number; keyId: string; slots: { kind: string }[] };
    position: number;
    settings?: { trustedCertificates?: string[] };
  };
  /** `sealed` is in base64. */
  records: { store: string; id: string; position: number; sealed: string }[];
  damaged: number;
}

interface Base64 {
  fromBase64(text: string): Uint8Array;
}

/** In one transaction, which waits for any write that is under way. */
export function readDisk(): Promise<Disk> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open('lanyard');
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(['meta', 'records', 'damaged']);
      const [names, values] = [transaction.objectStore('meta').getAllKeys(), transaction.objectStore('meta').getAll()];
      const [records, damaged] = [
        transaction.objectStore('records').getAll(),
        transaction.objectStore('damaged').count(),
      ];
      transaction.onabort = () => reject(transaction.error);
      transaction.oncomplete = () =>
        resolve({
          meta: Object.fromEntries(names.result.map((name, index) => [name, values.result[index]])),
          records: records.result.map((record) => ({ ...record, sealed: record.sealed.toBase64() })),
          damaged: damaged.result,
        });
      opening.result.close();
    };
  });
}

export function writeDisk(disk: Disk): Promise<void> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open('lanyard');
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(['meta', 'records'], 'readwrite');
      const [meta, records] = [transaction.objectStore('meta'), transaction.objectStore('records')];
      for (const store of [meta, records]) store.clear();
      for (const [name, value] of Object.entries(disk.meta)) meta.put(value, name);
      for (const record of disk.records)
        records.put({ ...record, sealed: (Uint8Array as unknown as Base64).fromBase64(record.sealed) });
      transaction.onabort = () => reject(transaction.error);
      transaction.oncomplete = () => resolve();
      opening.result.close();
    };
  });
}
