import { Web5Error } from '../../lib/common/errors.ts';
import { isJsonObject } from '../../lib/common/json.ts';
import { readAsciiFrom, readCompactInput, readOneJsonInput, type TextInput } from '../../lib/common/text-input.ts';
import { isWalletLink } from '../qr/read-codes.ts';

const WHAT = 'The text';
const OPENS_AS_JSON = /^(\{|\[\s*["[{])/;
const TOKEN = /eyJ[\w-]{8,}\.[\w-]{8,}\./;
/** Wrapping leaves long pieces, and a sentence short ones. */
const HAS_WORDS = /\s\S{1,15}\s/;
const LINK_START = String.raw`[a-z][a-z\d+.-]{1,40}:(?:/|\?|https:)`;
/** An email wraps a long link, so it goes on over each following line that is a single word and no new link. */
const LINK = new RegExp(String.raw`${LINK_START}[^\s<>]*(?: *\n *(?!${LINK_START})[^\s<>]+(?=>| *(?:\n|$)))*`, 'gi');

const isOffer = (value: unknown): boolean => isJsonObject(value) && 'credential_issuer' in value;

function find(text: string): string[] {
  if (OPENS_AS_JSON.test(text)) return isOffer(readOneJsonInput(text, WHAT)) ? [text] : [];
  const written = [...text.matchAll(LINK)]
    .map(([link]) => readCompactInput(link, WHAT).replace(/[.,;)"'”]+$/, ''))
    .filter(isWalletLink);
  const links = [...new Set(written)];
  if (written.length > 1 || text.search(LINK) !== 0) return links;
  const whole = readCompactInput(text, WHAT);
  // Any other address is refused as a link, unless it carries a credential.
  if (!isWalletLink(whole)) return links.length > 0 || TOKEN.test(whole) ? links : [whole];
  // Some issuers leave the offer's JSON as it is, spaces and all.
  return HAS_WORDS.test(text) && !text.includes('={') ? links : [whole];
}

/** The offers and requests in a paste or a file. None where it is for the import to read, or to refuse. */
export function linksIn(input: TextInput): string[] {
  try {
    return readAsciiFrom(input, WHAT, find);
  } catch (error) {
    if (error instanceof Web5Error) return [];
    throw error;
  }
}
