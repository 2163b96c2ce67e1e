import { avifSides } from './avif.ts';
import { numberAt } from './byte-strings.ts';
import { termOf } from './claim-terms.ts';
import type { ClaimPath } from './credential.ts';

// A few kilobytes can declare a picture that takes gigabytes to draw, so its size is read before a browser gets it.

const MOST_PIXELS = 4096 * 4096;
const LONGEST_SIDE = 8192;
const LONGEST_SVG = 512 * 1024;

function jpegSides(bytes: string): number[] {
  for (let at = 2; bytes[at] === '\xff'; ) {
    const marker = bytes.charCodeAt(at + 1);
    const isFrame = marker >= 0xc0 && marker <= 0xcf && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (isFrame) return [numberAt(bytes, at + 7, 2, 'big'), numberAt(bytes, at + 5, 2, 'big')];
    // A marker without a length has no place before the frame, and would let the browser find another frame.
    if (marker < 0xc0 || (marker >= 0xd0 && marker <= 0xda)) break;
    at += marker === 0xff ? 1 : 2 + bytes.charCodeAt(at + 2) * 256 + bytes.charCodeAt(at + 3);
  }
  return [];
}

function webpSides(bytes: string): number[] {
  const kind = bytes.slice(12, 16);
  if (kind === 'VP8X') return [24, 27].map((at) => numberAt(bytes, at, 3, 'little') + 1);
  if (kind === 'VP8 ') return [26, 28].map((at) => numberAt(bytes, at, 2, 'little') % 2 ** 14);
  const packed = numberAt(bytes, 21, 4, 'little');
  return [(packed % 2 ** 14) + 1, (Math.floor(packed / 2 ** 14) % 2 ** 14) + 1];
}

/** Browsers widen the screen that a GIF declares to fit its first frame. */
function gifSides(bytes: string): number[] {
  const flags = bytes.charCodeAt(10);
  let at = 13 + (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0);
  while (bytes[at] === '!') {
    at += 2;
    while (bytes.charCodeAt(at) > 0) at += bytes.charCodeAt(at) + 1;
    at += 1;
  }
  const short = (start: number): number => numberAt(bytes, start, 2, 'little');
  return bytes[at] === ','
    ? [0, 2].map((side) => Math.max(short(6 + side), short(at + 1 + side) + short(at + 5 + side)))
    : [];
}

const RASTERS: [type: string, start: RegExp, sides: (bytes: string) => number[]][] = [
  ['image/png', /^\x89PNG\r\n.{6}IHDR/s, (bytes) => [16, 20].map((at) => numberAt(bytes, at, 4, 'big'))],
  ['image/jpeg', /^\xff\xd8\xff/, jpegSides],
  ['image/gif', /^GIF8[79]a/, gifSides],
  ['image/webp', /^RIFF.{4}WEBP/s, webpSides],
  ['image/avif', /^.{4}ftypavif/s, avifSides],
];

/** What a string of bytes declares itself to be. A side that cannot be read is NaN. */
export function rasterIn(bytes: string): { type: string; width: number; height: number } | undefined {
  const [type, , sidesOf] = RASTERS.find(([, start]) => start.test(bytes)) ?? [];
  const [width = Number.NaN, height = Number.NaN] = sidesOf?.(bytes) ?? [];
  return type === undefined ? undefined : { type, width, height };
}

function rasterType(bytes: string): string | undefined {
  const { type, width = 0, height = 0 } = rasterIn(bytes) ?? {};
  return width * height <= MOST_PIXELS && Math.max(width, height) <= LONGEST_SIDE ? type : undefined;
}

function bytesOf(url: string): string | undefined {
  const comma = url.indexOf(',');
  try {
    const data = url
      .slice(comma + 1)
      .replace(/\P{ASCII}+/gu, encodeURIComponent)
      .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    return /;base64$/i.test(url.slice(0, comma)) ? atob(data.replaceAll('-', '+').replaceAll('_', '/')) : data;
  } catch {
    return undefined;
  }
}

/** Entities can multiply without end, or spell out a picture within it. Those must be of a sane size too. */
function isSaneSvg(bytes: string): boolean {
  if (bytes.length > LONGEST_SVG || !/<svg[\s>]/.test(bytes) || bytes.includes('<!ENTITY')) return false;
  const links = [...bytes.matchAll(/(?:href\s*=|src\s*=|url\()\s*["']?([^"')]*)/gi)].map(([, link = '']) => link);
  return links.every(
    (link) => /^(#|https?:|data:(font|application\/[\w-]*font))/.test(link) || rasterType(bytesOf(link) ?? ''),
  );
}

/** How JPEG, PNG, AVIF, and JPEG 2000 with and without its container open in either base64. */
const BARE_PICTURE = /^([/_]9j[/_]|iVBORw0K|AAAA..Z0eXBhdmlm|AAAADGpQ|[/_]0[/_]{2}U)/;

/** The `data:` URL of a claim that is written as a picture. The EU's issuer writes a portrait as bare base64url. */
export function pictureIn(name: ClaimPath, value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (/^data:image\//i.test(value)) return value;
  const isBare = BARE_PICTURE.test(value) && ['portrait', 'picture', 'signature'].includes(termOf(name) ?? '');
  return isBare ? `data:image/*;base64,${value}` : undefined;
}

/**
 * A `data:` URL written anew for the source of an `img`, where even an SVG runs no script and loads nothing.
 * Undefined for what browsers cannot draw, such as JPEG 2000, and for what they should not try to.
 */
export function drawable(url: string | undefined): string | undefined {
  const bytes = url && /^data:image\//i.test(url) ? bytesOf(url) : undefined;
  if (!bytes) return undefined;
  const isSvg = /^(\xef\xbb\xbf)?\s*</.test(bytes) && isSaneSvg(bytes);
  const type = isSvg ? 'image/svg+xml' : rasterType(bytes);
  return type && `data:${type};base64,${btoa(bytes)}`;
}
