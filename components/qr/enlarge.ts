import type { Size } from './views.ts';

export interface Pixels extends Size {
  data: Uint8ClampedArray;
}

/** How much of each neighbour is taken from a pixel. Scaling a code on a page has mixed about as much in. */
const SHARPENING = 0.3;

export function greyOf({ width, height, data }: Pixels): Pixels {
  const grey = new Uint8ClampedArray(width * height);
  for (let index = 0, at = 0; index < grey.length; index++, at += 4) {
    grey[index] = ((data[at] ?? 0) + 2 * (data[at + 1] ?? 0) + (data[at + 2] ?? 0)) >> 2;
  }
  return { width, height, data: grey };
}

/** Sharpens and stretches each row, and writes it as a column, so that a second call does the other direction. */
function stretchAndTurn({ width, height, data }: Pixels, scale: number): Pixels {
  const turned = new Uint8ClampedArray(width * scale * height);
  const sharp = new Float32Array(width + 2);
  for (let y = 0; y < height; y++) {
    const pixel = (x: number): number => data[y * width + Math.max(0, Math.min(x, width - 1))] ?? 0;
    for (let x = -1; x <= width; x++) {
      sharp[x + 1] = pixel(x) + SHARPENING * (2 * pixel(x) - pixel(x - 1) - pixel(x + 1));
    }
    for (let x = 0; x < width * scale; x++) {
      const place = (x + 0.5) / scale + 0.5;
      const left = Math.floor(place);
      turned[x * height + y] = (sharp[left] ?? 0) * (left + 1 - place) + (sharp[left + 1] ?? 0) * (place - left);
    }
  }
  return { width: height, height: width * scale, data: turned };
}

/**
 * Enlarges a grey picture by a whole factor. Where a module is about two pixels wide, a lone one has faded into its
 * neighbours, and a canvas would only enlarge the blur.
 */
export function enlarge(grey: Pixels, scale: number): Pixels {
  return stretchAndTurn(stretchAndTurn(grey, scale), scale);
}
