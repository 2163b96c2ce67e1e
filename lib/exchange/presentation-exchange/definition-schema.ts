import * as v from 'valibot';
import type { JsonObject } from '../../common/json.ts';
import { jsonObject, nonEmptyString } from '../../common/validate.ts';
import { algorithmNameSchema } from '../../crypto/cose.ts';
import { FORMATS } from '../../formats/table.ts';

// The shape of a Presentation Definition (Presentation Exchange 2.1, with version 1's `schema`). Unknown members are ignored, as it asks.

const words = v.optional(nonEmptyString);
const directive = v.picklist(['required', 'preferred']);
const count = (least: number): v.GenericSchema<number | undefined> =>
  v.optional(v.pipe(v.number(), v.integer(), v.minValue(least)));
const filledList = <Item extends v.GenericSchema>(item: Item): v.GenericSchema<unknown, v.InferOutput<Item>[]> =>
  v.pipe(v.array(item), v.nonEmpty('must not be empty'));

/** Where a format's entry lists algorithms: Presentation Exchange's own members, and each format's. */
export const PLAIN_MEMBERS = ['alg', 'alg_values'];
export const ALGORITHM_MEMBERS = [
  ...PLAIN_MEMBERS,
  ...FORMATS.flatMap(({ wire: { algorithms } }) => [...algorithms.issuer, ...algorithms.holder]),
];

const algorithms = v.optional(v.array(algorithmNameSchema));
const formats = v.optional(v.record(v.string(), v.object(v.entriesFromList(ALGORITHM_MEMBERS, algorithms))));

const field = v.object({
  id: words,
  name: words,
  purpose: words,
  path: filledList(v.string()),
  filter: v.optional(v.union([jsonObject, v.boolean()], 'must be a JSON Schema')),
  optional: v.optional(v.boolean(), false),
  predicate: v.optional(directive),
  intent_to_retain: v.optional(v.boolean()),
});

const relations = v.optional(v.array(v.object({ field_id: filledList(nonEmptyString), directive })), []);
const status = v.optional(v.object({ directive: v.optional(v.picklist(['required', 'allowed', 'disallowed'])) }));

const descriptor = v.object({
  id: nonEmptyString,
  name: words,
  purpose: words,
  group: v.optional(v.array(nonEmptyString), []),
  format: formats,
  schema: v.optional(filledList(v.object({ uri: nonEmptyString, required: v.optional(v.boolean()) }))),
  constraints: v.object({
    fields: v.optional(v.array(field), []),
    limit_disclosure: v.optional(directive),
    subject_is_issuer: v.optional(directive),
    is_holder: relations,
    same_subject: relations,
    statuses: v.optional(v.object({ active: status, suspended: status, revoked: status })),
  }),
});

export const requirementSchema = v.object({
  name: words,
  purpose: words,
  rule: v.picklist(['all', 'pick']),
  count: count(1),
  min: count(0),
  max: count(0),
  from: words,
  from_nested: v.optional(filledList(jsonObject)),
});

export const definitionSchema = v.object({
  id: nonEmptyString,
  name: words,
  purpose: words,
  format: formats,
  input_descriptors: filledList(descriptor),
  submission_requirements: v.optional(v.array(jsonObject), (): JsonObject[] => []),
});

export type Directive = v.InferOutput<typeof directive>;
export type Formats = NonNullable<v.InferOutput<typeof formats>>;
export type FieldJson = v.InferOutput<typeof field>;
export type DescriptorJson = v.InferOutput<typeof descriptor>;
