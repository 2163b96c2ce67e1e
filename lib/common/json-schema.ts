import type { OutputUnit, SchemaDraft } from '@cfworker/json-schema';
import { Budget } from './budget.ts';
import { quote } from './errors.ts';
import { asList, assertJsonDepth, isJsonObject } from './json.ts';
import { createEvaluator } from './json-schema/evaluate.ts';
import { type ReadSchema, readSchema } from './json-schema/read.ts';
import { resolveReferences } from './json-schema/references.ts';
import { compileShortcut, type ValueTest } from './json-schema/shortcut.ts';

const STEPS_TO_COMPILE = 100_000;
const STEPS_TO_CHECK = 500_000;
const ARRAY_KEYWORD = /(items|contains)$/i;
const ARRAY_LIMIT_KEYWORD = /^(items|(max|prefix|unique|unevaluated)Items|maxContains)$/;
const OBJECT_KEYWORD = /properties$|^(required|propertyNames|dependent)/i;
const NEGATING_KEYWORD = /^(not|if)$/;

/** Both functions throw `tooLarge`, with the reason `tooCostly`, when the work passes its bound. */
export interface CompiledSchema {
  accepts: ValueTest;
  /** It speaks of arrays, by a keyword, a type or a constant. */
  describesArrays: boolean;
  /** An array that passes might not with one element more. */
  limitsArrays: boolean;
  describesObjects: boolean;
  /** It rules values out, rather than only saying which it wants. */
  excludes: boolean;
  /** Says where the value breaks the schema, without quoting it. Undefined where the value is valid. */
  findViolation(value: unknown): string | undefined;
}

/** Draft 7 ignores what stands beside a `$ref`. `$defs` came with the drafts that do not. */
function draftOf(schema: unknown, unnamed: SchemaDraft): SchemaDraft {
  if (!isJsonObject(schema)) return unnamed;
  if (typeof schema.$schema === 'string') return /draft-0[467]/.test(schema.$schema) ? '7' : '2020-12';
  return schema.$defs === undefined ? unnamed : '2020-12';
}

function hasKeyword({ nodes }: ReadSchema, keyword: RegExp): boolean {
  return [...nodes.keys()].some((node) => Object.keys(node).some((name) => keyword.test(name)));
}

function hasConstant({ nodes }: ReadSchema, isOfKind: (value: unknown) => boolean): boolean {
  return [...nodes.values()].some(({ keywords }) => isOfKind(keywords.const) || keywords.enum?.some(isOfKind));
}

function namesKind(read: ReadSchema, type: string, isOfKind: (value: unknown) => boolean): boolean {
  const isTyped = [...read.nodes.values()].some(({ keywords }) => asList<string>(keywords.type).includes(type));
  return isTyped || hasConstant(read, isOfKind);
}

function describeFault({ instanceLocation, keyword, error }: OutputUnit): string {
  const place = quote(decodeURIComponent(instanceLocation.slice(1)) || '/');
  // The library gives the member's name only within its sentence.
  const missing = keyword === 'required' ? /"(.*)"/s.exec(error)?.[1] : undefined;
  if (missing !== undefined) return `${place} lacks the required member ${quote(missing)}`;
  if (keyword === 'false') return `${place} is not allowed`;
  return keyword === 'format' ? `${place} has the wrong pattern, length or format` : `${place} breaks "${keyword}"`;
}

/**
 * Compiles a stranger's JSON Schema, with no `eval` and no network. Patterns run in linear time.
 * A fault in the schema gives `invalidRequest` and names the keyword, starting from `what`.
 * `draft` is for a schema with no `$schema`.
 */
export function compileSchema(
  schema: unknown,
  what: string,
  budget: Budget = new Budget(STEPS_TO_COMPILE, what),
  draft: SchemaDraft = '2020-12',
): CompiledSchema {
  assertJsonDepth(schema, what);
  const read = readSchema(schema, what, budget);
  const shortcut = compileShortcut(read.root, read.nodes);
  // Taken before the evaluator changes the copy.
  const traits = {
    describesArrays: hasKeyword(read, ARRAY_KEYWORD) || namesKind(read, 'array', Array.isArray),
    limitsArrays: hasKeyword(read, ARRAY_LIMIT_KEYWORD) || hasConstant(read, (value) => typeof value === 'object'),
    describesObjects: hasKeyword(read, OBJECT_KEYWORD) || namesKind(read, 'object', isJsonObject),
    excludes: hasKeyword(read, NEGATING_KEYWORD),
  };
  const faultsOf = createEvaluator(read, resolveReferences(read, what), draftOf(schema, draft));
  return {
    accepts: shortcut ?? ((value, runBudget) => faultsOf(value, runBudget).length === 0),
    ...traits,
    findViolation(value: unknown): string | undefined {
      const fault = faultsOf(value, new Budget(STEPS_TO_CHECK, what)).at(-1);
      return fault && describeFault(fault);
    },
  };
}
