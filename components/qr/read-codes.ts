import { linkKindOf } from '../../lib/common/link-kind.ts';
import { enlarge, greyOf, type Pixels } from './enlarge.ts';
import { passesOver, type Size, type View } from './views.ts';

export type Drawable = CanvasImageSource & Size;

const MARGIN = 32;
/** Its own default is one frame of a video, which would make the result depend on how busy the computer is. */
const DECODER_EFFORT = { effort: 8, timeLimit: 2000 };

/** At its own size or smaller. */
function draw(picture: Drawable, { x, y, width, height, scale, ground }: View): ImageData {
  const shrink = Math.min(1, scale);
  const [across, down] = [Math.ceil(width * shrink), Math.ceil(height * shrink)];
  const canvas = new OffscreenCanvas(across + 2 * MARGIN, down + 2 * MARGIN);
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('The browser gave no canvas');
  context.fillStyle = ground;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, x, y, width, height, MARGIN, MARGIN, across, down);
  return context.getImageData(0, 0, canvas.width, canvas.height);
}

export async function codesInPixels(rgba: Pixels, scale: number): Promise<string[]> {
  const { decodeQRBatch } = await import('qr/decode.js');
  const image = scale > 1 ? enlarge(greyOf(rgba), scale) : greyOf(rgba);
  const maxSize = { width: image.width, height: image.height };
  // Of this video format the decoder reads only the first plane, which is the grey picture.
  const results = await decodeQRBatch([image], { ...DECODER_EFFORT, format: 'I420', maxSize });
  return results.flat().flatMap((result) => (typeof result === 'string' ? [result.trim()] : []));
}

export const isWalletLink = (text: string): boolean => URL.canParse(text) && linkKindOf(new URL(text)) !== undefined;

/** What the QR codes in a picture say, each once. It looks ever closer until one is a link for a wallet. */
export async function readCodes(picture: Drawable): Promise<string[]> {
  const texts = new Set<string>();
  for (const pass of passesOver(picture)) {
    for (const view of pass) {
      for (const text of await codesInPixels(draw(picture, view), view.scale)) texts.add(text);
    }
    if ([...texts].some(isWalletLink)) break;
  }
  return [...texts];
}
