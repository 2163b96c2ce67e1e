import { type ErrorCode, Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { knownReason } from '../../common/reasons.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import type { DidDocument } from '../document.ts';
import type { HostedFile } from './method-registrar.ts';
import type { SecretKey } from './requests.ts';

// The output fields of DID Registration.

export interface SigningRequest {
  /** In base64. */
  serializedPayload: string;
  alg: string;
  /** The key's URI, `urn:jwk:<thumbprint>`: keys such as ION's update key have no DID URL. */
  kid: string;
  publicKeyJwk: Jwk;
}

/** What a job asks of a client that holds the keys. */
export type Question =
  | {
      action: 'getVerificationMethod';
      verificationMethodTemplate: { type: string; purpose: string[]; publicKeyJwk: Jwk }[];
    }
  | { action: 'signPayload'; signingRequest: Record<string, SigningRequest> };

export type Outcome =
  | { state: 'finished' }
  | { state: 'failed'; reason: string; code: ErrorCode; description: string }
  | { state: 'wait'; reason: string; wait: string }
  | { state: 'action'; action: 'hostFiles' | 'storeSecrets'; description: string }
  | ({ state: 'action' } & Question);

/** `did` and `didDocument` are there once the operation is stored, whatever then became of publishing. */
export type DidState = Outcome & {
  did?: string;
  didDocument?: DidDocument;
  secret?: { verificationMethod: SecretKey[] };
};

export interface RegistrationResult {
  /** Null once the state is `finished` or `failed`. */
  jobId: string | null;
  didState: DidState;
  didRegistrationMetadata: { files?: HostedFile[] };
  didDocumentMetadata: JsonObject;
}

export function failure({ code, reason, message }: Web5Error): Outcome {
  return { state: 'failed', reason: reason ?? code, code, description: message };
}

export function errorOf({ code, reason, description }: Extract<Outcome, { state: 'failed' }>): Web5Error {
  return new Web5Error(code, description, { reason: knownReason(reason) });
}

/** For a job that has stored nothing. */
export function bareResult(didState: Outcome, jobId: string | null = null): RegistrationResult {
  return { jobId, didState, didRegistrationMetadata: {}, didDocumentMetadata: {} };
}
