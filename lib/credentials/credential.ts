import type { Clock } from '../common/clock.ts';
import type { JsonObject } from '../common/json.ts';
import type { Jwk } from '../crypto/jwk.ts';
import type { ValidityPeriod } from '../crypto/jwt.ts';
import type { Resolver } from '../dids/resolver.ts';
import type { Http } from '../http/guarded-fetch.ts';

/** Data model 1.1 as a JWT; data model 2.0 as a JWT; SD-JWT VC, under either of its media types. */
export type CredentialFormat = 'jwt_vc' | 'vc+jwt' | 'dc+sd-jwt';

/** The steps from a credential's `document` to one value. */
export type ClaimPath = readonly (string | number)[];

/** A credential of any format, decoded but not verified. */
export interface Credential extends ValidityPeriod {
  format: CredentialFormat;
  token: string;
  /** The header's `alg`, as written. */
  algorithm: string;
  /** Whom the signature speaks for: a DID, a URL, or the subject of the certificate that signs. */
  issuer: string;
  /** The issuer that the token names, where its certificate is not for that name. Nothing proves it. */
  claimedIssuer?: string | undefined;
  /** What the issuer calls itself. Nothing proves it. */
  issuerName?: string | undefined;
  /** Whom it is about, where it says. */
  subject?: string | undefined;
  /** From `cnf`: the key, or the DID URL of the key, that must sign when it is presented. */
  holderKey?: Jwk | string | undefined;
  /** `type`, or an SD-JWT's `vct`. */
  types: string[];
  /** The signed JSON; for an SD-JWT, with the token's disclosures put in. */
  payload: JsonObject;
  /**
   * The credential in its data model, which claim paths start from: `vc` completed from the JWT's claims,
   * or the payload itself in the other formats. It names `issuer` in place of a `claimedIssuer`.
   */
  document: JsonObject;
}

/** What its status lists say. `unknown` is a list that could not be fetched or trusted. */
export type CredentialStatus = 'valid' | 'suspended' | 'revoked' | 'unknown';

export interface VerificationContext {
  resolver: Resolver;
  http: Http;
  now: Clock;
  /** PEM certificates at which an `x5c` chain may end. */
  trustedCertificates: readonly string[];
}
