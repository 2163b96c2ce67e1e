import { type HttpResponse, responseText } from '../http/guarded-fetch.ts';
import { assertChecks, authenticityChecks } from './checks.ts';
import type { Credential, VerificationContext } from './credential.ts';
import { jwtCredential } from './jwt-credential.ts';
import { decodeTokenOfKind } from './token-kind.ts';

/** Some servers send the token as a JSON string. */
export function servedToken(response: HttpResponse): string {
  return responseText(response)
    .trim()
    .replace(/^"(.*)"$/, '$1');
}

/**
 * Verifies a status list or a schema that comes as a credential. Its own status and schema are not followed.
 * `issuerProven` is false under a certificate that is not trusted, which anyone can make for any name.
 */
export async function verifyFetchedCredential(
  response: HttpResponse,
  context: VerificationContext,
): Promise<Credential & { issuerProven: boolean }> {
  const token = servedToken(response);
  const jwt = decodeTokenOfKind(token, 'credential', response.body.length);
  const credential = jwtCredential.decode(token, jwt);
  let issuerProven = false;
  await assertChecks(
    authenticityChecks(jwtCredential, credential, jwt, context, (proof) => {
      issuerProven = proof.by !== 'certificate' || proof.trusted;
    }),
  );
  return { ...credential, issuerProven };
}
