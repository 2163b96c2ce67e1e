import { Tagged } from 'cborg';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { valueOrRefusal } from '../../e2e/support/typed-error.ts';
import { cborBudget, decodeCbor, embedCbor, encodeCbor } from './cbor.ts';

const read = (hex) => decodeCbor(Uint8Array.from(Buffer.from(hex, 'hex')), 'It');
const write = (value) => Buffer.from(encodeCbor(value)).toString('hex');

it('keeps the order of a map, and leaves out what is undefined', () => {
  expect(write({ bb: 1, constructor: undefined, a: [-1, new Tagged(1004, 'x')] })).toBe('a26262620161618220d903ec6178');
});

it('writes embedded CBOR again with the lengths that it came with', () => {
  const [embedded] = read('81d8185900021801');
  expect([write(embedded), decodeCbor(embedded.content, 'It')]).toEqual(['d8185900021801', 1]);
  expect(write(embedCbor(1))).toBe('d8184101');
});

it('reads open-ended arrays and maps, and as many siblings as there are', () => {
  expect(read('bf61619f0102ff6162a0ff')).toEqual(new Map(Object.entries({ a: [1, 2], b: new Map() })));
  expect(read(`9864${'819fff'.repeat(100)}`)).toHaveLength(100);
  expect(write(read(`${'81'.repeat(64)}01`))).toHaveLength(130);
});

it.each([
  ['nested more than 64 levels deep', `${'81'.repeat(65)}01`],
  ['nested more than 64 levels deep', '9f'.repeat(65)],
  ['nested more than 64 levels deep', `${'c1'.repeat(65)}01`],
  ['cut short', ''],
  ['cut short', '9affffffff01'],
  ['cut short', '5affffffff01'],
  ['cut short', 'd818'],
  ['repeat map key "a"', 'a2616101616102'],
  ['repeat map key "1"', 'a20101180102'],
  ['neither text nor an integer', 'a2410101410102'],
  ['invalid UTF-8', '61ff'],
  ['tag 24 holds no byte string', 'd81801'],
  ['bytes after its end', '0101'],
])('says "%s" (%#)', (words, hex) => {
  expect(() => read(hex)).toThrow(
    expect.objectContaining({ name: 'Web5Error', message: expect.stringContaining(words) }),
  );
});

it('counts the items of all that shares a budget', () => {
  const [bytes, budget] = [encodeCbor(Array(60_000).fill(0)), cborBudget('The message')];
  expect(decodeCbor(bytes, 'It', budget)).toHaveLength(60_000);
  expect(() => decodeCbor(bytes, 'It', budget)).toThrow('The message takes too much work');
});

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.maxSafeInteger(), fc.string({ unit: 'grapheme' }), fc.uint8Array(), fc.boolean(), fc.constant(null)),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.tuple(fc.oneof(fc.string(), fc.integer()), tie('value')), { maxLength: 4 }).map((all) => new Map(all)),
    tie('value').map((inner) => new Tagged(1004, inner)),
    tie('value').map(embedCbor),
  ),
}));

it('reads what it writes', () => {
  fc.assert(fc.property(value, (one) => write(decodeCbor(encodeCbor(one), 'It')) === write(one)));
});

it('gives a value or a refusal for damaged CBOR', async () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(value, damage, async (one, changes) => {
      const bytes = encodeCbor(one);
      for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
      await valueOrRefusal(() => encodeCbor(decodeCbor(bytes, 'It')));
    }),
  );
});
