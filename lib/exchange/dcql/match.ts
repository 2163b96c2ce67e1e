import type { Credential } from '../../credentials/credential.ts';
import { isHolderBound } from '../../credentials/holder.ts';
import type { Format } from '../../formats/format.ts';
import { formatOf } from '../../formats/table.ts';
import type { Matching, Query, WithheldReason } from '../matching.ts';
import { claimNameIn, type Mismatch, mismatchOf } from '../mismatch.ts';
import { allOf, formatWithholds } from '../rules.ts';
import { type AuthorityTest, authorityTests } from './authorities.ts';
import { claimSelector, unmetClaims, withEarlierElements, withUnprovable } from './claims.ts';
import { DCQL_FORMATS } from './formats.ts';
import type { CredentialQuery, DcqlQuery } from './query.ts';
import { canBeMetBy, ruleOfSets } from './sets.ts';
import { meetsMeta, wantedTypes } from './types.ts';

/** W3C credentials of two formats have the same paths, so that one can be named as a near miss for the other. */
function isAkin(credential: Pick<Credential, 'format'>, asked: Format): boolean {
  const own = formatOf(credential);
  return own === asked || Boolean(own.envelope && asked.envelope);
}

function reasonToWithhold(credential: Credential, query: CredentialQuery): WithheldReason | undefined {
  if (credential.format !== DCQL_FORMATS.get(query.format)?.name) return 'formatNotAccepted';
  return query.require_cryptographic_holder_binding && !isHolderBound(credential) ? 'notHolderBound' : undefined;
}

function whyNot(credential: Credential, query: CredentialQuery, isTrusted: AuthorityTest): Mismatch | undefined {
  if (reasonToWithhold(credential, query) === 'formatNotAccepted') return { reason: 'formatNotAccepted' };
  if (!meetsMeta(credential, query)) return { reason: 'otherEdition' };
  return isTrusted(credential) ? mismatchOf(unmetClaims(query, credential)) : { reason: 'otherIssuer' };
}

function matchQuery(query: CredentialQuery, credentials: readonly Credential[], isTrusted: AuthorityTest): Query {
  const claims = (query.claims ?? []).flatMap(({ path }) => claimNameIn(path));
  const result: Query = {
    id: query.id,
    wanted: { types: wantedTypes(query), claims: [...new Set(claims)] },
    multiple: query.multiple,
    candidates: [],
    withheld: [],
    whyNot: (credential) => whyNot(credential, query, isTrusted),
  };
  const format = DCQL_FORMATS.get(query.format);
  if (!format) return result;
  const selectClaims = claimSelector(query);
  for (const credential of credentials) {
    if (!isAkin(credential, format) || !meetsMeta(credential, query)) continue;
    const found = selectClaims(credential);
    if (!found || !isTrusted(credential)) continue;
    const requested = withEarlierElements(credential, query, withUnprovable(credential, query, found));
    const reason = reasonToWithhold(credential, query) ?? formatWithholds({ credential, requested });
    if (reason) result.withheld.push({ credential, reason });
    else result.candidates.push({ credential, requested });
  }
  return result;
}

/** Each credential is looked at once for each query. */
export function matchDcql(query: DcqlQuery, credentials: readonly Credential[]): Matching {
  const asked = query.credential_sets && new Set(query.credential_sets.flatMap(({ options }) => options.flat()));
  const testFor = authorityTests();
  const queries = query.credentials
    .filter(({ id }) => asked?.has(id) ?? true)
    .map((each) => matchQuery(each, credentials, testFor(each.trusted_authorities)));
  const rule = query.credential_sets ? ruleOfSets(query.credential_sets) : allOf(queries.map(({ id }) => id));
  return { queries, rule, sameSubject: [] };
}

/** False where the query cannot be met without a format that this wallet lacks, whatever the person holds. */
export function hasFormatsFor(query: DcqlQuery): boolean {
  const answerable = new Set(query.credentials.filter(({ format }) => DCQL_FORMATS.has(format)).map(({ id }) => id));
  return canBeMetBy(query, (id) => answerable.has(id));
}
