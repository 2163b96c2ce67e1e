import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BAKERS } from '../../../e2e/peers/baking.ts';
import { Web5Error } from '../../common/errors.ts';
import { readCredentialInput } from '../input.ts';
import { readPicture } from './picture.ts';
import { readFile } from './read-file.ts';

const bakers = fc.constantFrom(...Object.values(BAKERS));
const pieces = fc.oneof(fc.string({ unit: 'grapheme' }), fc.constantFrom(']]>', '<!--', '&amp;', '<a:credential>'));
const texts = fc.array(pieces).map((parts) => JSON.stringify({ name: parts.join('') }));

it('gives back what was baked', () =>
  fc.assert(
    fc.asyncProperty(bakers, texts, async (bake, text) => {
      expect((await readPicture(new Uint8Array(bake(text)))).text).toBe(text);
    }),
  ));

it('gives a result or a Web5Error for a damaged picture', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.uint8Array({ maxLength: 8 })), {
    minLength: 1,
    maxLength: 4,
  });
  return fc.assert(
    fc.asyncProperty(bakers, texts, edits, async (bake, text, changes) => {
      const bytes = [...bake(text)];
      for (const [place, removed, added] of changes) bytes.splice(place % bytes.length, removed, ...added);
      const picture = Uint8Array.from(bytes);
      for (const read of [(content) => content, readCredentialInput]) {
        await readFile(picture, read).catch((error) => expect(error).toBeInstanceOf(Web5Error));
      }
    }),
  );
});
