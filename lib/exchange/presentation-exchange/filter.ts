import type { Budget } from '../../common/budget.ts';
import type { CompiledSchema } from '../../common/json-schema.ts';
import type { Found } from './json-path.ts';

// Verifiers test `type` as if it were a string, so a filter that says nothing of lists is put to a list's elements.
// One element is enough to have what is asked for, but all must be clear of what is ruled out.

const isJudgedByElements = (filter: CompiledSchema, value: unknown): value is unknown[] =>
  Array.isArray(value) && value.length > 0 && !filter.describesArrays;

function passesThroughout(filter: CompiledSchema, value: unknown, budget: Budget): boolean {
  return isJudgedByElements(filter, value)
    ? value.every((element) => passesThroughout(filter, element, budget))
    : filter.accepts(value, budget);
}

function passingPart(filter: CompiledSchema, found: Found, budget: Budget): Found | undefined {
  const { path, value } = found;
  if (!isJudgedByElements(filter, value)) return filter.accepts(value, budget) ? found : undefined;
  const index = value.findIndex((element) => filter.accepts(element, budget));
  if (index < 0) return undefined;
  return filter.accepts(value, budget) ? found : { path: [...path, index], value: value[index], isElement: true };
}

/** Those of the selected values, or of their elements, that meet the filter. None where one of them is ruled out. */
export function passing(filter: CompiledSchema, selected: readonly Found[], budget: Budget): readonly Found[] {
  if (filter.excludes) return selected.every(({ value }) => passesThroughout(filter, value, budget)) ? selected : [];
  return selected.flatMap((found) => passingPart(filter, found, budget) ?? []);
}
