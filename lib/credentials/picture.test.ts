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

it.each([
  ['png', png],
  ['jpeg', jpeg],
  ['gif', gif],
  ['webp', webp],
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
