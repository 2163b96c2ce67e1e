import { hex } from '@scure/base';
import type { Budget } from '../../common/budget.ts';
import { fromAnyBase64, toBase64Url } from '../../common/bytes.ts';
import { decodeCbor, decodeFirstCbor } from '../../common/cbor.ts';
import { Web5Error } from '../../common/errors.ts';
import { describeBytes } from '../../common/limits.ts';

// An mdoc as text. A token is base64url; files and pastes also have base64 and hex, often in several lines.

const WHAT = 'The mdoc';
const FIRST_KEYS = 'nameSpaces|issuerAuth|issuerSigned|deviceSigned|docType|documents|documentErrors|version|status';
/** The head of a map, in any of its lengths, and a text key. */
const OPENING = new RegExp(`^(?:[\\xa1-\\xb7\\xbf]|\\xb8.|\\xb9..)[\\x66-\\x6e](?:${FIRST_KEYS})`, 's');

const WORD = /[\w+/-]+/g;
/** Words, with what wraps them in files, in quoted-printable mail and on pages. */
const STRETCH = /[\w+/\s=\u00AD\u200B\u2060-]+/g;

interface Encoding {
  opening: RegExp;
  charactersPerByte: number;
  /** As many bytes as the text holds whole. */
  decode(text: string): Uint8Array;
}

const BASE64: Encoding = {
  opening: /^[o-v][\w+/-]{15,23}/,
  charactersPerByte: 4 / 3,
  decode: (text) => fromAnyBase64(text.length % 4 === 1 ? text.slice(0, -1) : text, WHAT),
};

const HEX: Encoding = {
  opening: /^[ab][\da-f]{23,35}/i,
  charactersPerByte: 2,
  decode(text) {
    const end = text.search(/[^\da-f]|$/i);
    return hex.decode(text.slice(0, end - (end % 2)));
  },
};

function opensIn({ opening, decode }: Encoding, text: string): boolean {
  const start = opening.exec(text)?.[0];
  return start !== undefined && OPENING.test(String.fromCharCode(...decode(start)));
}

export const isMdoc = (token: string): boolean => opensIn(BASE64, token) || opensIn(HEX, token);

export function decodeToken(token: string, maxBytes: number, budget?: Budget): unknown {
  if (token.length > maxBytes) throw new Web5Error('tooLarge', `The token is larger than ${describeBytes(maxBytes)}`);
  return decodeCbor(opensIn(HEX, token) ? HEX.decode(token) : fromAnyBase64(token, WHAT), WHAT, budget);
}

/** Only the CBOR says where it ends. Reading twice as far each time keeps a long list of tokens linear. */
function firstItemIn(text: string, encoding: Encoding): Uint8Array {
  for (let length = 4096; ; length *= 2) {
    const bytes = encoding.decode(text.slice(0, length));
    try {
      return bytes.subarray(0, bytes.length - decodeFirstCbor(bytes, WHAT)[1].length);
    } catch (error) {
      if (length >= text.length || Object(error).code === 'tooLarge') throw error;
    }
  }
}

/** Moves the mdocs of a stretch of words to `tokens`, and gives the other words as they stood. */
function takeFromStretch(stretch: string, tokens: string[]): string {
  const joined = stretch.match(WORD)?.join('') ?? '';
  let [offset, end] = [0, 0];
  return stretch.replace(WORD, (word) => {
    const start = offset;
    offset += word.length;
    if (start < end) return ' ';
    const text = joined.slice(start);
    const encoding = [BASE64, HEX].find((one) => opensIn(one, text));
    if (!encoding) return word;
    const bytes = firstItemIn(text, encoding);
    tokens.push(toBase64Url(bytes));
    end = start + Math.ceil(bytes.length * encoding.charactersPerByte);
    return ' ';
  });
}

export function takeMdocsFrom(text: string): { tokens: string[]; rest: string } {
  const tokens: string[] = [];
  const rest = text.replace(STRETCH, (stretch) => takeFromStretch(stretch, tokens));
  return { tokens, rest };
}
