import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { ALGORITHM_MEMBERS } from './definition-schema.ts';

// Puts what verifiers write into the one shape that `definitionSchema` checks. What it does not know passes unchanged.

type Rewrite = (value: unknown) => unknown;

/** For a definition that has none. A submission must name one. */
const DEFAULT_ID = 'definition';

/** An object without its null members, and with the named ones rewritten. */
const members =
  (rewrites: Record<string, Rewrite> = {}, defaults: JsonObject = {}): Rewrite =>
  (value) => {
    if (!isJsonObject(value)) return value;
    const present = Object.entries(value).filter(([, member]) => member !== null && member !== undefined);
    const object = { ...defaults, ...Object.fromEntries(present) };
    for (const [name, rewrite] of Object.entries(rewrites)) {
      if (Object.hasOwn(object, name)) object[name] = rewrite(object[name]);
    }
    return object;
  };

/** A list, also where its one element stands alone. */
const list =
  (rewrite: Rewrite = (element) => element): Rewrite =>
  (value) =>
    asList(value).map(rewrite);

const unlessEmpty: Rewrite = (value) =>
  value === '' || (Array.isArray(value) && value.length === 0) ? undefined : value;

/** The drafts before version 1 have a flag here. */
const directive: Rewrite = (value) => (value === true ? 'required' : value === false ? undefined : value);

const algorithms = members(Object.fromEntries(ALGORITHM_MEMBERS.map((member) => [member, list()])));

/** Formats whose entry is null are not asked for, unless that leaves none: no format at all would mean any. */
function formats(value: unknown): unknown {
  if (!isJsonObject(value)) return value;
  const entries = Object.entries(value);
  const filled = entries.filter(([, entry]) => entry !== null);
  return Object.fromEntries(
    (filled.length > 0 ? filled : entries).map(([name, entry]) => [name, algorithms(entry ?? {})]),
  );
}

/**
 * `{ type: 'array', pattern }` is written for "one element matches". To JSON Schema it means "any list", and with a
 * `const` that is text, "nothing".
 */
function filter(value: unknown): unknown {
  if (!isJsonObject(value) || !asList(value.type).includes('array')) return value;
  const { type, ...rest } = value;
  const named = [value.pattern, value.const, ...asList(value.enum)].filter(
    (name) => name !== undefined && name !== null,
  );
  if (named.length === 0 || !named.every((name) => typeof name === 'string')) return value;
  if (Object.entries(rest).some(([name, member]) => /(items|contains)$/i.test(name) && member !== null)) return value;
  return { ...rest, type: 'string' };
}

const path: Rewrite = (value) =>
  typeof value === 'string' ? value.trim().replace(/^(?=[a-z_]\w*($|[.[]))/i, '$$.') : value;

const field = members({ name: unlessEmpty, purpose: unlessEmpty, path: list(path), predicate: directive, filter });
const relations = list(members({ field_id: list(), directive }));
const status = members();

/** Version 1 has a list of `{ uri }`; its drafts have one object with a list of URIs. */
function schemas(value: unknown): unknown {
  return asList(value).flatMap((entry) => {
    if (!isJsonObject(entry)) return { uri: entry };
    const required = entry.required ?? undefined;
    return Array.isArray(entry.uri) ? entry.uri.map((uri) => ({ uri })) : { uri: entry.uri, required };
  });
}

const descriptor = members(
  {
    group: list(),
    format: formats,
    schema: schemas,
    constraints: members({
      fields: list(field),
      limit_disclosure: directive,
      subject_is_issuer: directive,
      is_holder: relations,
      same_subject: relations,
      statuses: members({ active: status, suspended: status, revoked: status }),
    }),
  },
  { constraints: {} },
);

const requirement: Rewrite = members({
  name: unlessEmpty,
  purpose: unlessEmpty,
  rule: (rule) => (typeof rule === 'string' ? rule.toLowerCase() : rule),
  from: (from) => (Array.isArray(from) && from.length === 1 ? from[0] : unlessEmpty(from)),
  from_nested: (nested) => unlessEmpty(list(requirement)(nested)),
});

const definition = members(
  { format: formats, input_descriptors: list(descriptor), submission_requirements: list(requirement) },
  { id: DEFAULT_ID },
);

/** The input's depth must be bounded already. */
export function fromAnyDialect(input: unknown): unknown {
  const isEnvelope = isJsonObject(input) && input.input_descriptors === undefined;
  return definition(isEnvelope ? (input.presentation_definition ?? input) : input);
}
