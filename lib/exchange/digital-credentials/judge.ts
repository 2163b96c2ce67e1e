import { quote, type Web5Error } from '../../common/errors.ts';
import type { Credential, VerificationContext } from '../../credentials/credential.ts';
import { invalid } from '../../credentials/errors.ts';
import { isHolderBound } from '../../credentials/holder.ts';
import { parseX5c } from '../../credentials/x509/certificate.ts';
import { checkChain } from '../../credentials/x509/chain.ts';
import { expandedTypesOf } from '../../formats/json-ld/expanded-types.ts';
import { formatOf } from '../../formats/table.ts';
import type { CheckedCredential } from '../../formats/verify.ts';
import { claimSelector, indexedElements, unmetClaims } from '../dcql/claims.ts';
import { DCQL_FORMATS } from '../dcql/formats.ts';
import type { CredentialQuery } from '../dcql/query.ts';
import { meetsMeta, provesTypes } from '../dcql/types.ts';
import type { RequestedClaim } from '../matching.ts';

// Whether a verified credential is what a credential query asked for. To a wallet the query was only advice.

export function isOfAskedType(credential: Credential, query: CredentialQuery): boolean {
  return formatOf(credential) === DCQL_FORMATS.get(query.format) && meetsMeta(credential, query);
}

/** Only the certificates below the trusted one count: a holder can add any other to an mdoc's chain. */
async function hasAuthority({ x5c }: Credential, keyIds: string[], context: VerificationContext): Promise<boolean> {
  if (x5c === undefined) return false;
  const { root } = await checkChain(x5c, context);
  const chain = parseX5c(x5c);
  const checked = chain.slice(
    0,
    chain.findIndex(({ hash, issuer }) => hash === root.hash || issuer === root.subject) + 1,
  );
  return checked.some(({ authorityKeyId = '' }) => keyIds.includes(authorityKeyId));
}

/** Hidden elements leave no gap in the list that the verifier sees, so any element can be made the first. */
function hasShiftedIndex(credential: Credential, query: CredentialQuery, found: RequestedClaim[]): boolean {
  const indexed = indexedElements(query, found);
  if (indexed.length === 0) return false;
  const { mayHideBeside } = formatOf(credential).reveals(credential);
  return indexed.some((element) => mayHideBeside(element, 'before'));
}

/** For a credential that `isOfAskedType`. */
export async function findShortfall(
  credential: CheckedCredential,
  query: CredentialQuery,
  context: VerificationContext,
): Promise<Web5Error | undefined> {
  const what = `The credential for ${quote(query.id)}`;
  if (!(await provesTypes(credential, query, () => expandedTypesOf(credential, context)))) {
    return invalid('wrongType', `${what} has a type of the same name from another vocabulary`);
  }
  if (query.require_cryptographic_holder_binding && !isHolderBound(credential)) {
    return invalid('wrongHolder', `${what} is bound to no holder`);
  }
  const keyIds = query.trusted_authorities?.flatMap(({ values }) => values);
  if (keyIds && !(await hasAuthority(credential, keyIds, context))) {
    return invalid('untrustedIssuer', `${what} is under none of the trusted_authorities`);
  }
  const found = claimSelector(query)(credential);
  if (!found) {
    const [unmet] = unmetClaims(query, credential);
    const claim = quote(unmet?.steps.join('/'));
    return unmet?.present
      ? invalid('wrongValue', `${what} has another value for ${claim}`)
      : invalid('missingClaim', `${what} does not show ${claim}`);
  }
  if (!hasShiftedIndex(credential, query, found)) return undefined;
  return invalid('missingClaim', `${what} hides part of a list, so the place of an element is not proven`);
}
