import * as v from 'valibot';
import { fromUtf8, utf8 } from '../../common/bytes.ts';
import { privateKeyFromBytes } from '../../crypto/curves.ts';
import { decryptJwe, encryptJwe } from '../../crypto/jwe.ts';
import type { PrivateJwk } from '../../crypto/jwk.ts';
import { fromMultikey, toMultikey } from '../../crypto/multikey.ts';
import type { Database } from '../../vault/database.ts';
import type { Records } from '../../vault/records.ts';
import { deriveKey } from '../../vault/sealing.ts';
import { hasOwnPhrase, ownPhrase } from '../recovery/phrases.ts';

// A locked wallet can write here and only an unlocked one can read. A hash would not do: origins can be guessed.

const META_KEY = 'disconnects';
/** Longer than any origin, so that a length tells nothing. */
const PADDED_LENGTH = 272;

const boxSchema = v.object({ key: v.string(), sealed: v.array(v.string()) });
type Box = v.InferOutput<typeof boxSchema>;

/** Undefined until the wallet has been unlocked once. */
export async function readBox(database: Database): Promise<Box | undefined> {
  const stored = await database.read((read) => read.objectStore('meta').get(META_KEY));
  const box = v.safeParse(boxSchema, stored);
  return box.success ? box.output : undefined;
}

async function writeBox(database: Database, box: Box): Promise<void> {
  await database.write((write) => write.objectStore('meta').put(box, META_KEY));
}

export async function sealOrigin(database: Database, { key, sealed }: Box, origin: string): Promise<void> {
  const jwe = await encryptJwe(utf8(origin.padEnd(PADDED_LENGTH)), fromMultikey(key));
  await writeBox(database, { key, sealed: [...sealed, jwe] });
}

export async function boxKeyOf(records: Records): Promise<PrivateJwk> {
  return privateKeyFromBytes('X25519', deriveKey(utf8((await ownPhrase(records)).words), 'disconnects'));
}

/** Hands over each origin that can be opened, and leaves an empty box. */
export async function drainBox(
  database: Database,
  records: Records,
  take: (origin: string) => Promise<void>,
): Promise<void> {
  const box = await readBox(database);
  if (box?.sealed.length === 0 || !(await hasOwnPhrase(records))) return;
  const key = await boxKeyOf(records);
  for (const jwe of box?.sealed ?? []) {
    const padded = await decryptJwe(jwe, key).catch(() => undefined);
    if (padded) await take(fromUtf8(padded, 'The origin').trimEnd());
  }
  const emptying = writeBox(database, { key: toMultikey(key), sealed: [] });
  // A disk that is too full for the first box must not keep sites from being answered.
  await (box ? emptying : emptying.catch(() => undefined));
}
