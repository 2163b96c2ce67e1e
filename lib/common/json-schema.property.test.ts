import { Validator } from '@cfworker/json-schema';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from './budget.ts';
import { Web5Error } from './errors.ts';
import { compileSchema } from './json-schema.ts';

const scalar = fc.constantFrom(null, true, 0, 1, 1.5, '', 'a', 'ab', 'b');
const name = fc.constantFrom('a', 'ab', 'b');
const pattern = fc.constantFrom('^a', 'b$', '^.$');
const some = (keywords) =>
  fc
    .subarray(Object.keys(keywords), { maxLength: 3 })
    .chain((names) => fc.record(Object.fromEntries(names.map((key) => [key, keywords[key]]))));
const simpleKeywords = {
  type: fc.constantFrom('array', 'string', 'integer', 'number', 'object', 'null', ['boolean', 'string']),
  const: scalar,
  enum: fc.array(scalar, { maxLength: 3 }),
  minimum: fc.nat(1),
  maximum: fc.nat(1),
  minLength: fc.nat(2),
  pattern,
};
const leaf = fc.oneof(fc.boolean(), some(simpleKeywords));
const simple = some({ ...simpleKeywords, contains: leaf });
const general = some({
  properties: fc.dictionary(name, simple),
  patternProperties: fc.dictionary(pattern, simple),
  additionalProperties: leaf,
  unevaluatedProperties: leaf,
  propertyNames: leaf,
  allOf: fc.array(simple, { minLength: 1, maxLength: 2 }),
  not: simple,
  pattern,
});
const values = fc.array(fc.oneof(scalar, fc.array(scalar, { maxLength: 3 }), fc.dictionary(name, scalar)), {
  minLength: 10,
});

/** The one deliberate difference: beside a type that allows no null, `const: null` is a serialiser's "unset". */
function withoutUnsetConst(name, value) {
  return name === 'const' && value === null && this.type && this.type !== 'null' ? undefined : value;
}

it('agrees, by the shortcut and by the bounded path, with the library as it comes', () => {
  fc.assert(
    fc.property(fc.oneof(simple, general), values, (schema, instances) => {
      const compiled = compileSchema(schema, 'schema');
      const reference = new Validator(JSON.parse(JSON.stringify(schema, withoutUnsetConst)), '2020-12');
      for (const value of instances) {
        const { valid } = reference.validate(value);
        expect(compiled.accepts(value, new Budget(10_000, 'The test'))).toBe(valid);
        expect(compiled.findViolation(value) === undefined).toBe(valid);
      }
    }),
  );
});

it('gives an answer or a typed error for any schema', () => {
  const keyword = fc.constantFrom(
    '$ref',
    '$id',
    'type',
    'items',
    'allOf',
    'properties',
    'dependencies',
    'format',
    'pattern',
    'enum',
  );
  const { schema } = fc.letrec((tie) => ({
    schema: fc.dictionary(
      keyword,
      fc.oneof({ maxDepth: 2 }, fc.jsonValue({ maxDepth: 1 }), fc.constant('#'), tie('schema')),
      { maxKeys: 2 },
    ),
  }));
  fc.assert(
    fc.property(schema, fc.jsonValue(), (input, value) => {
      try {
        compileSchema(input, 'schema').findViolation(value);
      } catch (error) {
        expect(error).toBeInstanceOf(Web5Error);
      }
    }),
  );
});
