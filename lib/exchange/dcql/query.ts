import * as v from 'valibot';
import { malformed, quote, Web5Error } from '../../common/errors.ts';
import { assertJsonDepth, isJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { DCQL_FORMATS } from './formats.ts';
import { withoutUnsetWithin } from './unset.ts';

const MAX_CLAIMS = 1000;
const MAX_ALTERNATIVES = 100;
const MAX_VALUES = 1000;

function listOf<Item extends v.GenericSchema>(
  item: Item,
  max: number,
): v.GenericSchema<unknown, v.InferOutput<Item>[]> {
  return v.pipe(
    v.array(v.unknown(), 'must be a list'),
    v.nonEmpty('must not be empty'),
    v.maxLength(max, `must have at most ${max} entries`),
    v.array(item),
  );
}

/** Section 6 allows fewer characters, but an id is only ever compared, and sent back as JSON. */
const id = nonEmptyString;

const index = v.pipe(v.number(), v.integer(), v.minValue(0));

const claimQuery = v.object({
  id: v.optional(id),
  path: listOf(v.union([v.string(), index, v.null()]), LIMITS.jsonDepth),
  values: v.optional(listOf(v.union([v.string(), v.number(), v.boolean()]), MAX_VALUES)),
  intent_to_retain: v.optional(v.boolean()),
});

/** Until draft 23 an mdoc's element was named by two members. */
function withPath(claim: unknown): unknown {
  const isOlder = isJsonObject(claim) && claim.path === undefined && claim.claim_name !== undefined;
  return isOlder ? { ...claim, path: [claim.namespace, claim.claim_name] } : claim;
}

const meta = v.object({
  doctype_value: v.optional(v.string()),
  vct_values: v.optional(listOf(v.string(), MAX_ALTERNATIVES)),
  type_values: v.optional(listOf(listOf(v.string(), MAX_ALTERNATIVES), MAX_ALTERNATIVES)),
});

const authorityQuery = v.object({ type: v.string(), values: listOf(v.string(), MAX_VALUES) });

const credentialQuery = v.object({
  id,
  format: v.string(),
  multiple: v.optional(v.boolean(), false),
  require_cryptographic_holder_binding: v.optional(v.boolean(), true),
  meta: v.optional(v.pipe(jsonObject, meta)),
  trusted_authorities: v.optional(listOf(authorityQuery, MAX_ALTERNATIVES)),
  claims: v.optional(listOf(v.pipe(v.unknown(), v.transform(withPath), claimQuery), MAX_CLAIMS)),
  claim_sets: v.optional(listOf(listOf(id, MAX_CLAIMS), MAX_ALTERNATIVES)),
});

/** A format that this wallet lacks has rules of its own, and must not spoil the other options. */
function withoutForeignParts(query: unknown): unknown {
  const isForeign = isJsonObject(query) && typeof query.format === 'string' && !DCQL_FORMATS.has(query.format);
  return isForeign && !v.is(credentialQuery, query) ? { id: query.id, format: query.format } : query;
}

const credentialSet = v.object({
  options: listOf(listOf(id, LIMITS.inputDescriptors), MAX_ALTERNATIVES),
  required: v.optional(v.boolean(), true),
  purpose: v.optional(v.unknown()),
});

const dcqlQuery = v.object({
  credentials: listOf(v.pipe(v.unknown(), v.transform(withoutForeignParts), credentialQuery), LIMITS.inputDescriptors),
  credential_sets: v.optional(listOf(credentialSet, MAX_ALTERNATIVES)),
});

export type ClaimQuery = v.InferOutput<typeof claimQuery>;
export type AuthorityQuery = v.InferOutput<typeof authorityQuery>;
export type CredentialQuery = v.InferOutput<typeof credentialQuery>;
export type DcqlQuery = v.InferOutput<typeof dcqlQuery>;

/** Each of `ids` is used once, and each of `references` is one of them. */
function checkIds(ids: string[], references: string[], what: string): void {
  const known = new Set<string>();
  for (const id of ids) {
    if (known.has(id)) throw malformed(`${what} has the id ${quote(id)} twice`);
    known.add(id);
  }
  const unknown = references.find((reference) => !known.has(reference));
  if (unknown !== undefined) throw malformed(`${what} lacks the id ${quote(unknown)}, which a set refers to`);
}

function checkClaims({ claims = [], claim_sets }: CredentialQuery, place: number): void {
  const what = `dcql_query.credentials[${place}].claims`;
  const ids = claims.flatMap((claim) => claim.id ?? []);
  checkIds(ids, claim_sets?.flat() ?? [], what);
}

/** Reads a query of OpenID4VP 1.0, section 6. The result is plain JSON, and unknown members are dropped. */
export function parseDcql(input: unknown): DcqlQuery {
  assertJsonDepth(input, 'dcql_query');
  const query = validate(dcqlQuery, withoutUnsetWithin(input), 'dcql_query');
  const { credentials, credential_sets = [] } = query;
  checkIds(
    credentials.map((credential) => credential.id),
    credential_sets.flatMap(({ options }) => options.flat()),
    'dcql_query.credentials',
  );
  credentials.forEach(checkClaims);
  const claims = credentials.flatMap<unknown>((credential) => credential.claim_sets?.flat() ?? credential.claims ?? []);
  if (claims.length > MAX_CLAIMS) throw new Web5Error('tooLarge', `dcql_query asks for more than ${MAX_CLAIMS} claims`);
  return query;
}
