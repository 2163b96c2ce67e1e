import {
  type FilterFunction,
  FunctionExpressionType,
  JSONPathEnvironment,
  type JSONPathQuery,
  type JSONValue,
  jsonpath,
} from 'json-p3';
import { type Budget, isTooCostly } from '../../common/budget.ts';
import { Web5Error } from '../../common/errors.ts';
import { isJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { compilePattern, type TextTest } from '../../common/pattern.ts';
import type { ClaimPath } from '../../credentials/credential.ts';
import type { Side } from '../../formats/format.ts';

const MAX_PATH_LENGTH = 1000;
const STEPS_TO_COMPILE = 10;
const { FilterSelector, IndexSelector, NameSelector, SliceSelector } = jsonpath.selectors;

export interface Found {
  path: ClaimPath;
  value: unknown;
  /** The path selected a list, and this element of it met the filter. */
  isElement?: true;
}

export const BOTH_SIDES: readonly Side[] = ['before', 'after'];

export interface JsonPath {
  /** Where the path only steps down by names and indexes. `valueAt` follows these far faster than `select`. */
  steps: ClaimPath | undefined;
  /** The members that it names, in order. */
  names: string[];
  /** Where it picks an element by position, so many steps above what it selects: the neighbours that it counts. */
  countedAt(stepsAbove: number): readonly Side[];
  /** It can select several elements of one list. */
  sweeps: boolean;
  /** One of its filters looks at the position or the number of elements. */
  countsInFilter: boolean;
  /** How many steps down lie the values that its first filter tests. Undefined where it has none. */
  filterDepth: number | undefined;
  select(root: unknown, budget: Budget): Found[];
}

export function valueAt(root: unknown, steps: ClaimPath): unknown {
  let value = root;
  for (const step of steps) {
    if (typeof step === 'number') value = Array.isArray(value) ? value[step] : undefined;
    else value = isJsonObject(value) && Object.hasOwn(value, step) ? value[step] : undefined;
  }
  return value;
}

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const OLDER_SPELLINGS = new RegExp(
  [
    QUOTED,
    String.raw`(?<dots>\.\.?)(?<name>[@$#][\w@$#:-]*|[A-Za-z_][\w-]*[@$#:][\w@$#:-]*)`,
    String.raw`(?<=[\w\]*$@])\.(?=\[)`,
    String.raw`\[(?<bare>[A-Za-z_][\w-]*)\]`,
    '(?<comparison>[=!]=)=',
    // A number is passed over whole, so that its fraction is not taken for an index.
    String.raw`(?<![\w.])\d+\.\d+`,
    String.raw`\.(?<digits>\d[\w-]*)`,
    String.raw`(?<=[\w\]])\[\(@\.length ?- ?(?<fromEnd>[1-9]\d*)\)\]`,
  ].join('|'),
  'g',
);

/** In use from before RFC 9535: `$.@context`, `$.a.[0]`, `$.a.0`, `$[a]`, `$.a[(@.length-1)]` and `===`. */
function modernise(source: string): string {
  return source.replace(OLDER_SPELLINGS, (whole, dots, name, bare, comparison, digits, fromEnd) => {
    if (fromEnd) return `[-${fromEnd}]`;
    if (name) return `${dots === '..' ? dots : ''}['${name}']`;
    if (digits) return /^(0|[1-9]\d*)$/.test(digits) ? `[${digits},'${digits}']` : `['${digits}']`;
    if (bare) return `['${bare}']`;
    return comparison ?? (whole === '.' ? '' : whole);
  });
}

/** RFC 9485, section 5.3: in an I-Regexp a dot is anything but CR and LF. */
function fromIRegexp(pattern: string): string {
  return pattern.replace(/\\.|\[(?:\\.|[^\]\\])*\]?|\./gs, (token) => (token === '.' ? '[^\\n\\r]' : token));
}

