import { Budget } from '../../common/budget.ts';
import { malformed, quote, Web5Error } from '../../common/errors.ts';
import { asList, assertJsonDepth, isJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import type { Query, Rule } from '../matching.ts';
import { type DescriptorJson, type Directive, definitionSchema, type Formats } from './definition-schema.ts';
import { fromAnyDialect } from './dialects.ts';
import { compileField, type Field, wantedBy } from './field.ts';
import { typeOfDescriptor } from './formats.ts';
import { compileRequirements } from './requirements.ts';

const WHAT = 'presentationDefinition';
const STEPS_TO_COMPILE = 200_000;

export interface Descriptor {
  id: string;
  name: string | undefined;
  purpose: string | undefined;
  wanted: Query['wanted'];
  /** Its own `format`, or else the definition's. Empty where any will do. */
  formats: Formats;
  /** What its id says that the credential must be. */
  type: string | undefined;
  schemas: DescriptorJson['schema'];
  fields: Field[];
  limitDisclosure: Directive | undefined;
  subjectIsIssuer: Directive | undefined;
  isHolder: Directive | undefined;
  statuses: DescriptorJson['constraints']['statuses'];
}

/** A Presentation Definition, checked and compiled. It holds functions: store the JSON that it came from. */
export interface Definition {
  id: string;
  name: string | undefined;
  purpose: string | undefined;
  formats: Formats;
  descriptors: Descriptor[];
  rule: Rule;
  /** Sets of descriptor ids. */
  sameSubject: Record<Directive, string[][]>;
}

const descriptorAt = (index: number): string => `${WHAT}.input_descriptors[${index}]`;

/** Checks that ids are unique, and gives the descriptor to which each field id belongs. */
function ownersOfFields(descriptors: DescriptorJson[]): Map<string, string> {
  const owners = new Map<string, string>();
  for (const [index, { id, constraints }] of descriptors.entries()) {
    if (descriptors.findIndex((other) => other.id === id) < index) {
      throw malformed(`${descriptorAt(index)}.id repeats ${quote(id)}`);
    }
    for (const [position, { id: fieldId }] of constraints.fields.entries()) {
      if (fieldId === undefined) continue;
      if (owners.has(fieldId)) {
        throw malformed(`${descriptorAt(index)}.constraints.fields[${position}].id repeats ${quote(fieldId)}`);
      }
      owners.set(fieldId, id);
    }
  }
  return owners;
}

/** `is_holder` and `same_subject` name fields, in any descriptor. What they bind is those fields' credentials. */
function relatedDescriptors(
  descriptors: DescriptorJson[],
  relation: 'is_holder' | 'same_subject',
  owners: Map<string, string>,
  budget: Budget,
): Record<Directive, string[][]> {
  const sets: Record<Directive, string[][]> = { required: [], preferred: [] };
  for (const [index, { constraints }] of descriptors.entries()) {
    for (const [position, { field_id, directive }] of constraints[relation].entries()) {
      budget.spend(10 * field_id.length);
      const ids = field_id.map((fieldId) => {
        const owner = owners.get(fieldId);
        if (owner !== undefined) return owner;
        const where = `${descriptorAt(index)}.constraints.${relation}[${position}].field_id`;
        throw malformed(`${where} names ${quote(fieldId)}, which is no field's id`);
      });
      sets[directive].push([...new Set(ids)]);
    }
  }
  return sets;
}

/** The ids of the fields that must be about the subject of their credential. */
function fieldsOfSubject(descriptors: DescriptorJson[]): Set<string | undefined> {
  const relations = descriptors.flatMap(({ constraints }) => [...constraints.is_holder, ...constraints.same_subject]);
  return new Set(relations.flatMap(({ directive, field_id }) => (directive === 'required' ? field_id : [])));
}

/** Checks a stranger's Presentation Definition. The error names the field at fault. */
export function parseDefinition(input: unknown): Definition {
  assertJsonDepth(input, WHAT);
  const plain = fromAnyDialect(input);
  const listed = isJsonObject(plain) ? plain.input_descriptors : undefined;
  if (Array.isArray(listed) && listed.length > LIMITS.inputDescriptors) {
    throw new Web5Error('tooLarge', `${WHAT}.input_descriptors has more than ${LIMITS.inputDescriptors} entries`);
  }
  const json = validate(definitionSchema, plain, WHAT);
  const { input_descriptors: descriptors, format: formats = {} } = json;
  const budget = new Budget(STEPS_TO_COMPILE, WHAT);
  const owners = ownersOfFields(descriptors);
  const held = relatedDescriptors(descriptors, 'is_holder', owners, budget);
  const ofSubject = fieldsOfSubject(descriptors);

  function compileDescriptor(descriptor: DescriptorJson, index: number): Descriptor {
    const { id, name, purpose, format, schema: schemas, constraints } = descriptor;
    const schemaUris = schemas?.map(({ uri }) => uri) ?? [];
    budget.spend(10 * schemaUris.length);
    const fields = constraints.fields.map((field, position) => {
      const isOfSubject = ofSubject.has(field.id) || constraints.subject_is_issuer === 'required';
      return compileField(field, isOfSubject, `${descriptorAt(index)}.constraints.fields[${position}]`, budget);
    });
    const type = typeOfDescriptor(id, format ?? formats);
    return {
      id,
      name,
      purpose,
      wanted: wantedBy(fields, [...asList(type), ...schemaUris]),
      formats: format ?? formats,
      type,
      schemas,
      fields,
      limitDisclosure: constraints.limit_disclosure,
      subjectIsIssuer: constraints.subject_is_issuer,
      isHolder: (['required', 'preferred'] as const).find((directive) =>
        held[directive].some((ids) => ids.includes(id)),
      ),
      statuses: constraints.statuses,
    };
  }

  return {
    id: json.id,
    name: json.name,
    purpose: json.purpose,
    formats,
    descriptors: descriptors.map(compileDescriptor),
    rule: compileRequirements(json.submission_requirements, descriptors, WHAT, budget),
    sameSubject: relatedDescriptors(descriptors, 'same_subject', owners, budget),
  };
}
