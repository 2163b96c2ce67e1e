import * as v from 'valibot';
import { fromUtf8, utf8 } from '../../common/bytes.ts';
import { decryptJwe, encryptJwe } from '../../crypto/jwe.ts';
import { fromMultikey } from '../../crypto/multikey.ts';
import type { Database } from '../../vault/database.ts';
import type { Records } from '../../vault/records.ts';
import { originSchema } from '../sites/origin.ts';
import { boxKeyOf, readBox } from '../sites/sealed-origins.ts';

// An issuer may hand credentials over once, before the person has pressed Save, and even while the wallet is locked.
// So they go to the disk as they arrive, sealed to the key that a locked wallet can write to.

const META_KEY = 'unsaved';

const sealedByIdSchema = v.fallback(v.record(v.string(), v.string()), {});
const deliverySchema = v.object({ party: originSchema, url: v.string(), credentials: v.array(v.unknown()) });

type SealedById = v.InferOutput<typeof sealedByIdSchema>;
export type UnsavedDelivery = v.InferOutput<typeof deliverySchema> & { id: string };

async function readSealed(database: Database): Promise<SealedById> {
  return v.parse(sealedByIdSchema, await database.read((read) => read.objectStore('meta').get(META_KEY)));
}

function editSealed(database: Database, edit: (sealed: SealedById) => SealedById): Promise<void> {
  return database.write(async (write) => {
    const meta = write.objectStore('meta');
    await meta.put(edit(v.parse(sealedByIdSchema, await meta.get(META_KEY))), META_KEY);
  });
}

/** Does nothing before the first unlocking, which makes the key. */
export async function keepUnsaved(database: Database, { id, ...delivery }: UnsavedDelivery): Promise<void> {
  const box = await readBox(database);
  if (!box) return;
  const jwe = await encryptJwe(utf8(JSON.stringify(delivery)), fromMultikey(box.key));
  await editSealed(database, (sealed) => ({ [id]: jwe, ...sealed }));
}

export async function forgetUnsaved(database: Database, id: string): Promise<void> {
  if (id in (await readSealed(database))) await editSealed(database, ({ [id]: _, ...others }) => others);
}

/** Anyone can seal to a public key, so these must be verified again. One that does not open is left as it is. */
export async function readUnsaved(database: Database, records: Records): Promise<UnsavedDelivery[]> {
  const sealed = Object.entries(await readSealed(database));
  const key = sealed.length > 0 && (await boxKeyOf(records).catch(() => undefined));
  if (!key) return [];
  const open = async ([id, jwe]: [string, string]): Promise<UnsavedDelivery> => {
    const json = fromUtf8(await decryptJwe(jwe, key), 'The delivery');
    return { id, ...v.parse(deliverySchema, JSON.parse(json)) };
  };
  const opened = await Promise.allSettled(sealed.map(open));
  return opened.flatMap((one) => (one.status === 'fulfilled' ? [one.value] : []));
}
