import { Budget } from '../../common/budget.ts';
import { Web5Error } from '../../common/errors.ts';
import type { Credential } from '../../credentials/credential.ts';
import type { Outline, TypeTests } from '../outline.ts';
import { claimFinder } from './claim-finder.ts';
import type { Definition } from './definition.ts';
import type { Field } from './field.ts';
import { passing } from './filter.ts';

const STEPS_PER_FIELD = 1000;

/** It stays within a member that an outline has: no expression in it goes back to the root. */
const TYPE_PATH = /^\$(\.vc)?\.(type|vct)([.[][^$]*)?$/;

/** What a filter rules out depends on the claims that are hidden too, which an outline lacks. */
function decidesByType({ json, filter }: Field): boolean {
  return !json.optional && !filter?.excludes && json.path.every((path) => TYPE_PATH.test(path));
}

function mayPass({ paths, filter }: Field, outline: Outline): boolean {
  const credential: Credential = { ...outline, token: '', algorithm: '', issuer: '', payload: outline.document };
  const budget = new Budget(STEPS_PER_FIELD, 'The definition');
  try {
    return paths.some((path) => {
      const selected = claimFinder(path)(credential, budget);
      return selected.length > 0 && (!filter || passing(filter, selected, budget).length > 0);
    });
  } catch (error) {
    // The credential itself has a larger budget.
    if (error instanceof Web5Error) return true;
    throw error;
  }
}

/** The definition's own fields about types, run against an outline. */
export function definitionTypeTests({ descriptors }: Definition): TypeTests {
  return new Map(
    descriptors.flatMap(({ id, type, fields }) => {
      if (type !== undefined) return [[id, ({ types }: Outline) => types.includes(type)]];
      const deciding = fields.filter(decidesByType);
      return deciding.length > 0
        ? [[id, (outline: Outline) => deciding.every((field) => mayPass(field, outline))]]
        : [];
    }),
  );
}
