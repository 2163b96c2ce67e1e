import { Web5Error } from '../common/errors.ts';
import { decodeJws, type JwsHeader, mediaTypeOf } from '../crypto/jws.ts';

// Finds tokens in running text. A line break says nothing about where a wrapped token ends, so its structure must.

/** A DID is passed over, since a did:jwk opens as a token does. */
const DID = /\bdid:[a-z]+:\S+/g;
/** `{"`, `{ ` or `{` and a line break, in base64url. */
const OPENING = /eyJ|eyAi|ew[o0][gJK]/y;
const JWS = /([\w-]+\.)[\w-]*\.([\w-]*)/y;
const DISCLOSURES = /~(?:W[\w-]+~)*/y;

/** In base64url characters. */
const SIGNATURE_LENGTHS: [RegExp, number[]][] = [
  [/^(EdDSA|Ed25519|ESP?256K?)$/i, [86]],
  [/^ESP?384$/i, [128]],
  [/^ESP?512$/i, [176]],
  [/^[RP]S\d+$/i, [342, 512, 683]],
];

/** Words with the spaces between them taken out. */
interface Stretch {
  text: string;
  /** Where a word starts, and the end of the text. */
  boundaries: Set<number>;
}

const damaged = (): Web5Error =>
  new Web5Error('invalidRequest', 'A token is cut off or damaged. Copy it again, whole', { reason: 'malformed' });

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function readJws({ text, boundaries }: Stretch, start: number): { header: JwsHeader; end: number } {
  const match = matchAt(JWS, text, start);
  if (!match) throw damaged();
  const [whole, encodedHeader, run = ''] = match;
  const { header } = decodeJws(`${encodedHeader}.`);
  const [signatureStart, runEnd] = [start + whole.length - run.length, start + whole.length];
  const lengths = SIGNATURE_LENGTHS.find(([names]) => names.test(header.alg))?.[1];
  if (!lengths) return { header, end: runEnd };
  const ends = lengths
    .map((length) => signatureStart + length)
    .filter((end) => end === runEnd || (end < runEnd && boundaries.has(end)));
  const end = ends.find((candidate) => candidate === runEnd || matchAt(OPENING, text, candidate)) ?? ends[0];
  if (end === undefined) throw damaged();
  return { header, end };
}

function endOfToken(stretch: Stretch, start: number): number {
  const { text, boundaries } = stretch;
  const { end: signed } = readJws(stretch, start);
  const disclosures = matchAt(DISCLOSURES, text, signed);
  if (!disclosures) return signed;
  const end = signed + disclosures[0].length;
  const following = matchAt(OPENING, text, end) ? readJws(stretch, end) : undefined;
  if (following && mediaTypeOf(following.header) === 'kb+jwt') return following.end;
  // Dropping a disclosure that lacks its `~` would lose a claim in silence.
  if (text.startsWith('Wy', end) || !(boundaries.has(end) || text[end] === '.')) throw damaged();
  return end;
}

/** What is left of a token that has lost its beginning. */
function assertNoRemnant(passedOver: string): void {
  if (/\.eyJ[\w-]{16}/.test(passedOver)) throw damaged();
}

function tokensInStretch(words: string[]): string[] {
  const stretch: Stretch = { text: words.join(''), boundaries: new Set([0]) };
  let length = 0;
  for (const word of words) {
    length += word.length;
    stretch.boundaries.add(length);
  }
  const tokens: string[] = [];
  let end = 0;
  for (const start of stretch.boundaries) {
    if (start < end || !matchAt(OPENING, stretch.text, start)) continue;
    assertNoRemnant(stretch.text.slice(end, start));
    end = endOfToken(stretch, start);
    tokens.push(stretch.text.slice(start, end));
  }
  assertNoRemnant(stretch.text.slice(end));
  return tokens;
}

/** Every compact JWS and SD-JWT in the text. One that is damaged is an error, so that none goes missing unseen. */
export function scanTokens(text: string): string[] {
  // A soft line break of quoted-printable mail, and the invisible characters by which pages let long words wrap.
  const plain = text.replace(/=\n(?!eyJ)|[\u00AD\u200B-\u200F\u2060]/g, '');
  return plain
    .replace(DID, ':')
    .split(/[^\w.~\s-]+/)
    .flatMap((found) => tokensInStretch(found.split(/\s+/)));
}
