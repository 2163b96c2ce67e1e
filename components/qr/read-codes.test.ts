import { createHash } from 'node:crypto';
import encodeQR from 'qr';
import { expect, it } from 'vitest';
import { codesInPixels } from './read-codes.ts';

const linkOf = (length: number) =>
  `openid4vp://?request=${createHash('shake256', { outputLength: length }).digest('base64url')}`.slice(0, length);

/** As a page draws a code at `module` pixels each: a pixel is the mean of a square that is `spread` pixels wide. */
function screenshot(text: string, module: number, spread: number) {
  const modules = encodeQR(text, 'raw', { border: 6 });
  const side = Math.ceil(modules.length * module);
  const offsets = [-0.4, -0.2, 0, 0.2, 0.4].map((share) => 0.5 + share * spread);
  const data = new Uint8ClampedArray(4 * side * side);
  for (let index = 0; index < side * side; index++) {
    let light = 0;
    for (const down of offsets) {
      const row = modules[Math.floor((Math.floor(index / side) + down) / module)];
      for (const across of offsets) if (!row?.[Math.floor(((index % side) + across) / module)]) light++;
    }
    data.fill((255 * light) / offsets.length ** 2, 4 * index, 4 * index + 4);
  }
  return { width: side, height: side, data };
}

it.each([
  ['one pixel to a module', 250, 1, 0],
  ['modules of uneven width', 700, 1.8, 0],
  ['smoothed edges', 700, 1.95, 1],
  ['blurred edges', 700, 1.7, 2],
  ['blurred edges and a whole request in it', 1500, 2.1, 2],
])('reads a code with %s once it is enlarged', async (_, length, module, spread) => {
  const link = linkOf(length);
  expect(await codesInPixels(screenshot(link, module, spread), 3)).toEqual([link]);
});
