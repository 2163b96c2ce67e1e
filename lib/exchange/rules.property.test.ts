import fc from 'fast-check';
import { expect, it } from 'vitest';
import { defaultAnswers, findAnswerFault } from './rules.ts';
import { isRuleMet } from './selection.ts';

const IDS = ['a', 'b', 'c', 'd', 'e'];
const { rule } = fc.letrec((tie) => ({
  rule: fc
    .tuple(
      fc.array(fc.oneof({ maxDepth: 2 }, fc.constantFrom(...IDS), tie('rule')), { minLength: 1, maxLength: 4 }),
      fc.nat(4),
      fc.nat(3),
    )
    .map(([members, low, slack]) => {
      const min = low % (members.length + 1);
      return { members, min, max: min + slack };
    }),
}));
const matching = fc.record({
  rule,
  sameSubject: fc.array(fc.subarray(IDS), { maxLength: 2 }),
  queries: fc.tuple(
    ...IDS.map((id) =>
      fc.shuffledSubarray(['x', 'y']).map((subjects) => ({
        id,
        candidates: subjects.map((subject) => ({
          credential: { format: 'jwt_vc', token: id + subject, subject },
          requested: [],
        })),
      })),
    ),
  ),
});

function everySetOfAnswers(queries) {
  return queries.reduce(
    (sets, { id, candidates }) =>
      sets.flatMap((set) => [
        set,
        ...candidates.map(({ credential }) => [...set, { queryId: id, credential, disclose: [] }]),
      ]),
    [[]],
  );
}

function countsTowards(member, id, answered) {
  if (typeof member === 'string') return member === id;
  return isRuleMet(member, answered) && member.members.some((inner) => countsTowards(inner, id, answered));
}

it('finds as few answers as brute force does, and none only where there are none', () => {
  fc.assert(
    fc.property(matching, (request) => {
      const sound = (answers) => {
        const ids = answers.map(({ queryId }) => queryId);
        return !findAnswerFault(request, answers) && ids.every((id) => countsTowards(request.rule, id, new Set(ids)));
      };
      const sizes = everySetOfAnswers(request.queries)
        .filter(sound)
        .map(({ length }) => length);
      const answers = defaultAnswers(request);
      expect(answers?.length ?? Infinity).toBe(Math.min(...sizes));
      if (answers) expect(sound(answers)).toBe(true);
    }),
  );
});
