import type { ClaimPath } from '../credentials/credential.ts';
import { formatOf } from '../formats/table.ts';
import type { Candidate, Matching, Query, Rule } from './matching.ts';
import { defaultAnswers, leastAnswer } from './rules.ts';
import { isChoiceWhole } from './selection.ts';

const claimsIn = (candidate: Candidate | undefined): ClaimPath[] =>
  candidate ? leastAnswer('', candidate).disclose : [];

/** Takes the queries in turn, and withholds each candidate that would be too much beside the answers before it. */
function withholdExcess(needed: Query[], optional: Query[] = []): void {
  // A later answer may lift the limit, as a birth date does for age statements.
  const certain = needed.flatMap(({ candidates }) => claimsIn(candidates[0]));
  const sent: ClaimPath[] = [];
  for (const query of [...needed, ...optional]) {
    query.candidates = query.candidates.filter((candidate) => {
      const { credential } = candidate;
      const { withholds } = formatOf(credential);
      if (!withholds) return true;
      const together = [...sent, ...claimsIn(candidate)];
      const reason = withholds(credential, together) && withholds(credential, [...together, ...certain]);
      if (reason) query.withheld.push({ credential, reason });
      return !reason;
    });
    sent.push(...claimsIn(query.candidates[0]));
  }
}

/** The lists of queries that are answered all or not at all. */
function inseparable({ min, members }: Rule): (Rule | string)[][] {
  const nested = members.flatMap((member) => (typeof member === 'string' ? [] : inseparable(member)));
  return min === members.length && min > 1 ? [members, ...nested] : nested;
}

/**
 * A matcher judges each query by itself. This withholds what a format would refuse only beside the answers to other
 * queries, so that the person hears of it before choosing. `findAnswerFault` still judges the choice.
 */
export function withholdTogether(matching: Matching): void {
  const { queries, rule } = matching;
  const limited = queries.filter(({ candidates }) => candidates.some((one) => formatOf(one.credential).withholds));
  if (limited.length < 2) return;
  const chosen = new Set(defaultAnswers(matching)?.map(({ queryId }) => queryId));
  withholdExcess(
    limited.filter(({ id }) => chosen.has(id)),
    limited.filter(({ id }) => !chosen.has(id) && isChoiceWhole(rule, new Set([...chosen, id]))),
  );
  for (const members of inseparable(rule)) {
    const option = limited.filter(({ id }) => members.includes(id));
    if (!option.every(({ id }) => chosen.has(id))) withholdExcess(option);
  }
}
