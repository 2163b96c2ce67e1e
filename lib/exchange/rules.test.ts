import { describe, expect, it } from 'vitest';
import { defaultAnswers, findAnswerFault } from './rules.ts';
import { isRuleMet } from './selection.ts';

const requested = [
  { path: ['name'], optional: false },
  { path: ['age'], optional: true },
];
const card = (subject) => ({ token: subject, subject, format: 'dc+sd-jwt', selective: true });
const query = (id, subjects = ['x', 'y']) => ({
  id,
  candidates: subjects.map((subject) => ({ credential: card(subject), requested })),
});
const pick = (min, max, members) => ({ min, max, members });
const matchingOf = (ids, rule, sameSubject = []) => ({ queries: ids.map((id) => query(id)), rule, sameSubject });
const answer = (queryId, subject = 'x', disclose = [['name']]) => ({ queryId, credential: card(subject), disclose });
const chosen = (matching) => defaultAnswers(matching)?.map(({ queryId }) => queryId);

it('does not count a rule as met by more answers than it allows', () => {
  expect([[], ['a'], ['a', 'b']].map((ids) => isRuleMet(pick(1, 1, ['a', 'b']), new Set(ids)))).toEqual([
    false,
    true,
    false,
  ]);
});

describe('defaultAnswers', () => {
  it('takes the first acceptable candidate, without its optional claims', () => {
    const matching = matchingOf(['a', 'b'], pick(1, 2, ['a', 'b']));
    expect(defaultAnswers(matching)).toEqual([answer('a')]);
    expect(defaultAnswers(matching, ({ credential }) => credential.subject === 'y')).toEqual([answer('a', 'y')]);
    expect(defaultAnswers(matching, () => false)).toBeUndefined();
  });

  it('uses one answer for groups that overlap', () => {
    expect(chosen(matchingOf(['a', 'b', 'c'], pick(2, 2, [pick(1, 1, ['a', 'c']), pick(1, 1, ['b', 'c'])])))).toEqual([
      'c',
    ]);
  });

  it('gives a whole option where everything is optional', () => {
    expect(chosen(matchingOf(['a', 'b'], pick(0, 1, [pick(2, 2, ['a', 'b'])])))).toEqual(['a', 'b']);
  });

  it('passes over a first candidate whose subject the other query lacks', () => {
    const matching = {
      queries: [query('a'), query('b', ['y'])],
      rule: pick(2, 2, ['a', 'b']),
      sameSubject: [['a', 'b']],
    };
    expect(defaultAnswers(matching)).toEqual([answer('a', 'y'), answer('b', 'y')]);
  });

  const hundred = Array.from({ length: 100 }, (_, index) => `q${index}`);

  it('picks 50 of 100', () => {
    expect(chosen(matchingOf(hundred, pick(50, 50, hundred)))).toEqual(hundred.slice(0, 50));
  });

  it('gives an answer with nothing to spare where the search is cut short', () => {
    const pairs = hundred.map((id, index) => pick(1, 2, [id, hundred[(index * 7 + 3) % 100]]));
    const rule = pick(100, 100, pairs);
    const ids = chosen(matchingOf(hundred, rule));
    expect(isRuleMet(rule, new Set(ids))).toBe(true);
    expect(ids.filter((id) => isRuleMet(rule, new Set(ids.filter((kept) => kept !== id))))).toEqual([]);
  });
});

it.each([
  [undefined, [answer('a'), answer('b', 'x', [['age'], ['name']])]],
  ['nothingChosen', []],
  ['notOffered', [answer('a', 'z')]],
  ['notOffered', [answer('c')]],
  ['tooMany', [answer('a'), answer('a', 'y')]],
  ['wrongClaims', [answer('a', 'x', [])]],
  ['wrongClaims', [answer('a', 'x', [['name'], ['address']])]],
  ['ruleNotMet', [answer('a')]],
  ['subjectsDiffer', [answer('a'), answer('b', 'y')]],
])('findAnswerFault gives %s', (fault, answers) => {
  expect(findAnswerFault(matchingOf(['a', 'b'], pick(2, 2, ['a', 'b']), [['a', 'b']]), answers)).toBe(fault);
});
