import { Web5Error } from './errors.ts';
import { LIMITS } from './limits.ts';

/** A parsed JSON object whose members are not checked yet. */
export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Anything else reads as an object with no members. */
export function asObject(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

/** Many members of credentials and DID documents hold one value or a list of them. */
export function asList<T>(value: T | readonly T[] | undefined | null): T[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value as T];
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  if (Array.isArray(value)) return value.some((item) => nestsDeeperThan(item, levels - 1));
  for (const key in value) {
    if (nestsDeeperThan((value as JsonObject)[key], levels - 1)) return true;
  }
  return false;
}

/** Keeps every recursive reader behind this check within its stack. */
export function assertJsonDepth(value: unknown, what: string): void {
  if (nestsDeeperThan(value, LIMITS.jsonDepth)) {
    throw new Web5Error('tooLarge', `${what} is nested more than ${LIMITS.jsonDepth} levels deep`);
  }
}

export function parseJson(text: string, what: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    // The parser's own message quotes the input, which may be a private key.
    throw new Web5Error('invalidRequest', `${what} is not valid JSON`, { reason: 'malformed' });
  }
  assertJsonDepth(value, what);
  return value;
}

export function parseJsonObject(text: string, what: string): JsonObject {
  const value = parseJson(text, what);
  if (!isJsonObject(value)) {
    throw new Web5Error('invalidRequest', `${what} is not a JSON object`, { reason: 'malformed' });
  }
  return value;
}
