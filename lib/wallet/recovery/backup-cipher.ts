import * as v from 'valibot';
import { fromBase64Url, fromUtf8, randomBytes, toBase64Url, utf8 } from '../../common/bytes.ts';
import { parseJson } from '../../common/json.ts';
import { validate } from '../../common/validate.ts';
import { unlessRefused } from '../../credentials/errors.ts';
import { parsePem } from '../../credentials/x509/pem.ts';
import { createSlot, openSlots, type Secret } from '../../vault/key-slots.ts';
import { createBulkUnsealer, deriveKey, KEY_BYTES, seal } from '../../vault/sealing.ts';
import { BACKUP_FORMAT, BACKUP_VERSION, type BackupFile, backupDamaged } from './backup-file.ts';
import { completed, preferencesSchema } from './preferences.ts';
import { upgradeRecords } from './version-1.ts';

/** A certificate that cannot be read vouches for nobody, and would keep the whole list from being read. */
const isReadable = (pem: string): boolean => unlessRefused(() => parsePem(pem)) !== undefined;

const summarySchema = v.object({
  createdAt: v.number(),
  /** How many records could not be read when it was made, and so are not in it. */
  damaged: v.number(),
  settings: v.pipe(
    v.partial(preferencesSchema),
    v.transform((some) => completed({ ...some, trustedCertificates: some.trustedCertificates?.filter(isReadable) })),
  ),
});

const recordSchema = v.object({ store: v.string(), name: v.string(), value: v.unknown() });

export type BackupRecord = v.InferOutput<typeof recordSchema>;

/** Its records are oldest first, and their values are not checked yet. */
export type BackupContents = v.InferOutput<typeof summarySchema> & { records: BackupRecord[] };

/** A part ends with the record that takes it past this many characters. */
const PART_LENGTH = 1024 * 1024;

/** With its place and the number of parts, so that none can be moved or cut off unnoticed. */
const contextOf = (version: number, index: number, count: number): string => `backup/${version}/${index}/${count}`;

function inParts(records: readonly BackupRecord[]): string[] {
  const parts: string[][] = [];
  let length = PART_LENGTH;
  for (const { store, name, value } of records) {
    if (length >= PART_LENGTH) {
      parts.push([]);
      length = 0;
    }
    const line = JSON.stringify({ store, name, value });
    parts.at(-1)?.push(line);
    length += line.length;
  }
  return parts.map((lines) => lines.join('\n'));
}

/** Under a key of its own, so that a backup tells nothing about the vault or any other backup. */
export async function sealBackup({ records, ...summary }: BackupContents, secrets: Secret[]): Promise<BackupFile> {
  const key = randomBytes(KEY_BYTES);
  const partKey = deriveKey(key, 'backup/parts');
  const texts = [JSON.stringify(summary), ...inParts(records)];
  return {
    format: BACKUP_FORMAT,
    version: BACKUP_VERSION,
    slots: await Promise.all(secrets.map((secret) => createSlot(key, secret))),
    parts: texts.map((text, index) =>
      toBase64Url(seal(partKey, utf8(text), contextOf(BACKUP_VERSION, index, texts.length))),
    ),
  };
}

/** Without the usual limit on nesting: a record adds its own levels to a document that was within it. */
function parseRecord(line: string, index: number): BackupRecord {
  try {
    return v.parse(recordSchema, JSON.parse(line));
  } catch {
    throw backupDamaged(`entry ${index + 1} is not a record`);
  }
}

export async function openBackup({ version, slots, parts }: BackupFile, secret: Secret): Promise<BackupContents> {
  const unseal = await createBulkUnsealer(deriveKey(await openSlots(slots, secret), 'backup/parts'));
  const texts: string[] = [];
  for (const [index, part] of parts.entries()) {
    const what = `part ${index + 1} of ${parts.length}`;
    // No base64url text has this length.
    const bytes =
      part.length % 4 !== 1 && (await unseal(fromBase64Url(part, what), contextOf(version, index, parts.length)));
    if (!bytes) throw backupDamaged(`${what} was changed, or another is missing`);
    texts.push(fromUtf8(bytes, what));
  }
  const [summary = '', ...rest] = texts;
  const records = rest.flatMap((text) => text.split('\n')).map(parseRecord);
  return {
    ...validate(summarySchema, parseJson(summary, "The backup's summary"), 'backup'),
    records: version === 1 ? await upgradeRecords(records) : records,
  };
}
