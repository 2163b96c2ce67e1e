import { Web5Error } from './errors.ts';
import type { Reason } from './reasons.ts';

const BETWEEN_VALUES = /[,;'"`“”]/;
/** A token, key, DID or address: nothing that a space could have been part of. */
const UNSPACED = /^[!-~]{32,}$/;

interface Span {
  start: number;
  end: number;
}

function endOfString(text: string, start: number): number {
  let escaped = false;
  for (let at = start + 1; at < text.length; at++) {
    const character = text[at];
    if (character === '"' && !escaped) return at + 1;
    if (character !== '\n') escaped = character === '\\' && !escaped;
  }
  return text.length;
}

function lineCounter(text: string): (offset: number) => number {
  let [line, next] = [1, text.indexOf('\n')];
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}

function refusal(text: string, offset: number, what: string, fault: string, reason: Reason = 'malformed'): Web5Error {
  return new Web5Error('invalidRequest', `${what} ${fault} (line ${lineCounter(text)(offset)})`, { reason });
}

/** Finds the outermost objects and arrays, and in each the strings that hold a line break. */
function findValues(text: string, what: string): (Span & { broken: Span[] })[] {
  const values: (Span & { broken: Span[] })[] = [];
  const marks = /\S/g;
  let [depth, start] = [0, 0];
  let broken: Span[] = [];
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    const [mark] = match;
    if (mark === '{' || mark === '[') {
      if (depth++ === 0) [start, broken] = [match.index, []];
    } else if (depth === 0) {
      if (!BETWEEN_VALUES.test(mark)) throw refusal(text, match.index, what, 'has text that is not JSON');
    } else if (mark === '}' || mark === ']') {
      if (--depth === 0) values.push({ start, end: marks.lastIndex, broken });
    } else if (mark === '"') {
      marks.lastIndex = endOfString(text, match.index);
      if (text.slice(match.index, marks.lastIndex).includes('\n'))
        broken.push({ start: match.index, end: marks.lastIndex });
    } else if ('“”„'.includes(mark)) {
      throw refusal(text, match.index, what, 'has curly quotes where JSON needs straight ones');
    }
  }
  if (depth > 0) throw refusal(text, start, what, 'is cut off: a JSON value starts and does not end');
  if (values.length === 0) throw refusal(text, 0, what, 'holds no JSON');
  return values;
}

/** The lengths of the lines that end inside a string. */
function brokenLineLengths(text: string, { start, end }: Span): number[] {
  const lines = text.slice(text.lastIndexOf('\n', start) + 1, end).split('\n');
  return lines.slice(0, -1).map((line) => line.length);
}

/**
 * Splits text into its JSON values and undoes line wrapping. Some mailers cut every line at one width and lose
 * nothing. Others break at a space and drop it, which shows in lines of uneven length.
 */
export function splitJsonValues(text: string, what: string): { json: string; line: number }[] {
  const values = findValues(text, what);
  const lengths = values.flatMap(({ broken }) => broken.flatMap((span) => brokenLineLengths(text, span)));
  const width = lengths.reduce((most, length) => Math.max(most, length), 0);
  const isUneven = lengths.some((length) => length < width);

  const mendString = (span: Span): string => {
    const lines = text.slice(span.start, span.end).split('\n');
    const joined = lines.join('');
    if (UNSPACED.test(joined) || (!isUneven && lengths.length > 1)) return joined;
    const hasSpaces = joined.includes(' ');
    const ownLengths = brokenLineLengths(text, span);
    return lines.reduce((mended, line, index) => {
      if (/[ -]$/.test(lines[index - 1] ?? '') || line.startsWith(' ')) return mended + line;
      if (!isUneven)
        throw refusal(text, span.start, what, 'has a line break inside a text, where a space may be lost', 'ambiguous');
      const wasCut = ownLengths[index - 1] === width && !hasSpaces;
      return mended + (wasCut ? '' : ' ') + line;
    });
  };

  const lineAt = lineCounter(text);
  return values.map(({ start, end, broken }) => {
    // Outside strings, dropping a line break is harmless and mends a number or literal that it cut in two.
    const between = (from: number, to: number): string => text.slice(from, to).replaceAll('\n', '');
    const pieces = broken.map((span, index) => between(broken[index - 1]?.end ?? start, span.start) + mendString(span));
    return { json: pieces.join('') + between(broken.at(-1)?.end ?? start, end), line: lineAt(start) };
  });
}
