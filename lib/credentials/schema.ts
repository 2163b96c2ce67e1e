import { FetchedDocumentError, quote, Web5Error } from '../common/errors.ts';
import { asList, isJsonObject, type JsonObject, parseJson } from '../common/json.ts';
import { type CompiledSchema, compileSchema } from '../common/json-schema.ts';
import { freshnessMs, responseText } from '../http/guarded-fetch.ts';
import { NotChecked } from './checks.ts';
import type { VerificationContext, VerifyFetched } from './credential.ts';
import { invalid } from './errors.ts';
import { FetchCache, type Fetched } from './fetch-cache.ts';

const SCHEMA_TYPES: unknown[] = ['JsonSchema', 'JsonSchema2023', 'JsonSchemaValidator2018', 'JsonSchemaCredential'];
const MAX_SCHEMAS = 4;
const MAX_SCHEMA_BYTES = 256 * 1024;

const NO_SCHEMA = new NotChecked('noSchema', 'The credential names no schema');

interface LoadedSchema {
  compiled: CompiledSchema;
  /** It lists properties, and `credentialSubject` is not among them. */
  omitsSubject: boolean;
}

const schemas = new FetchCache<LoadedSchema>();

async function fetchSchema(
  url: string,
  isCredential: boolean,
  context: VerificationContext,
  verifyFetched: VerifyFetched,
): Promise<Fetched<LoadedSchema>> {
  const response = await context.http(url, { maxBytes: MAX_SCHEMA_BYTES });
  if (!response.ok) throw new Web5Error('unavailable', `Its server answered ${response.status}`);
  const subject = isCredential ? (await verifyFetched(response, context)).document.credentialSubject : undefined;
  const schema = isJsonObject(subject) ? subject.jsonSchema : parseJson(responseText(response), 'It');
  const omitsSubject =
    isJsonObject(schema) && isJsonObject(schema.properties) && !('credentialSubject' in schema.properties);
  const value = { compiled: compileSchema(schema, 'schema'), omitsSubject };
  return { value, bytes: response.body.length, freshnessMs: freshnessMs(response.headers) };
}

async function findViolation(
  document: JsonObject,
  url: string,
  types: unknown[],
  context: VerificationContext,
  verifyFetched: VerifyFetched,
): Promise<string | undefined> {
  const isCredential = types.includes('JsonSchemaCredential');
  try {
    const { compiled, omitsSubject } = await schemas.get(context, `${isCredential} ${url}`, () =>
      fetchSchema(url, isCredential, context, verifyFetched),
    );
    // The 2018 type never said what it applies to, and its schemas often describe the subject alone.
    const values =
      omitsSubject && types.includes('JsonSchemaValidator2018') ? asList(document.credentialSubject) : [document];
    return values.map((value) => compiled.findViolation(value)).find((violation) => violation !== undefined);
  } catch (cause) {
    if (!(cause instanceof Web5Error)) throw cause;
    throw new FetchedDocumentError(`The credential's schema ${quote(url)} cannot be used`, cause, 'schemaUnusable');
  }
}

/** Checks a credential's JSON against each JSON Schema that it names. Schemas of other kinds are noted, not checked. */
export async function checkSchemas(
  document: JsonObject,
  context: VerificationContext,
  verifyFetched: VerifyFetched,
): Promise<NotChecked | undefined> {
  const entries = asList(document.credentialSchema).filter(isJsonObject);
  if (entries.length === 0) return NO_SCHEMA;
  if (entries.length > MAX_SCHEMAS)
    throw new Web5Error('tooLarge', `The credential names more than ${MAX_SCHEMAS} schemas`);
  let note: NotChecked | undefined;
  for (const { id, type } of entries) {
    const types = asList(type);
    if (typeof id !== 'string' || !/^https?:/i.test(id) || !types.some((one) => SCHEMA_TYPES.includes(one))) {
      note = new NotChecked('unsupportedSchema', `The schema ${quote(id)} is not a JSON Schema on the web`);
      continue;
    }
    const violation = await findViolation(document, id, types, context, verifyFetched);
    if (violation)
      throw new FetchedDocumentError('The credential does not fit its schema', invalid('schemaViolation', violation));
  }
  return note;
}
