import type { Rule } from './matching.ts';

/** Overlapping groups make this set cover, so the search stops here with the best that it has found. */
const MAX_STEPS = 1_000_000;

/** What can still become of a rule or a query, given the queries decided so far. */
interface Outlook {
  /** At least this many more answers are needed to meet it. Infinite where it cannot be met. */
  needs: number;
  /** It is met however the rest is decided. */
  certain: boolean;
  /** The chosen queries that may still count towards it. */
  counted: string[];
}

export function isRuleMet(rule: Rule, answeredQueryIds: ReadonlySet<string>): boolean {
  const met = rule.members.filter((member) =>
    typeof member === 'string' ? answeredQueryIds.has(member) : isRuleMet(member, answeredQueryIds),
  );
  return met.length >= rule.min && met.length <= rule.max;
}

function countedIds(member: Rule | string, answered: ReadonlySet<string>): string[] {
  if (typeof member === 'string') return [member];
  return isRuleMet(member, answered) ? member.members.flatMap((inner) => countedIds(inner, answered)) : [];
}

/** The rule is met, and each answer counts towards it: half of an option would be given away for nothing. */
export function isChoiceWhole(rule: Rule, answeredQueryIds: ReadonlySet<string>): boolean {
  const counted = new Set(countedIds(rule, answeredQueryIds));
  return isRuleMet(rule, answeredQueryIds) && [...answeredQueryIds].every((id) => counted.has(id));
}

export function queryIdsOf(member: Rule | string): string[] {
  return typeof member === 'string' ? [member] : [...new Set(member.members.flatMap(queryIdsOf))];
}

function rulesWithOverlap(rule: Rule): Rule[] {
  const ids = rule.members.flatMap(queryIdsOf);
  const nested = rule.members.flatMap((member) => (typeof member === 'string' ? [] : rulesWithOverlap(member)));
  return new Set(ids).size < ids.length ? [rule, ...nested] : nested;
}

/**
 * The smallest non-empty set of `available` queries that meets the rule and in which each counts towards it, by
 * branch and bound. Queries are left out from the last backwards, so a tie goes to those that the verifier named
 * first, and even a search that is cut short gives a set from which nothing can be dropped.
 * `isCompatible` must hold for every subset of a set for which it holds.
 */
export function smallestSelection(
  rule: Rule,
  available: ReadonlySet<string>,
  isCompatible: (ids: ReadonlySet<string>, spend: (steps: number) => void) => boolean,
): Set<string> | undefined {
  const order = queryIdsOf(rule).filter((id) => available.has(id));
  const overlapping = new Set(rulesWithOverlap(rule));
  const open = new Set(order);
  const chosen = new Set<string>();
  let best: Set<string> | undefined;
  let stepsLeft = MAX_STEPS;
  const spend = (steps: number): void => {
    stepsLeft -= steps;
  };

  function outlookOf(member: Rule | string): Outlook {
    spend(1);
    if (typeof member === 'string') {
      if (chosen.has(member)) return { needs: 0, certain: true, counted: [member] };
      return { needs: open.has(member) ? 1 : Infinity, certain: false, counted: [] };
    }
    const possible = member.members.map(outlookOf).filter(({ needs }) => needs < Infinity);
    const certain = possible.filter((outlook) => outlook.certain).length;
    if (possible.length < member.min || Math.max(certain, member.min) > member.max) {
      return { needs: Infinity, certain: false, counted: [] };
    }
    const cheapest = possible
      .map(({ needs }) => needs)
      .sort((a, b) => a - b)
      .slice(0, member.min);
    return {
      // One answer may serve several members where they overlap.
      needs: overlapping.has(member) ? (cheapest.at(-1) ?? 0) : cheapest.reduce((sum, needs) => sum + needs, 0),
      certain: certain >= member.min && possible.length <= member.max,
      counted: [...new Set(possible.flatMap(({ counted }) => counted))],
    };
  }

  function search(index: number): void {
    if (stepsLeft < 0) return;
    const { needs, counted } = outlookOf(rule);
    if (Math.max(1, chosen.size + needs) >= (best?.size ?? Infinity) || counted.length < chosen.size) return;
    const id = order[index];
    if (id === undefined) {
      if (chosen.size > 0) best = new Set(chosen);
      return;
    }
    open.delete(id);
    search(index - 1);
    chosen.add(id);
    if (isCompatible(chosen, spend)) search(index - 1);
    chosen.delete(id);
    open.add(id);
  }

  search(order.length - 1);
  return best;
}
