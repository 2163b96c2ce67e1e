import { Web5Error } from '../../common/errors.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { encodingOf } from '../../common/text-input.ts';
import type { Baked } from './baked.ts';
import { unbakePng } from './png.ts';
import { unbakeSvg } from './svg.ts';

export type BakedPicture = Baked & { extension: 'png' | 'svg' };

/** A licence or a drawing program's entities may come before the first element. */
const SNIFFED_BYTES = 64 * 1024;
const OTHER_PICTURE = /^(\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP)/s;

const isSvg = (opening: string): boolean => /^\s*</.test(opening) && /<(!DOCTYPE |\w+:)?svg[\s>]/.test(opening);

/** Undefined for anything but SVG. */
function svgIn(input: string | Uint8Array): string | undefined {
  if (typeof input === 'string') return isSvg(input.slice(0, SNIFFED_BYTES)) ? input : undefined;
  const encoding = encodingOf(input);
  if (!isSvg(new TextDecoder(encoding).decode(input.subarray(0, SNIFFED_BYTES)))) return undefined;
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(input);
  } catch {
    // What drawing programs wrote before UTF-8.
    return new TextDecoder('latin1').decode(input);
  }
}

/** Undefined where the input is no picture. One with no badge in it is refused with the reason `noBadge`. */
export async function readPicture(input: string | Uint8Array): Promise<BakedPicture | undefined> {
  const opening = typeof input === 'string' ? '' : String.fromCharCode(...input.subarray(0, 12));
  const png = typeof input !== 'string' && opening.startsWith('\x89PNG') ? input : undefined;
  const svg = png ? undefined : svgIn(input);
  if (!png && svg === undefined && !OTHER_PICTURE.test(opening)) return undefined;
  const baked = png ? await unbakePng(png) : unbakeSvg(svg ?? '');
  if (!baked) throw new Web5Error('invalidRequest', 'The picture has no badge baked into it', { reason: 'noBadge' });
  if (input.length > LIMITS.keptFileBytes) {
    throw new Web5Error('tooLarge', `The picture is larger than ${describeBytes(LIMITS.keptFileBytes)}`);
  }
  return { ...baked, extension: png ? 'png' : 'svg' };
}
