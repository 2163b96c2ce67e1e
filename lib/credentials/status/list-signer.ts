import type { CredentialStatus, VerificationContext } from '../credential.ts';
import { invalid } from '../errors.ts';
import type { Certificate } from '../x509/certificate.ts';
import { checkChain, endsAt } from '../x509/chain.ts';

/** By their own word, which anyone can copy: the authority's certificate is not at hand to check it. */
function nameOneAuthority(one: Certificate, other: Certificate): boolean {
  const isBelowRoot = [one, other].every(({ subject, issuer }) => subject !== issuer);
  return isBelowRoot && one.issuer === other.issuer && one.authorityKeyId === other.authorityKeyId;
}

/**
 * An issuer with a certificate may leave its list to another key under the same authority. It throws for a list under
 * any other, and gives a doubt where the two chains name one authority but cannot prove it.
 */
export async function doubtAboutChain(
  issuerX5c: unknown,
  listX5c: unknown,
  context: VerificationContext,
): Promise<string | undefined> {
  const [{ root: own }, { root: other }] = await Promise.all([
    checkChain(issuerX5c, context),
    checkChain(listX5c, context),
  ]);
  if (own.hash === other.hash) return undefined;
  // Only one of the chains may bring the authority's certificate along.
  if ((await endsAt(listX5c, own, context.now)) || (await endsAt(issuerX5c, other, context.now))) return undefined;
  if (nameOneAuthority(own, other)) return 'its list is signed under a certificate whose authority is not known here';
  throw invalid('wrongList', 'its list is signed under another authority');
}

/** A list that is in doubt is believed when it withdraws a credential, and never when it clears one. */
export function believe(status: CredentialStatus, doubt: string | undefined): CredentialStatus {
  if (status === 'valid' && doubt !== undefined) throw invalid('wrongList', doubt);
  return status;
}
