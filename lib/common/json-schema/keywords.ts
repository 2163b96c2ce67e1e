import { format as formats } from '@cfworker/json-schema';
import * as v from 'valibot';

const typeName = v.picklist(['array', 'boolean', 'integer', 'null', 'number', 'object', 'string']);
const count = v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)));
const reference = v.optional(v.pipe(v.string(), v.maxLength(1000)));
const dateLimit = v.optional(v.pipe(v.string(), v.check(isDate, 'must be a date, or a date and time')));

export const nameList = v.array(v.string());

/** RFC 3339, or a timestamp that lacks its zone. */
export function isDate(text: string): boolean {
  return Boolean(formats.date?.(text) || formats['date-time']?.(text) || formats['date-time']?.(`${text}Z`));
}

/** The keywords that hold no subschema and that the library may evaluate. Parsing drops all others. */
export const valueKeywords = v.object({
  $id: reference,
  $anchor: reference,
  $ref: reference,
  type: v.optional(v.union([typeName, v.array(typeName)], 'must be a JSON type, or a list of them')),
  const: v.optional(v.unknown()),
  enum: v.optional(v.array(v.unknown())),
  required: v.optional(nameList),
  minimum: v.optional(v.number()),
  maximum: v.optional(v.number()),
  exclusiveMinimum: v.optional(v.number()),
  exclusiveMaximum: v.optional(v.number()),
  multipleOf: v.optional(v.pipe(v.number(), v.gtValue(0))),
  minItems: count,
  maxItems: count,
  uniqueItems: v.optional(v.boolean()),
  minContains: count,
  maxContains: count,
  minProperties: count,
  maxProperties: count,
  // Ignoring these would accept what the schema's author meant to refuse.
  $dynamicRef: v.optional(v.never()),
  $recursiveRef: v.optional(v.never()),
});

/** The keywords about strings, which never reach the library. */
export const textKeywords = v.object({
  minLength: count,
  maxLength: count,
  pattern: v.optional(v.string()),
  format: v.optional(v.string()),
  formatMinimum: dateLimit,
  formatMaximum: dateLimit,
  formatExclusiveMinimum: dateLimit,
  formatExclusiveMaximum: dateLimit,
});

export type ValueKeywords = v.InferOutput<typeof valueKeywords>;
export type TextKeywords = v.InferOutput<typeof textKeywords>;

/** The keywords that hold subschemas, by how they hold them. */
export const APPLICATORS = {
  one: [
    ...['not', 'if', 'then', 'else', 'items', 'additionalItems', 'unevaluatedItems', 'contains'],
    ...['additionalProperties', 'unevaluatedProperties', 'propertyNames'],
  ],
  list: ['allOf', 'anyOf', 'oneOf', 'prefixItems', 'items'],
  map: ['$defs', 'definitions', 'properties', 'patternProperties', 'dependentSchemas'],
};

/** Those that apply to the value itself rather than to its members. */
export const IN_PLACE = new Set(['not', 'if', 'then', 'else', 'allOf', 'anyOf', 'oneOf', 'dependentSchemas']);
