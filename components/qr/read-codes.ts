import { linkKindOf } from '../../lib/common/link-kind.ts';
import { passesOver, type Size, type View } from './views.ts';

export type Drawable = CanvasImageSource & Size;

const MARGIN = 32;
/** Its own default is one frame of a video, which would make the result depend on how busy the computer is. */
const DECODER_EFFORT = { effort: 8, timeLimit: 2000 };

function draw(picture: Drawable, { x, y, width, height, scale, ground }: View): ImageData {
  const [across, down] = [Math.ceil(width * scale), Math.ceil(height * scale)];
  const canvas = new OffscreenCanvas(across + 2 * MARGIN, down + 2 * MARGIN);
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('The browser gave no canvas');
  context.fillStyle = ground;
  context.fillRect(0, 0, canvas.width, canvas.height);
  // The closest look keeps edges hard, for a code that was saved with one pixel to a module.
  context.imageSmoothingEnabled = scale < 3;
  context.drawImage(picture, x, y, width, height, MARGIN, MARGIN, across, down);
  return context.getImageData(0, 0, canvas.width, canvas.height);
}

export const isWalletLink = (text: string): boolean => URL.canParse(text) && linkKindOf(new URL(text)) !== undefined;

/** What the QR codes in a picture say, each once. It looks ever closer until one is a link for a wallet. */
export async function readCodes(picture: Drawable): Promise<string[]> {
  const { decodeQRBatch } = await import('qr/decode.js');
  const texts = new Set<string>();
  for (const pass of passesOver(picture)) {
    for (const view of pass) {
      const image = draw(picture, view);
      const maxSize = { width: image.width, height: image.height };
      const results = await decodeQRBatch([image], { ...DECODER_EFFORT, maxSize });
      for (const result of results.flat()) if (typeof result === 'string') texts.add(result.trim());
    }
    if ([...texts].some(isWalletLink)) break;
  }
  return [...texts];
}
