import type { Jwt } from '../crypto/jwt.ts';
import type { Credential, CredentialStatus, VerificationContext } from './credential.ts';
import type { IssuerProof } from './sd-jwt/issuer-signature.ts';

/**
 * What differs between formats. `jwt` is the part that the issuer signed: the token up to any `~`.
 * Each method throws a `Web5Error` where its check fails. The algorithm and the period are checked for all alike.
 */
export interface FormatModule {
  recognises(token: string, jwt: Jwt): boolean;
  /** Checks only what it needs to build the result: matching decodes thousands of tokens. */
  decode(token: string, jwt: Jwt): Credential;
  checkStructure(credential: Credential, jwt: Jwt): void;
  /** The reason `badSignature` means that the issuer's key was found. Any other failure is the key's. */
  checkSignature(credential: Credential, jwt: Jwt, context: VerificationContext): Promise<IssuerProof>;
  /** That no date was passed over in decoding. */
  checkDates(credential: Credential): void;
  /** That the parts of the token agree with each other. */
  checkClaims(credential: Credential, jwt: Jwt): void;
  /** What each list that the credential names says. One rejects where its list cannot be fetched or trusted. */
  readStatuses(credential: Credential, context: VerificationContext): Promise<CredentialStatus>[];
}
