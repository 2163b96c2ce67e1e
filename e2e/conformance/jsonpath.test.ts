import { expect, it } from 'vitest';
import { Budget } from '../../lib/common/budget.ts';
import { compileJsonPath, valueAt } from '../../lib/exchange/presentation-exchange/json-path.ts';
import { readVector } from './vectors.ts';

const { tests } = readVector('jsonpath', 'cts.json');
const budget = () => new Budget(4000, 'The path');
const compile = (selector) => compileJsonPath(selector, 'path', budget());

it.each(tests.filter((test) => !test.invalid_selector))(
  '$name',
  ({ selector, document, result, results = [result] }) => {
    const path = compile(selector);
    const values = path.select(document, budget()).map(({ value }) => value);
    expect(results).toContainEqual(values);
    if (path.steps) expect(valueAt(document, path.steps)).toEqual(values[0]);
  },
);

it('refuses the invalid selectors, but for spellings that are older than the RFC', () => {
  const accepted = tests
    .filter((test) => test.invalid_selector)
    .map(({ selector }) => selector)
    .filter((selector) => {
      try {
        return compile(selector);
      } catch (error) {
        expect(error.code).toBe('invalidRequest');
        return false;
      }
    });
  expect(accepted).toEqual(['$.1']);
});
