import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import { asList, type JsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { jsonObject, validate } from '../../common/validate.ts';

// The verifiable presentation request, in today's form and in those of its drafts that are deployed.

export interface ExampleQuery {
  id: string;
  example: JsonObject;
  reason?: string | undefined;
  optional: boolean;
  /** Any, unless given. The suites are those of the credential's own proof. */
  issuers?: string[] | undefined;
  suites?: string[] | undefined;
}

export interface PresentationRequest {
  challenge?: string | undefined;
  domain?: string | undefined;
  /** The DID methods and the suites with which the holder may sign. Any, unless given. */
  methods?: string[] | undefined;
  suites?: string[] | undefined;
  /** Each is enough, and wants all its queries answered. With none, the holder only authenticates. */
  groups: ExampleQuery[][];
  /** Where the answer goes, if not to the exchange itself. */
  endpoint?: string | undefined;
}

const AUTHENTICATION = ['DIDAuthentication', 'DIDAuth'];
const BY_EXAMPLE = 'QueryByExample';
const POSTED_SERVICE = /^(Unmediated(Http)?PresentationService2021|VerifiableCredentialApiExchangeService)$/;
const MAX_EXAMPLE_CHARACTERS = 8 * 1024;

const text = v.pipe(
  v.nullish(v.string()),
  v.transform((value) => value || undefined),
);
const listOf = <Item extends v.GenericSchema>(item: Item) =>
  v.pipe(v.optional(v.unknown(), []), v.transform(asList), v.array(item));

/** Each entry is a name, or an object with the name in one of `members`. An entry of another form may allow anything. */
const namesIn = (...members: string[]) =>
  v.pipe(
    listOf(v.union([v.string(), jsonObject])),
    v.transform((entries): string[] | undefined => {
      const names = entries.map((one) => (typeof one === 'string' ? one : members.map((it) => one[it]).find(Boolean)));
      return names.length > 0 && names.every((name) => typeof name === 'string') ? names : undefined;
    }),
  );

const credentialQuerySchema = v.object({
  reason: text,
  required: v.nullish(v.boolean()),
  example: v.nullish(jsonObject, {}),
  acceptedIssuers: namesIn('id', 'issuer'),
  trustedIssuer: namesIn('issuer', 'id'),
  acceptedCryptosuites: namesIn('cryptosuite'),
});

const querySchema = v.object({
  type: v.string(),
  group: text,
  required: v.nullish(v.boolean()),
  acceptedMethods: namesIn('method'),
  acceptedCryptosuites: namesIn('cryptosuite'),
  credentialQuery: listOf(credentialQuerySchema),
});

const requestSchema = v.object({
  query: v.pipe(listOf(querySchema), v.nonEmpty('must not be empty')),
  challenge: text,
  domain: text,
  acceptedCryptosuites: namesIn('cryptosuite'),
  interact: v.nullish(v.object({ service: listOf(v.object({ type: text, serviceEndpoint: text })) })),
});

type Query = v.InferOutput<typeof querySchema>;

function examplesOf({ type, required, credentialQuery }: Query, index: number): ExampleQuery[] {
  if (type !== BY_EXAMPLE) return [];
  return credentialQuery.map((each, inner) => ({
    id: `${index}.${inner}`,
    example: each.example,
    reason: each.reason,
    optional: required === false || each.required === false,
    issuers: each.acceptedIssuers ?? each.trustedIssuer,
    suites: each.acceptedCryptosuites,
  }));
}

const isUnknown = ({ type, required, credentialQuery }: Query): boolean =>
  required !== false && !AUTHENTICATION.includes(type) && (type !== BY_EXAMPLE || credentialQuery.length === 0);

/** Queries of one `group` are all needed, and any others are alternatives. */
function groupsOf(queries: Query[]): ExampleQuery[][] {
  const groups = new Map<string | number, ExampleQuery[]>();
  for (const [index, query] of queries.entries()) {
    const name = query.group ?? index;
    groups.set(name, [...(groups.get(name) ?? []), ...examplesOf(query, index)]);
  }
  for (const { group } of queries.filter(isUnknown)) groups.delete(group ?? '');
  return [...groups.values()].filter((group) => group.length > 0);
}

function assertModest(examples: unknown[]): void {
  if (examples.length <= LIMITS.inputDescriptors && examples.every(isShort)) return;
  throw new Web5Error('tooLarge', 'The request has too many queries, or an example that is too long');
}

const isShort = (example: unknown): boolean => JSON.stringify(example).length <= MAX_EXAMPLE_CHARACTERS;

export function parsePresentationRequest(input: unknown): PresentationRequest {
  const { query, challenge, domain, interact, acceptedCryptosuites } = validate(requestSchema, input, 'request');
  assertModest(
    query.flatMap(({ credentialQuery }): unknown[] => (credentialQuery.length > 0 ? credentialQuery : [{}])),
  );
  const groups = groupsOf(query);
  const authentications = query.filter(({ type }) => AUTHENTICATION.includes(type));
  const authentication = authentications.find(({ required }) => required !== false) ?? authentications[0];
  const unknown = query.find(isUnknown);
  if (groups.length === 0 && (unknown || !authentication)) {
    throw new Web5Error('unsupported', `A query of the type ${quote((unknown ?? query[0])?.type)} cannot be answered`);
  }
  return {
    challenge,
    domain,
    methods: authentication?.acceptedMethods?.map((method) => method.replace(/^did:/, '')),
    suites: authentication?.acceptedCryptosuites ?? acceptedCryptosuites,
    groups,
    endpoint: interact?.service.find(({ type }) => POSTED_SERVICE.test(type ?? ''))?.serviceEndpoint,
  };
}
