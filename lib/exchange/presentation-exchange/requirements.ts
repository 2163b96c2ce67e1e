import type { Budget } from '../../common/budget.ts';
import { malformed, quote } from '../../common/errors.ts';
import { validate } from '../../common/validate.ts';
import type { Rule } from '../matching.ts';
import { allOf } from '../rules.ts';
import { type DescriptorJson, requirementSchema } from './definition-schema.ts';

const STEPS_PER_REQUIREMENT = 100;
const STEPS_PER_MEMBER = 10;

/** The rule that `submission_requirements` spell. Where there are none, every descriptor is needed. */
export function compileRequirements(
  requirements: unknown[],
  descriptors: DescriptorJson[],
  what: string,
  budget: Budget,
): Rule {
  if (requirements.length === 0) return allOf(descriptors.map(({ id }) => id));
  const ungrouped = descriptors.findIndex(({ group }) => group.length === 0);
  if (ungrouped >= 0) {
    throw malformed(`${what}.input_descriptors[${ungrouped}].group is missing, which submission_requirements need`);
  }
  const groups = descriptors.map(({ id, group }) => ({ id, names: new Set(group) }));

  function compile(input: unknown, where: string): Rule {
    const { name, purpose, rule, count, min, max, from, from_nested } = validate(requirementSchema, input, where);
    if ((from === undefined) === (from_nested === undefined)) {
      throw malformed(`${where} must have either from or from_nested`);
    }
    const members =
      from_nested?.map((nested, index) => compile(nested, `${where}.from_nested[${index}]`)) ??
      groups.filter(({ names }) => from !== undefined && names.has(from)).map(({ id }) => id);
    budget.spend(STEPS_PER_REQUIREMENT + STEPS_PER_MEMBER * members.length);
    if (members.length === 0) throw malformed(`${where}.from names ${quote(from)}, which is no descriptor's group`);
    if (rule === 'all') return { name, purpose, ...allOf(members) };
    const least = Math.max(count ?? 0, min ?? 0);
    const most = Math.min(count ?? Infinity, max ?? Infinity, members.length);
    if (least > most) throw malformed(`${where} cannot be met: it needs ${least} and allows ${most}`);
    return { name, purpose, min: least, max: most, members };
  }

  return allOf(requirements.map((input, index) => compile(input, `${what}.submission_requirements[${index}]`)));
}
