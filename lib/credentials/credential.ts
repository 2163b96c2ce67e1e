import type { Clock } from '../common/clock.ts';
import type { JsonObject } from '../common/json.ts';
import type { Jwk } from '../crypto/jwk.ts';
import type { ValidityPeriod } from '../crypto/jwt.ts';
import type { Resolver } from '../dids/resolver.ts';
import type { Http, HttpResponse } from '../http/guarded-fetch.ts';
import type { DataModel } from './data-model.ts';

/** The steps from a credential's `document` to one value. */
export type ClaimPath = readonly (string | number)[];

/** A credential of any format, decoded but not verified. */
export interface Credential extends ValidityPeriod {
  format: string;
  /** Set for a W3C credential. In any other, the claims about the person are members of the document itself. */
  dataModel?: DataModel | undefined;
  /** Its holder can leave claims out. */
  selective?: boolean | undefined;
  /** Its holder has left claims out already, and no more can be. */
  derived?: boolean | undefined;
  token: string;
  /** The header's `alg` as written, or the proof's suite. */
  algorithm: string;
  /** Where it has several proofs, of which a verifier needs to check only one. */
  otherAlgorithms?: string[] | undefined;
  /** Whom the signature speaks for: a DID, a URL, or the subject of the certificate that signs. */
  issuer: string;
  /** The issuer that the token names, where its certificate is not for that name. Nothing proves it. */
  claimedIssuer?: string | undefined;
  /** What the issuer calls itself. Nothing proves it. */
  issuerName?: string | undefined;
  /** The certificates under which it is signed, as JOSE's `x5c`. None for a DID, which speaks through its document. */
  x5c?: unknown;
  /** Its JOSE header, where it has one. */
  header?: JsonObject | undefined;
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

/** What ties the signing key to the issuer. Nothing does where a chain is not `trusted`. */
export type IssuerProof =
  { by: 'did' | 'metadata' } | { by: 'certificate'; trusted: boolean; certificateName: string; rootName: string };

/** The documents that a credential is read with, by their addresses. */
export type Attachments = Record<string, string>;

export interface FetchedContext {
  text: string;
  /** The one that answered, after any redirect. */
  origin: string;
}

export interface VerificationContext {
  /** Where the JSON-LD contexts that are not carried come from, as text. Without it they are refused. */
  contexts?: { given?: ReadonlyMap<string, string>; fetch?: ((url: string) => Promise<FetchedContext>) | undefined };
  resolver: Resolver;
  http: Http;
  now: Clock;
  /** PEM certificates at which an `x5c` chain may end. */
  trustedCertificates: readonly string[];
}

/**
 * Verifies a status list or a schema that comes as a W3C credential of any format. Its own status and schema are not
 * followed. `issuerProven` is false under a certificate that is not trusted, which anyone can make for any name.
 */
export type VerifyFetched = (
  response: HttpResponse,
  context: VerificationContext,
) => Promise<Credential & { issuerProven: boolean }>;

/** A credential's entry in one status list. */
export interface StatusReference {
  address: unknown;
  /** It rejects where the list cannot be fetched or trusted. */
  read(context: VerificationContext, verifyFetched: VerifyFetched): Promise<CredentialStatus>;
}
