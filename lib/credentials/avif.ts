import { numberAt } from './byte-strings.ts';

// An AVIF has its size twice: in its boxes (ISO 14496-12), and in the AV1 stream, which is what a decoder goes by.

/** A picture, its transparency, and two kinds of notes. Tiles would multiply the cost. */
const MOST_ITEMS = 4;
const MOST_PARTS = 64;
const SEQUENCE_HEADER = 1;

/** The content of each box of this type. */
function boxesIn(bytes: string, type: string): string[] {
  const found: string[] = [];
  for (let at = 0; at < bytes.length; ) {
    const size = numberAt(bytes, at, 4, 'big') || bytes.length - at;
    if (size < 8) return [];
    if (bytes.startsWith(type, at + 4)) found.push(bytes.slice(at + 8, at + size));
    at += size;
  }
  return found;
}

/** Each call gives the number in the next bits, or NaN past the end. */
function bitReader(bytes: string): (count: number) => number {
  let place = 0;
  return (count) => {
    let number = 0;
    for (const end = place + count; place < end; place++) {
      number = number * 2 + (Math.floor(bytes.charCodeAt(place >> 3) / 2 ** (7 - (place % 8))) % 2);
    }
    return number;
  };
}

/** Undefined unless each item lies in one piece of the file. */
function itemsIn(file: string, locations: string): string[] | undefined {
  const read = bitReader(locations);
  const version = read(32) >>> 24;
  const [offsetBits = 0, lengthBits = 0, baseBits = 0, indexBits = 0] = [4, 4, 4, 4].map((bits) => 8 * read(bits));
  const count = read(16);
  if (version > 1 || !(count <= MOST_ITEMS)) return undefined;
  const items = Array.from({ length: count }, () => {
    const [_id, method, source, base, extents] = [read(16), read(16 * version), read(16), read(baseBits), read(16)];
    const [_index, offset, length] = [read(indexBits * version), read(offsetBits), read(lengthBits)];
    const isPlain = method === 0 && source === 0 && extents === 1 && length > 0;
    return isPlain ? file.slice(base + offset, base + offset + length) : undefined;
  });
  return items.every((item) => item !== undefined) ? items : undefined;
}

/** AV1, section 5.5. Unless the header is the reduced one, a frame may be as large as its size fields allow. */
function sequenceSides(header: string): number[] {
  const read = bitReader(header);
  const isReduced = read(5) % 2 === 1;
  // No timing, no display delay and one operating point, as a still picture has.
  if (!isReduced && read(7 + 12) !== 0) return [Number.NaN, Number.NaN];
  if (read(5) > 7 && !isReduced) read(1);
  return [read(4) + 1, read(4) + 1].map((bits) => (isReduced ? read(bits) + 1 : 2 ** bits));
}

/** Of each sequence header. Notes, which are no AV1, give none. */
function streamSides(item: string): number[][] {
  const sides: number[][] = [];
  for (let at = 0, parts = 0; at < item.length; parts++) {
    if (parts === MOST_PARTS) return [[Number.NaN, Number.NaN]];
    const head = item.charCodeAt(at);
    at += head & 4 ? 2 : 1;
    let size = head & 2 ? 0 : item.length;
    for (let scale = 1, more = head & 2; more; scale *= 128) {
      size += (item.charCodeAt(at) & 127) * scale;
      more = item.charCodeAt(at++) & 128;
    }
    if (((head >> 3) & 15) === SEQUENCE_HEADER) sides.push(sequenceSides(item.slice(at, at + size)));
    at += size;
  }
  return sides;
}

/** The largest width and height that a still AVIF states anywhere. None for one that moves or is made of tiles. */
export function avifSides(file: string): number[] {
  const [meta = '', ...others] = boxesIn(file, 'meta').map((box) => box.slice(4));
  const [locations = '', ...moreLocations] = boxesIn(meta, 'iloc');
  if (others.length + moreLocations.length + boxesIn(file, 'moov').length > 0) return [];
  const coded = itemsIn(file, locations)?.flatMap(streamSides) ?? [];
  const declared = ['iprp', 'ipco', 'ispe']
    .reduce((boxes, type) => boxes.flatMap((box) => boxesIn(box, type)), [meta])
    .map((box) => [4, 8].map((at) => numberAt(box, at, 4, 'big')));
  if (coded.length === 0) return [];
  return [...coded, ...declared].reduce((most, sides) => most.map((side, at) => Math.max(side, sides[at] ?? 0)));
}
