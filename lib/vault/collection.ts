import type * as v from 'valibot';

/** A kind of record. Its name and its schema are part of the stored format. */
export interface Collection<Value> {
  store: string;
  /** For values from outside, such as a backup's. What the vault itself holds is authenticated. */
  schema: v.GenericSchema<unknown, Value>;
  indexes: readonly Index<Value>[];
}

/** A short row for each record of a collection, which is read without the records and written with them. */
export interface Index<Value, Row = unknown> {
  store: string;
  /** An index of another edition is made again. Raise it whenever `rowOf` would give another row. */
  edition: number;
  /** It gives plain JSON, and never throws. */
  rowOf(value: Value): Row;
}

export interface Entry<Value> {
  name: string;
  position: number;
  value: Value;
}

export interface Change {
  store: string;
  indexes: readonly Index<unknown>[];
  name: string;
  /** Runs inside the transaction. Undefined stands for no record; returning `current` itself writes nothing. */
  apply(current: unknown): unknown;
}

export function defineCollection<Value>(
  store: string,
  schema: v.GenericSchema<unknown, Value>,
  indexes: readonly Index<NoInfer<Value>>[] = [],
): Collection<Value> {
  return { store, schema, indexes };
}

export function update<Value>(
  { store, indexes }: Collection<Value>,
  name: string,
  apply: (current: Value | undefined) => NoInfer<Value> | undefined,
): Change {
  return { store, indexes, name, apply };
}

export function put<Value>(collection: Collection<Value>, name: string, value: NoInfer<Value>): Change {
  return update(collection, name, () => value);
}

export function putIfAbsent<Value>(collection: Collection<Value>, name: string, value: NoInfer<Value>): Change {
  return update(collection, name, (current) => current ?? value);
}

/** Changes members of a record, unless it has been removed meanwhile. */
export function patch<Value>(collection: Collection<Value>, name: string, members: Partial<NoInfer<Value>>): Change {
  return update(collection, name, (current) => current && { ...current, ...members });
}

export function remove<Value>(collection: Collection<Value>, name: string): Change {
  return update(collection, name, () => undefined);
}
