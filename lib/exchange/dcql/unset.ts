import { isJsonObject, type JsonObject } from '../../common/json.ts';

const isSet = (value: unknown): boolean =>
  value !== null && value !== undefined && value !== '' && !(Array.isArray(value) && value.length === 0);

/** Serialisers write a member that was never set as null, or as empty. */
export const withoutUnset = (object: JsonObject): JsonObject =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => isSet(value)));

/** The same at every depth. Lists keep all their elements: null is a step of a claims path. */
export function withoutUnsetWithin(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutUnsetWithin);
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(
    Object.entries(withoutUnset(value)).map(([name, each]) => [name, withoutUnsetWithin(each)]),
  );
}