/** `match` or `search`, in linear time. A pattern that is not valid matches nothing (RFC 9535, section 2.4.6). */
function patternFunction(anchor: (pattern: string) => string, budget: Budget): FilterFunction {
  // Kept for one run only: a pattern may come from the credential, which must not change what the next one costs.
  const compiled = new Map<string, TextTest>();
  const compile = (pattern: string): TextTest => {
    try {
      return compilePattern(anchor(fromIRegexp(pattern)), 'A pattern in a path', budget);
    } catch (error) {
      if (isTooCostly(error)) throw error;
      return () => false;
    }
  };
  return {
    argTypes: [FunctionExpressionType.ValueType, FunctionExpressionType.ValueType],
    returnType: FunctionExpressionType.LogicalType,
    call(text: unknown, pattern: unknown): boolean {
      if (typeof text !== 'string' || typeof pattern !== 'string') return false;
      const test = compiled.get(pattern) ?? compile(pattern);
      compiled.set(pattern, test);
      return test(text, budget);
    },
  };
}

function parse(source: string, what: string, environment: JSONPathEnvironment): JSONPathQuery {
  for (const spelling of new Set([source, modernise(source)])) {
    try {
      return environment.compile(spelling);
    } catch {
      // The next spelling may do.
    }
  }
  throw new Web5Error('invalidRequest', `${what} is not a valid JSONPath`, { reason: 'malformed' });
}

function plainSteps(query: JSONPathQuery): ClaimPath | undefined {
  const steps = query.segments.flatMap(({ selectors: [selector] }): ClaimPath => {
    if (selector instanceof NameSelector) return [selector.name];
    return selector instanceof IndexSelector && selector.index >= 0 ? [selector.index] : [];
  });
  return query.singularQuery() && steps.length === query.segments.length ? steps : undefined;
}

type Segment = JSONPathQuery['segments'][number];

const descends = (segment: Segment): boolean => segment.toString().startsWith('..');

function sweeps(segment: Segment): boolean {
  const [first, ...others] = segment.selectors.filter((one) => !(one instanceof NameSelector));
  return descends(segment) || others.length > 0 || (first !== undefined && !(first instanceof IndexSelector));
}

function sidesCounted({ selectors }: Segment): Side[] {
  const positions = selectors.flatMap((one) => {
    if (one instanceof IndexSelector) return [one.index];
    return one instanceof SliceSelector ? [one.start ?? 0, one.stop ?? [], one.step ?? []].flat() : [];
  });
  return [...new Set(positions.map((position) => (position < 0 ? 'after' : 'before')))];
}

/** Above a `..` it is not known which step a segment took. */
function counter({ segments }: JSONPathQuery): JsonPath['countedAt'] {
  const sides = segments.map(sidesCounted);
  const firstKnown = Math.max(0, segments.findLastIndex(descends));
  const unplaced = [...new Set(sides.slice(0, firstKnown).flat())];
  return (stepsAbove) => sides.slice(firstKnown).at(-1 - stepsAbove) ?? unplaced;
}

const COUNTING = /[[,]\s*[-\d:]|\b(length|count)\(/;

export function compileJsonPath(source: string, what: string, compileBudget: Budget): JsonPath {
  if (source.length > MAX_PATH_LENGTH) {
    throw new Web5Error('tooLarge', `${what} is longer than ${MAX_PATH_LENGTH} characters`, { reason: 'tooCostly' });
  }
  compileBudget.spend(STEPS_TO_COMPILE + source.length / 4);
  const environment = new JSONPathEnvironment({ maxRecursionDepth: 2 * LIMITS.jsonDepth });
  const query = parse(source, what, environment);
  const selectors = query.segments.flatMap((segment) => segment.selectors);
  const filterAt = query.segments.findIndex((segment) =>
    segment.selectors.some((one) => one instanceof FilterSelector),
  );
  // Each value that is read may be put to every selector and expression in the path.
  const stepsPerRead = 1 + source.length / 64;

  return {
    steps: plainSteps(query),
    names: selectors.flatMap((selector) => (selector instanceof NameSelector ? selector.name : [])),
    countedAt: counter(query),
    sweeps: query.segments.some(sweeps),
    countsInFilter: selectors.some((one) => one instanceof FilterSelector && COUNTING.test(one.toString())),
    filterDepth: filterAt < 0 ? undefined : filterAt + 1,
    select(root: unknown, budget: Budget): Found[] {
      environment.functionRegister.set(
        'match',
        patternFunction((pattern) => `^(?:${pattern})$`, budget),
      );
      environment.functionRegister.set(
        'search',
        patternFunction((pattern) => pattern, budget),
      );
      const nodes = query.lazyQuery(budget.meter(root, stepsPerRead) as JSONValue);
      return Array.from(nodes, ({ location }) => ({ path: location, value: valueAt(root, location) }));
    },
  };
}
