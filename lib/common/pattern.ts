import { RE2JS } from 're2js';
import type { Budget } from './budget.ts';
import { Web5Error } from './errors.ts';

const MAX_PATTERN_LENGTH = 1000;
const STEPS_TO_COMPILE = 100;
const STEPS_PER_UNICODE_CLASS = 500;
/** The engine takes no higher count. */
const MAX_COUNT = 1000;
/** From here on, an upper count is cheaper to compare with the text's length than to write out. */
const LONG_COUNT = 60;
const NEEDS_BACKTRACKING = /\(\?<?[=!]|\\[1-9k]/;

/** In RE2's syntax: what matches nothing of its own, a counted repeat, quoted text, a class, an escape, the rest. */
const TOKEN =
  /(?<nothing>\(\?[a-zA-Z-]*\)|\\Q\\E)|\{(?:\d+,)?(?<count>\d+),?\}|\\Q.*?(?:\\E|$)|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\\[pPx]\{\w*\}|\\x\w\w|\\[pP]\w|\\0[0-7]{0,2}|\\.|./gsu;

/** The engine writes counted repeats out, so a short pattern can be slow to compile. This is known beforehand. */
function sizeWrittenOut(source: string): number {
  const groupStarts: number[] = [];
  let size = 0;
  let operand = 0;
  for (const { 0: token, groups: { nothing, count } = {} } of source.matchAll(TOKEN)) {
    if (nothing) continue;
    const start = token === ')' ? (groupStarts.pop() ?? 0) : size;
    if (token === '(') groupStarts.push(size);
    if (count) {
      const repeated = operand * Math.max(1, Number(count));
      size += repeated - operand;
      operand = repeated;
    } else {
      size += 1;
      operand = size - start;
    }
    if (size > Number.MAX_SAFE_INTEGER) break;
  }
  return size;
}

/** Rewrites each counted repeat of one character. `most` is infinite where there is no upper count. */
function rewriteRepeats(source: string, rewrite: (atom: string, least: number, most: number) => string): string {
  const tokens: string[] = [];
  let atom: string | undefined;
  for (const { 0: token, groups: { nothing, count } = {} } of source.matchAll(TOKEN)) {
    const least = Number.parseInt(token.slice(1), 10);
    const most = token.endsWith(',}') ? Infinity : Number(count);
    if (count && atom && least <= most) tokens[tokens.length - 1] = rewrite(atom, least, most);
    else tokens.push(token);
    atom = nothing || count || /^([()|*+?^$]|\\[QbBAz])/.test(token) ? undefined : token;
  }
  return tokens.join('');
}

/** The same pattern for texts of `length` characters, which no upper count of that or more can stop. */
function forLength(source: string, length: number): string {
  return rewriteRepeats(source, (atom, least, most) =>
    most >= Math.max(length, LONG_COUNT) && most > least ? `${atom}{${least},}` : `${atom}{${least},${most}}`,
  );
}

/** Call it only once the size is paid for. */
function withinCounts(source: string): string {
  return rewriteRepeats(source, (atom, least, most) => {
    const pieces: string[] = [];
    const highest = most === Infinity ? least : most;
    let done = 0;
    for (; highest - done > MAX_COUNT; done += MAX_COUNT) {
      pieces.push(`${atom}{${Math.min(MAX_COUNT, Math.max(0, least - done))},${MAX_COUNT}}`);
    }
    return `${pieces.join('')}${atom}{${Math.max(0, least - done)},${most === Infinity ? '' : most - done}}`;
  });
}

export type TextTest = (text: string, budget: Budget) => boolean;

function compile(source: string, what: string, compileBudget: Budget): TextTest {
  const unicodeClasses = source.match(/\\p/gi)?.length ?? 0;
  compileBudget.spend(STEPS_TO_COMPILE + 4 * sizeWrittenOut(source) + STEPS_PER_UNICODE_CLASS * unicodeClasses);
  let pattern: RE2JS;
  try {
    pattern = RE2JS.compile(withinCounts(source));
  } catch (cause) {
    const rule = NEEDS_BACKTRACKING.test(source)
      ? 'with no lookaround and no backreference'
      : `that is well formed, and whose repeats of groups multiply to ${MAX_COUNT} at most`;
    const message = `${what} must be a regular expression ${rule}`;
    throw new Web5Error('invalidRequest', message, { reason: 'malformed', cause });
  }
  const size = pattern.programSize();
  compileBudget.spend(size);
  return (text, budget) => {
    budget.spendOnText((text.length + 1) * size);
    return pattern.test(text);
  };
}

/** Compiles a stranger's regular expression for an engine that never backtracks. It matches anywhere in the text. */
export function compilePattern(source: string, what: string, compileBudget: Budget): TextTest {
  if (source.length > MAX_PATTERN_LENGTH) {
    throw new Web5Error('tooLarge', `${what} is longer than ${MAX_PATTERN_LENGTH} characters`, { reason: 'tooCostly' });
  }
  const translated = RE2JS.translateRegExp(source);
  const open = forLength(translated, 0);
  const matchesOpen = compile(open, what, compileBudget);
  if (open === forLength(translated, Infinity)) return matchesOpen;
  return (text, budget) => {
    if (!matchesOpen(text, budget)) return false;
    if (text.length <= LONG_COUNT) return true;
    budget.spend(translated.length);
    const exact = forLength(translated, [...text].length);
    // It is not kept, so that one text does not change what the next one costs.
    return exact === open || compile(exact, what, budget)(text, budget);
  };
}
