import { textFromBase64Url } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject } from '../../common/json.ts';
import { readAsciiFrom, readJsonInput, type TextInput } from '../../common/text-input.ts';
import { unlessRefused } from '../../credentials/errors.ts';
import { type ExportedKey, isLockedExport, keysIn } from './learner-wallet.ts';
import { type BakedPicture, readPicture } from './picture.ts';

const WHAT = 'The input';
const OLD_CONTEXT = /^https?:\/\/w3id\.org\/openbadges\/v[12]/;

/** Each JSON value in the input, or the payload of the JWS that it is. */
function valuesIn(input: TextInput): unknown[] {
  const read = (text: string): unknown[] => {
    const payload = /^ey[\w-]+\.([\w-]+)\.[\w-]*$/.exec(text)?.[1];
    return readJsonInput(payload ? textFromBase64Url(payload, WHAT) : text, WHAT);
  };
  return unlessRefused(() => readAsciiFrom(input, WHAT, read)) ?? [];
}

const isOldBadge = (value: unknown): boolean =>
  isJsonObject(value) && asList(value['@context']).some((one) => typeof one === 'string' && OLD_CONTEXT.test(one));

/** A better name for what could not be read. */
function nameUnread(content: TextInput, picture: BakedPicture | undefined): Web5Error | undefined {
  const values = valuesIn(content).flat();
  if (picture?.isOld || values.some(isOldBadge)) {
    return new Web5Error(
      'unsupported',
      'This is an Open Badges 2 file, and only version 3 is a verifiable credential',
      {
        reason: 'openBadges2',
      },
    );
  }
  if (!values.some(isLockedExport)) return undefined;
  return new Web5Error('unsupported', "This is another wallet's export, locked with a password", {
    reason: 'lockedExport',
  });
}

/** Gives `read` the badge in a picture, and any other input as it is. */
export async function readFile<Found>(
  input: TextInput,
  read: (content: TextInput) => Found,
): Promise<{ found: Found; picture: BakedPicture | undefined }> {
  const picture = await readPicture(input instanceof ArrayBuffer ? new Uint8Array(input) : input);
  const content = picture?.text ?? input;
  try {
    return { found: read(content), picture };
  } catch (error) {
    throw (error instanceof Web5Error && nameUnread(content, picture)) || error;
  }
}

/** The private keys in another wallet's export. */
export function readExportedKeys(input: TextInput): ExportedKey[] {
  return keysIn(valuesIn(input));
}
