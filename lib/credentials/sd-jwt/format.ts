import type { Jwt } from '../../crypto/jwt.ts';
import type { Credential, CredentialStatus, VerificationContext } from '../credential.ts';
import type { FormatModule } from '../format.ts';
import { decodeSdJwtVc } from './decode.ts';
import { type IssuerProof, verifyIssuerSignature } from './issuer-signature.ts';
import { isSdJwt } from './serialization.ts';
import { readTokenStatus } from './status.ts';

/** An SD-JWT cannot be decoded without checking its structure, and it states nothing twice. */
const checkedByDecoding = (): void => undefined;

export const sdJwtFormat = {
  recognises: isSdJwt,
  decode: decodeSdJwtVc,
  checkStructure: checkedByDecoding,
  checkSignature: ({ issuer }: Credential, jwt: Jwt, context: VerificationContext): Promise<IssuerProof> =>
    verifyIssuerSignature(jwt, issuer, context),
  checkDates: checkedByDecoding,
  checkClaims: checkedByDecoding,
  readStatuses: (credential: Credential, context: VerificationContext): Promise<CredentialStatus>[] =>
    (credential.payload.status ?? undefined) === undefined ? [] : [readTokenStatus(credential, context)],
} satisfies FormatModule;
