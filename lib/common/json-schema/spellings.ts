import { asList, type JsonObject } from '../json.ts';
import { jsonObject, validate } from '../validate.ts';
import { isDate } from './keywords.ts';

// Each of these forms has one plain meaning. Ignoring it would accept what the schema's author meant to refuse.

const DATE_LIMITS = {
  minimum: 'formatMinimum',
  maximum: 'formatMaximum',
  exclusiveMinimum: 'formatExclusiveMinimum',
  exclusiveMaximum: 'formatExclusiveMaximum',
};

/** Serialisers write null for what is unset. `const: null` is meant wherever the type allows null. */
function withoutUnset(source: JsonObject): JsonObject {
  const types = asList(source.type);
  const mayBeNull = types.length === 0 || types.includes('null');
  return Object.fromEntries(
    Object.entries(source).filter(([name, value]) => value !== null || (name === 'const' && mayBeNull)),
  );
}

/** Generated models escape the two keywords that their language reserves. */
function unescapeKeywords(schema: JsonObject): void {
  for (const name of ['const', 'enum']) {
    if (schema[name] === undefined && schema[`_${name}`] !== undefined) schema[name] = schema[`_${name}`];
  }
}

/** Draft 4 writes the exclusive limits as flags. */
function resolveFlags(schema: JsonObject): void {
  for (const [flag, limit] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (typeof schema[flag] === 'boolean') schema[flag] = schema[flag] ? schema[limit] : undefined;
  }
}

/** `1999-5-6` as `1999-05-06`. */
const padDate = (text: string): string => text.replace(/(?<=^\d{4}-(?:\d\d?-)?)\d(?!\d)/g, '0$&');

/** Presentation Exchange 1 lets a limit be text: a date, or a number. */
function readTextLimits(schema: JsonObject): void {
  for (const [name, dateName] of Object.entries(DATE_LIMITS)) {
    const dateLimit = schema[dateName];
    if (typeof dateLimit === 'string') schema[dateName] = padDate(dateLimit);
    const limit = schema[name];
    if (typeof limit !== 'string') continue;
    const date = padDate(limit);
    if (isDate(date) && schema[dateName] === undefined) {
      Object.assign(schema, { [name]: undefined, [dateName]: date, type: schema.type ?? 'string' });
    } else if (/^-?\d+(\.\d+)?$/.test(limit) && !asList(schema.type).includes('string')) {
      schema[name] = Number(limit);
    }
  }
}

/** Draft 7's `dependencies` is the two later keywords in one. */
function splitDependencies(schema: JsonObject, where: string): void {
  if (schema.dependencies === undefined) return;
  const entries = Object.entries(validate(jsonObject, schema.dependencies, `${where}.dependencies`));
  schema.dependentRequired ??= Object.fromEntries(entries.filter(([, value]) => Array.isArray(value)));
  schema.dependentSchemas ??= Object.fromEntries(entries.filter(([, value]) => !Array.isArray(value)));
}

/** A copy of one object of a schema, with older and looser spellings put into the keywords of today. */
export function respell(source: JsonObject, where: string): JsonObject {
  const schema = withoutUnset(source);
  if (schema.type === 'date' || schema.type === 'date-time') {
    Object.assign(schema, { type: 'string', format: schema.type });
  }
  unescapeKeywords(schema);
  resolveFlags(schema);
  readTextLimits(schema);
  splitDependencies(schema, where);
  return schema;
}
