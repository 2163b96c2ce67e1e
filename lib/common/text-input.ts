import { Web5Error } from './errors.ts';
import { parseJson } from './json.ts';
import { splitJsonValues } from './json-values.ts';
import { describeBytes } from './limits.ts';
import type { Reason } from './reasons.ts';

// The one place that reads what people paste or pick. Pass a file as bytes: `File.text()` spoils UTF-16.

export type TextInput = string | Uint8Array | ArrayBuffer;

/** Room for the backup of a large wallet. */
const MAX_INPUT_BYTES = 256 * 1024 * 1024;

const CLOSING_QUOTES: Record<string, string> = {
  '"': '"',
  "'": "'",
  '`': '`',
  '“': '”',
  '„': '“”',
  '‘': '’',
  '«': '»',
  '»': '«',
  '<': '>',
};

const BINARY_FILES: [opening: string, name: string, reason?: Reason][] = [
  ['PK\x03\x04', 'a ZIP archive or an office document', 'archive'],
  ['%PDF-', 'a PDF document', 'pdf'],
  ['\x89PNG', 'a picture'],
  ['\xff\xd8\xff', 'a picture'],
  ['\x1f\x8b', 'a gzip archive', 'archive'],
  ['{\\rtf', 'a rich text document'],
  ['\xff\xfe\0\0', 'UTF-32 text'],
  ['\0\0\xfe\xff', 'UTF-32 text'],
];

const LEGACY_ENCODINGS = ['windows-1252', 'gb18030', 'shift_jis'];

const unreadable = (reason: Reason, message: string): Web5Error => new Web5Error('invalidRequest', message, { reason });

/** Without a byte-order mark, UTF-16 shows by the zero bytes of its ASCII characters. */
export function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 1024);
  const zerosAt = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 8) return 'utf-8';
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function refuseBinaryFile(bytes: Uint8Array, what: string): void {
  const opening = String.fromCharCode(...bytes.subarray(0, 8));
  const [, kind, reason = 'notText'] = BINARY_FILES.find(([signature]) => opening.startsWith(signature)) ?? [];
  if (kind) throw unreadable(reason, `${what} is ${kind}. Save it as plain UTF-8 text`);
}

function decode(bytes: Uint8Array, what: string): string {
  refuseBinaryFile(bytes, what);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw unreadable('notText', `${what} is neither UTF-8 nor UTF-16 text. Save it as UTF-8`);
  }
}

function toText(input: TextInput, what: string): string {
  const content = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  if (typeof content !== 'string' && !(content instanceof Uint8Array))
    throw unreadable('notText', `${what} is not text`);
  if (content.length > MAX_INPUT_BYTES) {
    throw new Web5Error('tooLarge', `${what} is larger than ${describeBytes(MAX_INPUT_BYTES)}`);
  }
  const text = typeof content === 'string' ? content : decode(content, what);
  if (text.includes('\0')) throw unreadable('notText', `${what} is not plain text: it holds zero bytes`);
  return text;
}

function withoutEmailQuoting(text: string): string {
  // In JSON that is not quoted, a line opens with `>` only where wrapping has put one of its own there.
  return /^\s*[[{]/.test(text) ? text : text.replace(/(^|\n)(?:[ \t]*>){1,20} ?/g, '$1');
}

function withoutQuotes(text: string): string {
  const fenced = /^```\w*\n/.exec(text);
  if (fenced && text.endsWith('```')) return text.slice(fenced[0].length, -3);
  if (text.length < 2 || !CLOSING_QUOTES[text.charAt(0)]?.includes(text.slice(-1))) return text;
  const inner = text.slice(1, -1);
  if (!text.startsWith('"')) return inner;
  try {
    return String(JSON.parse(text));
  } catch {
    // A spreadsheet doubles the quotes inside a cell.
    return inner.replaceAll('""', '').includes('"') ? inner : inner.replaceAll('""', '"');
  }
}

/** The text with LF line ends, and without byte-order marks, an email's `>`, or the quotes and space around it. */
export function readTextInput(input: TextInput, what: string): string {
  // Not the flag `m`, here or above: it takes U+2028 inside a JSON string for a line end.
  const lines = withoutEmailQuoting(
    toText(input, what)
      .replace(/\r\n?/g, '\n')
      .replace(/(^|\n)\uFEFF+/g, '$1'),
  );
  // DOS tools end a file with Ctrl-Z.
  const text = withoutQuotes((lines.endsWith('\x1a') ? lines.slice(0, -1) : lines).trim()).trim();
  if (text === '') throw unreadable('empty', `${what} is empty`);
  return text;
}

/**
 * For a reader that takes only ASCII from the text, as with tokens. A file that is not sound Unicode is tried in each
 * likely encoding: where a character has two bytes, the second can pass for a letter, a quote's escape or a `~`.
 */
export function readAsciiFrom<Result>(input: TextInput, what: string, read: (text: string) => Result): Result {
  const bytes = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  let text: string;
  try {
    text = readTextInput(bytes, what);
  } catch (error) {
    if (!(bytes instanceof Uint8Array && error instanceof Web5Error && error.reason === 'notText')) throw error;
    refuseBinaryFile(bytes, what);
    return readInLegacyEncodings(bytes, what, read);
  }
  return read(text);
}

function readInLegacyEncodings<Result>(bytes: Uint8Array, what: string, read: (text: string) => Result): Result {
  const failures: Web5Error[] = [];
  for (const encoding of [encodingOf(bytes), ...LEGACY_ENCODINGS]) {
    try {
      // A stray byte counts as a space, which neither JSON nor a wrapped token minds.
      return read(readTextInput(new TextDecoder(encoding).decode(bytes).replaceAll('\uFFFD', ' '), what));
    } catch (error) {
      if (!(error instanceof Web5Error)) throw error;
      failures.push(error);
    }
  }
  throw failures[0];
}

/** For what has no spaces of its own, such as a link: joins wrapped lines and drops invisible characters. */
export function readCompactInput(input: TextInput, what: string): string {
  return readTextInput(input, what).replace(/[\s\u00AD\u200B-\u200F\u2060]+/g, '');
}

/** Each JSON object or array in the input, in order. An array stays one value. */
export function readJsonInput(input: TextInput, what: string): unknown[] {
  const text = readTextInput(input, what);
  try {
    if (/^[[{]/.test(text)) return [parseJson(text, what)];
  } catch (error) {
    if (error instanceof Web5Error && error.code === 'tooLarge') throw error;
  }
  return splitJsonValues(text, what).map(({ json, line }) => parseJson(json, `${what}, from line ${line},`));
}

export function readOneJsonInput(input: TextInput, what: string): unknown {
  const values = readJsonInput(input, what);
  if (values.length === 1) return values[0];
  throw unreadable('ambiguous', `${what} holds ${values.length} JSON values, but only one can be used`);
}
