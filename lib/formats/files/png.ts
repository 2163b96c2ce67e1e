import { fromUtf8 } from '../../common/bytes.ts';
import { malformed, Web5Error } from '../../common/errors.ts';
import { inflate } from '../../common/inflate.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import type { Baked } from './baked.ts';

// Open Badges 3.0, section 5.3.1. The pixels are never decoded, and checksums are not read: the signature is.

const SIGNATURE_BYTES = 8;
const TEXT_CHUNKS = ['iTXt', 'tEXt', 'zTXt'];
const KEYWORD = 'openbadgecredential';
const OLD_KEYWORD = 'openbadges';
const MAX_PIXELS = 2 ** 27;
const MAX_CHUNKS = 100_000;

interface Chunk {
  type: string;
  data: Uint8Array;
}

const ascii = (bytes: Uint8Array): string => String.fromCharCode(...bytes);
const cutShort = (): Web5Error => malformed('The picture is cut short or damaged');

function* chunksOf(png: Uint8Array): Generator<Chunk> {
  const view = new DataView(png.buffer, png.byteOffset, png.byteLength);
  for (let offset = SIGNATURE_BYTES, count = 0; count < MAX_CHUNKS; count++) {
    const start = offset + 8;
    const end = start > png.length ? Infinity : start + view.getUint32(offset);
    if (end > png.length) throw cutShort();
    const type = ascii(png.subarray(offset + 4, start));
    if (type === 'IEND') return;
    if (type === 'IHDR' && end >= start + 8 && view.getUint32(start) * view.getUint32(start + 4) > MAX_PIXELS) {
      throw new Web5Error('tooLarge', `The picture claims to have more than ${MAX_PIXELS} pixels`);
    }
    yield { type, data: png.subarray(start, end) };
    offset = end + 4;
  }
  throw new Web5Error('tooLarge', `The picture has more than ${MAX_CHUNKS} chunks`);
}

function afterZero(bytes: Uint8Array): Uint8Array {
  const zero = bytes.indexOf(0);
  if (zero < 0) throw cutShort();
  return bytes.subarray(zero + 1);
}

const hasKeyword = ({ type, data }: Chunk, keyword: string): boolean =>
  TEXT_CHUNKS.includes(type) && ascii(data.subarray(0, keyword.length + 1)) === `${keyword}\0`;

async function inflated(compressed: Uint8Array): Promise<Uint8Array> {
  const bytes = await inflate(compressed, 'deflate', LIMITS.credentialBytes).catch(() => Promise.reject(cutShort()));
  if (bytes) return bytes;
  throw new Web5Error('tooLarge', `The picture's badge inflates to more than ${describeBytes(LIMITS.credentialBytes)}`);
}

async function textOf({ type, data }: Chunk): Promise<string> {
  const body = afterZero(data);
  if (type === 'iTXt') {
    // A flag and a method of compression, a language, and a translated keyword.
    const text = afterZero(afterZero(body.subarray(2)));
    return fromUtf8(body[0] ? await inflated(text) : text, "The picture's badge");
  }
  const text = type === 'zTXt' ? await inflated(body.subarray(1)) : body;
  try {
    // These two are meant to be Latin-1, but bakers put UTF-8 there.
    return fromUtf8(text, "The picture's badge");
  } catch {
    return new TextDecoder('latin1').decode(text);
  }
}

/** A baker that is written in C may count the zero that ends its string. */
const badgeIn = async (chunk: Chunk): Promise<string> => (await textOf(chunk)).replace(/\0$/, '');

export async function unbakePng(png: Uint8Array): Promise<Baked | undefined> {
  let old: Chunk | undefined;
  for (const chunk of chunksOf(png)) {
    if (hasKeyword(chunk, KEYWORD)) return { text: await badgeIn(chunk), isOld: false };
    if (hasKeyword(chunk, OLD_KEYWORD)) old ??= chunk;
  }
  return old && { text: await badgeIn(old), isOld: true };
}
