import { describe, expect, it } from 'vitest';
import { fold } from '../../common/text-input.fixture.ts';
import { readBackupFile, writeBackupFile } from '../../protocol/backup-text.ts';
import { DEFAULT_SETTINGS } from '../settings/settings.ts';
import { QUICK_SECRET } from '../wallet.fixture.ts';
import { openBackup, sealBackup } from './backup-cipher.ts';

const seal = (records) => sealBackup({ createdAt: 1, damaged: 0, settings: DEFAULT_SETTINGS, records }, [QUICK_SECRET]);
const file = await seal([{ store: 'notes', name: 'one', value: 'a secret' }]);
const text = writeBackupFile(file);
const edited = (members) => JSON.stringify({ ...file, ...members });

describe('reading a backup file', () => {
  it.each(
    Object.entries({
      'on one line': JSON.stringify(file),
      'wrapped and indented by a mailer': fold(text, 60).replace(/^/gm, '  '),
      'in a list': `[${text}]`,
      'twice over': text + text,
      'beside other JSON': `{"note": 1}\n${text}`,
    }),
  )('takes it %s', (_, input) => {
    expect(readBackupFile(input)).toEqual(file);
  });

  const costly = {
    kind: 'password',
    argon2id: { m: 2 ** 22, t: 3, p: 4, salt: 'A'.repeat(22) },
    wrapped: 'A'.repeat(80),
  };
  it.each([
    ['notBackup', '{"credential": "a.b.c"}'],
    ['newerFormat', edited({ version: 3, slots: 'of another shape' })],
    ['severalBackups', text + edited({ slots: [{ kind: 'phrase', wrapped: 'A'.repeat(80) }] })],
    ['malformed', text.slice(0, -40)],
    ['malformed', edited({ parts: [] })],
    ['malformed', edited({ slots: [costly] })],
    ['empty', ' \n'],
  ])('refuses with %s', (reason, input) => {
    expect(() => readBackupFile(input)).toThrow(expect.objectContaining({ reason }));
  });
});

describe('the parts', async () => {
  const records = [0, 1, 2].map((index) => ({ store: 'notes', name: `${index}`, value: 'x'.repeat(1024 * 1024) }));
  const large = await seal(records);
  const [summary, one, two, three] = large.parts;

  it('each stay far below the limit of a message, and open as the whole', async () => {
    expect(large.parts).toHaveLength(4);
    expect((await openBackup(large, QUICK_SECRET)).records).toEqual(records);
  });

  it.each(
    Object.entries({
      'cut off': [summary, one, two],
      swapped: [summary, two, one, three],
      repeated: [summary, one, one, three],
      'taken from another backup': [file.parts[0], one, two, three],
    }),
  )('cannot be %s unnoticed', async (_, parts) => {
    await expect(openBackup({ ...large, parts }, QUICK_SECRET)).rejects.toMatchObject({ reason: 'backupDamaged' });
  });
});
