import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { drawable, pictureIn } from './picture.ts';

const url = (bytes, type = 'png') => `data:image/${type};base64,${btoa(bytes)}`;
const big = (number) => String.fromCharCode(number >> 8, number & 255);
const little = (number) => String.fromCharCode(number & 255, number >> 8);
const svg = (content) => `<svg xmlns="http://www.w3.org/2000/svg">${content}</svg>`;

const png = (side) => `\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0${big(side)}\0\0${big(side)}`;
const jpeg = (side) => `\xff\xd8\xff\xe0${big(4)}..\xff\xc2${big(11)}\x08${big(side)}${big(side)}`;
const gif = (side) => `GIF89a${little(1)}${little(1)}\0\0\0!\xf9\x01.\0,\0\0\0\0${little(side)}${little(side)}`;
const webp = (side) => `RIFF....WEBPVP8X........${little(side - 1)}\0${little(side - 1)}\0`;

const box = (type, content) => `\0\0${big(content.length + 8)}${type}${content}`;

/** The stream opens with a reduced sequence header, whose sides have 16 bits each. */
function avif(declared, coded = declared, more = '') {
  const bits = `00011${'0'.repeat(5)}${'1'.repeat(8)}${(coded - 1).toString(2).padStart(16, '0').repeat(2)}000000`;
  const stream = `\x12\0\x0a\x07${String.fromCharCode(...bits.match(/.{8}/g).map((byte) => Number.parseInt(byte, 2)))}`;
  const opening = box('ftyp', 'avif');
  const locations = box('iloc', `\0\0\0\0\x22\0${[1, 1, 0, 1, opening.length + 8, stream.length].map(big).join('')}`);
  const size = box('iprp', box('ipco', box('ispe', [0, 0, 0, declared, 0, declared].map(big).join(''))));
  return opening + box('mdat', stream) + box('meta', `\0\0\0\0${locations}${size}`) + more;
}

it.each([
  ['png', png],
  ['jpeg', jpeg],
  ['gif', gif],
  ['webp', webp],
  ['avif', avif],
  ['svg+xml', (side) => svg(`<image href="${url(png(side))}"/>`)],
])('draws %s by its content, unless it is absurdly large or cut short', (type, make) => {
  expect(drawable(url(make(600), 'whatever'))).toBe(url(make(600), type));
  expect(drawable(url(make(30_000), type))).toBeUndefined();
  expect(drawable(url(make(600).slice(0, 4), type))).toBeUndefined();
});

it('draws a real file, and an SVG that is written out', () => {
  const icon = `data:image/png;base64,${readFileSync('public/icon/96.png', 'base64')}`;
  expect(drawable(icon)).toBe(icon);
  expect(drawable(`data:image/svg+xml,${svg('<text>ü%20</text>')}`)).toBe(
    url(svg('<text>\xc3\xbc </text>'), 'svg+xml'),
  );
});

it.each([
  'https://example.com/me.png',
  'data:image/png;base64,%',
  url('\0\0\0\x0cjP  ', 'jp2'),
  url(avif(600, 30_000), 'avif'),
  url(avif(30_000, 600), 'avif'),
  url(avif(600, 600, box('moov', '')), 'avif'),
  url('<html><script></script></html>', 'svg+xml'),
  url(`<!DOCTYPE svg [<!ENTITY a "b">]>${svg('&a;')}`, 'svg+xml'),
])('does not draw %s', (address) => {
  expect(drawable(address)).toBeUndefined();
});

it('finds a portrait that is bare base64url, and takes no other text for one', () => {
  const bare = Buffer.from(jpeg(600), 'latin1').toString('base64url');
  expect(drawable(pictureIn(['picture'], bare))).toBe(url(jpeg(600), 'jpeg'));
  expect(pictureIn(['password'], bare)).toBeUndefined();
});

it.each([avif(600), '\0\0\0\x0cjP  ', '\xff\x4f\xff\x51'])(
  'knows a bare portrait in AVIF or JPEG 2000: %#',
  (bytes) => {
    const bare = Buffer.from(bytes, 'latin1').toString('base64url');
    expect(pictureIn(['portrait'], bare)).toBe(`data:image/*;base64,${bare}`);
  },
);
