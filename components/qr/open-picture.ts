import { drawable, rasterIn } from '../../lib/credentials/picture.ts';
import type { Drawable } from './read-codes.ts';

/** Room for a phone's photograph, and for a screenshot of a whole long page. */
const MOST_PIXELS = 52_000_000;
const LONGEST_SIDE = 32_000;
/** A camera's notes and thumbnail come before the size. */
const HEAD_BYTES = 1024 * 1024;
const SVG_SIDE = 1600;

export type OpenPicture = () => Promise<Drawable | 'pictureTooLarge' | 'pictureDamaged'>;

async function drawSvg(url: string): Promise<Drawable> {
  const image = new Image();
  image.src = url;
  await image.decode();
  const [width, height] = [image.naturalWidth || 1, image.naturalHeight || 1];
  const scale = SVG_SIDE / Math.max(width, height);
  const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** Undefined where the content is no picture, whatever the name says. Its size is judged before it is decoded. */
export async function pictureOf(file: Blob): Promise<OpenPicture | undefined> {
  const bytes = new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer());
  const head = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  const damaged = (): 'pictureDamaged' => 'pictureDamaged';
  const raster = rasterIn(head);
  if (raster) {
    const { width, height } = raster;
    if (!(width * height > 0)) return async () => damaged();
    if (width * height > MOST_PIXELS || Math.max(width, height) > LONGEST_SIDE) return async () => 'pictureTooLarge';
    return () => createImageBitmap(file).catch(damaged);
  }
  const svg = drawable(`data:image/svg+xml;base64,${btoa(head)}`);
  return svg ? () => drawSvg(svg).catch(damaged) : undefined;
}
