import { expect, it } from 'vitest';
import { Budget } from './budget.ts';
import { compilePattern } from './pattern.ts';

const budget = (steps = 1_000_000) => new Budget(steps, 'The pattern');

it.each([
  '^.{5,1001}$',
  '^a{1001}$',
  '^\\x61{1500,}$',
  '^\\u0061{2,70}?😀{0,1001}$',
  '^(a{1,64}😀?){1,2}$',
  'a{61,65}$',
])("counts in %s as JavaScript's own engine does", (source) => {
  const matches = compilePattern(source, 'It', budget());
  for (const length of [0, 4, 5, 61, 70, 71, 128, 129, 1001, 1002, 1500]) {
    for (const text of ['a'.repeat(length), `aa${'😀'.repeat(length)}`]) {
      expect([length, matches(text, budget())]).toEqual([length, new RegExp(source, 'u').test(text)]);
    }
  }
});

it('does not pay for an upper count that the text cannot reach', () => {
  expect(compilePattern('^.{1,1000000}$', 'It', budget(200))('a'.repeat(2000), budget(1000))).toBe(true);
});

it('blames lookaround only where there is some', () => {
  expect(() => compilePattern('(?!a)', 'It', budget())).toThrow('no lookaround');
  expect(() => compilePattern('(a', 'It', budget())).toThrow('well formed');
});
