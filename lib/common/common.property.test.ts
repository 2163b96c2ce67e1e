import fc from 'fast-check';
import { expect, it } from 'vitest';
import { valueOrRefusal } from '../../e2e/support/typed-error.ts';
import { Budget } from './budget.ts';
import { fromUtf8, readCapped, utf8 } from './bytes.ts';
import { parseJson } from './json.ts';
import { compilePattern } from './pattern.ts';

const budget = () => new Budget(100_000, 'The pattern');

it('round-trips UTF-8, and reads no bytes that it would write otherwise', async () => {
  fc.assert(fc.property(fc.string({ unit: 'binary' }), (text) => fromUtf8(utf8(text), 'It') === text));
  await fc.assert(
    fc.asyncProperty(fc.uint8Array({ maxLength: 4 }), async (bytes) => {
      const text = await valueOrRefusal(() => fromUtf8(bytes, 'It'));
      return text === undefined || Buffer.compare(utf8(text), bytes) === 0;
    }),
  );
});

it('reads JSON up to 64 levels deep, and refuses all else by type', async () => {
  const wrappers = fc.array(fc.constantFrom(['[', ']'], ['{"__proto__":', '}']), {
    minLength: 55,
    maxLength: 75,
    size: 'max',
  });
  await fc.assert(
    fc.asyncProperty(wrappers, fc.json({ maxDepth: 0 }), fc.boolean(), async (levels, leaf, cut) => {
      const whole = levels.reduce((inner, [open, close]) => open + inner + close, leaf);
      const value = await valueOrRefusal(() => parseJson(cut ? whole.slice(0, -1) : whole, 'It'));
      expect(JSON.stringify(value)).toBe(cut || levels.length > 64 ? undefined : whole);
    }),
  );
});

it('reads a stream whole however it is cut, or not at all past the cap', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.uint8Array()), fc.nat(60), async (chunks, cap) => {
      const whole = Uint8Array.from(Buffer.concat(chunks));
      expect(await readCapped(ReadableStream.from(chunks), cap)).toEqual(whole.length > cap ? undefined : whole);
    }),
  ));

it("matches as JavaScript's own engine does", () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', '.', '\\d', '\\w', '[ab]', '[^a]', '^', '$'),
      fc.tuple(tie('pattern'), fc.constantFrom('', '|'), tie('pattern')).map((parts) => parts.join('')),
      fc
        .tuple(tie('pattern'), fc.constantFrom('*', '+', '?', '{2}', '{1,3}'))
        .map(([one, times]) => `(${one})${times}`),
    ),
  }));
  fc.assert(
    fc.property(pattern, fc.string({ unit: fc.constantFrom(...'ab1 ') }), (source, text) => {
      expect(compilePattern(source, 'It', budget())(text, budget())).toBe(new RegExp(source, 'u').test(text));
    }),
  );
});

it('gives an answer or a typed error for any pattern', () => {
  const unit = fc.constantFrom(
    ...'ab()[]{}^$|*+?\\-,19:<=!',
    '\\p{L}',
    '\\Q',
    '\\E',
    '(?i)',
    '{999}',
    '\\u{',
    '\ud800',
  );
  return fc.assert(
    fc.asyncProperty(fc.string({ unit }), fc.string({ unit: 'binary' }), async (source, text) => {
      const answer = await valueOrRefusal(() => compilePattern(source, 'It', budget())(text, budget()));
      expect(answer).toBeOneOf([true, false, undefined]);
    }),
  );
});
