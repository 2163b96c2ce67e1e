import { Web5Error } from '../../common/errors.ts';
import { asList } from '../../common/json.ts';
import type { Credential } from '../../credentials/credential.ts';
import { parseX5c } from '../../credentials/x509/certificate.ts';
import { decodeJwt } from '../../crypto/jwt.ts';
import type { AuthorityQuery, DcqlQuery } from './query.ts';

// OpenID4VP 1.0, section 6.1.1. This only spares the person a refusal: the verifier judges the issuer itself. Nothing
// is fetched, since a list at the verifier's address could track the person (section 15.10).

function keyIdsOf(credential: Credential): unknown[] {
  const x5c = credential.x5c ?? credential.header?.x5c;
  return x5c === undefined ? [] : parseX5c(x5c).map(({ authorityKeyId }) => authorityKeyId);
}

/** The issuer, and those above it in the `trust_chain` header of OpenID Federation 1.0. */
function entitiesOf(credential: Credential): unknown[] {
  const statements = asList(credential.header?.trust_chain).filter((entry) => typeof entry === 'string');
  return [credential.issuer, ...statements.map((statement) => decodeJwt(statement).claims.iss)];
}

const READERS = new Map([
  ['aki', keyIdsOf],
  ['openid_federation', entitiesOf],
]);

const canTest = ({ type }: AuthorityQuery): boolean => READERS.has(type);

/** Whether some credentials are offered although the verifier may not accept their issuers. */
export function hasUntestedAuthorities({ credentials }: DcqlQuery): boolean {
  return credentials.some(({ trusted_authorities }) => trusted_authorities?.some(canTest) === false);
}

function authoritiesOf(credential: Credential, type: string): unknown[] {
  try {
    return READERS.get(type)?.(credential) ?? [];
  } catch (error) {
    // One credential's unreadable header must not hide the others.
    if (error instanceof Web5Error) return [];
    throw error;
  }
}

export type AuthorityTest = (credential: Credential) => boolean;

/** Makes a test for each query's `trusted_authorities`. Between them they read a credential's certificates once. */
export function authorityTests(): (authorities: AuthorityQuery[] | undefined) => AuthorityTest {
  const known = new Map([...READERS.keys()].map((type) => [type, new Map<Credential, unknown[]>()]));
  const read = (credential: Credential, type: string): unknown[] => {
    const found = known.get(type)?.get(credential) ?? authoritiesOf(credential, type);
    known.get(type)?.set(credential, found);
    return found;
  };
  return (authorities) => {
    if (!authorities?.some(canTest)) return () => true;
    const wanted = authorities.map(({ type, values }) => ({ type, values: new Set<unknown>(values) }));
    return (credential) => wanted.some(({ type, values }) => read(credential, type).some((each) => values.has(each)));
  };
}
