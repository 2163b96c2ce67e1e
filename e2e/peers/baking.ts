import { crc32, deflateSync } from 'node:zlib';

// Bakes badges into pictures, with none of this project's code.

export function chunk(type, ...parts) {
  const body = Buffer.concat([type, ...parts].map((part) => Buffer.from(part)));
  const framed = Buffer.alloc(body.length + 8);
  framed.writeUInt32BE(body.length - 4);
  body.copy(framed, 4);
  framed.writeUInt32BE(crc32(body), body.length + 4);
  return framed;
}

/** One grey pixel, whatever `side` claims. */
export function png(chunks = [], side = 1) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0, 0]);
  for (const offset of [0, 4]) header.writeUInt32BE(side, offset);
  const signature = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
  const pixels = chunk('IDAT', deflateSync(Buffer.from([0, 128])));
  return Buffer.concat([signature, chunk('IHDR', header), pixels, ...chunks, chunk('IEND')]);
}

export const svg = (inner = '') =>
  Buffer.from(
    `<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg" xmlns:openbadges="https://purl.imsglobal.org/ob/v3p0" viewBox="0 0 8 8">\n${inner}\n<circle cx="4" cy="4" r="4"/></svg>\n`,
  );

const KEYWORD = 'openbadgecredential\0';
const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

export const BAKERS = {
  'a PNG': (text) => png([chunk('iTXt', KEYWORD, '\0\0\0\0', text)]),
  'a PNG, compressed': (text) => png([chunk('iTXt', KEYWORD, '\x01\0en\0Badge\0', deflateSync(text))]),
  'a PNG, as tEXt': (text) => png([chunk('tEXt', 'Software\0Oven'), chunk('tEXt', KEYWORD, text)]),
  'a PNG, as zTXt': (text) => png([chunk('zTXt', KEYWORD, '\0', deflateSync(text))]),
  'an SVG, as CDATA': (text) =>
    svg(`<openbadges:credential>\n<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>')}]]>\n</openbadges:credential>`),
  'an SVG, as text': (text) => svg(`<openbadges:credential\n>${escaped(text)}</openbadges:credential>`),
  'an SVG, in an attribute': (text) =>
    svg(`<!-- <openbadges:credential verify="no"/> --><openbadges:credential id='a' verify="${escaped(text)}"/>`),
};
