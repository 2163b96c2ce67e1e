import type { Credential } from '../../credentials/credential.ts';
import { isHolderBound } from '../../credentials/holder.ts';
import { findAlgorithm, toAlgorithm } from '../../crypto/signatures.ts';
import { formatOf } from '../../formats/table.ts';
import { matchDcql } from '../dcql/match.ts';
import { dcqlTypeTests } from '../dcql/types.ts';
import type { Matching, Query } from '../matching.ts';
import type { TypeTests } from '../outline.ts';
import { type Definition, parseDefinition } from '../presentation-exchange/definition.ts';
import { type MatchOptions, matchDefinition } from '../presentation-exchange/match.ts';
import { definitionTypeTests } from '../presentation-exchange/type-tests.ts';
import type { VpRequest } from './request.ts';

export function isAccepted(algorithm: string | undefined, accepted: string[] | undefined): boolean {
  return accepted?.some((name) => (toAlgorithm(name) ?? name) === (toAlgorithm(algorithm) ?? algorithm)) ?? true;
}

/** Under DCQL the verifier may do without a signed envelope. HAIP wants a credential's own key binding all the same. */
export function needsHolderProof({ query }: VpRequest, queryId: string, credential: Credential): boolean {
  if (!formatOf(credential).envelope) return isHolderBound(credential);
  const asked = 'dcql' in query ? query.dcql.credentials.find(({ id }) => id === queryId) : undefined;
  return asked?.require_cryptographic_holder_binding ?? true;
}

function withholdUnverifiable(query: Query, request: VpRequest): Query {
  const result: Query = { ...query, candidates: [], withheld: [...query.withheld] };
  for (const candidate of query.candidates) {
    const { format, algorithm, otherAlgorithms = [], holderKey } = candidate.credential;
    const { issuer, holder } = request.algorithms[format] ?? {};
    const isSigned = needsHolderProof(request, query.id, candidate.credential);
    // The key of a DID is not known until it signs.
    const hasSuites = formatOf(candidate.credential).wire.algorithms.listedIn !== undefined;
    const holderFits =
      !isSigned || hasSuites || typeof holderKey !== 'object' || isAccepted(findAlgorithm(holderKey), holder);
    if ([algorithm, ...otherAlgorithms].some((one) => isAccepted(one, issuer)) && holderFits)
      result.candidates.push(candidate);
    else result.withheld.push({ credential: candidate.credential, reason: 'formatNotAccepted' });
  }
  return result;
}

/** A wallet matches one request against many slices of its credentials, and compiling is the costly part. */
const compiled = new WeakMap<object, Definition>();

function definitionOf(json: object): Definition {
  const definition = compiled.get(json) ?? parseDefinition(json);
  compiled.set(json, definition);
  return definition;
}

export function typeTestsOf({ query }: VpRequest): TypeTests {
  return 'dcql' in query ? dcqlTypeTests(query.dcql) : definitionTypeTests(definitionOf(query.definition));
}

/** Which credentials can answer a request. Those whose signatures the verifier says it cannot check are withheld. */
export function matchRequest(request: VpRequest, credentials: readonly Credential[], options?: MatchOptions): Matching {
  const { query } = request;
  const matching =
    'dcql' in query
      ? matchDcql(query.dcql, credentials)
      : matchDefinition(definitionOf(query.definition), credentials, { ...options, hasTranscript: true });
  return { ...matching, queries: matching.queries.map((each) => withholdUnverifiable(each, request)) };
}
