import * as v from 'valibot';
import { isJsonObject, type JsonObject } from '../../common/json.ts';

const isBlank = (value: unknown): boolean =>
  value === null || value === undefined || value === '' || (Array.isArray(value) && value.length === 0);

function prune(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(prune);
  return isJsonObject(value) ? withoutBlanks(value) : value;
}

/**
 * Many serialisers write a member that is not set as null, `""` or `[]`. An empty object stays: `tx_code: {}` asks for
 * a code.
 */
export function withoutBlanks(object: JsonObject): JsonObject {
  const members = Object.entries(object).filter(([, value]) => !isBlank(value));
  return Object.fromEntries(members.map(([name, value]) => [name, prune(value)]));
}

/** A member that the wallet can do without, and so takes as absent where it is malformed. */
export function hint<Output>(
  schema: v.GenericSchema<unknown, Output>,
): v.OptionalSchema<v.GenericSchema<unknown, Output | undefined>, undefined> {
  return v.optional(v.fallback(v.optional(schema), undefined));
}

/** The entries that fit, so that one which does not spoils no other. A lone value is a list of one. */
export function usable<Output>(schema: v.GenericSchema<unknown, Output>): v.GenericSchema<unknown, Output[]> {
  return v.pipe(
    v.unknown(),
    v.transform((list) =>
      [list].flat().flatMap((entry) => {
        const result = v.safeParse(schema, entry);
        return result.success ? [result.output] : [];
      }),
    ),
  );
}

export const names = v.optional(usable(v.string()));

/** Issuers spell their own identifier with and without a final slash. Both lead to the same metadata. */
export const isSameIdentifier = (one: string, other: string): boolean =>
  one.replace(/\/$/, '') === other.replace(/\/$/, '');
