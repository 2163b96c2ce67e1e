import type { Attachments, ClaimPath, Credential, CredentialStatus } from '../credentials/credential.ts';
import type { Mismatch } from './mismatch.ts';

// Presentation Exchange and DCQL both yield this model, so one consent view serves both.

export interface RequestedClaim {
  /** Into the credential's `document`. It covers all that is nested below. */
  path: ClaimPath;
  /** The person may leave it out, where the format can. */
  optional: boolean;
  /** The verifier's own words. */
  purpose?: string | undefined;
  /** The verifier says that it will keep the value. */
  retained?: boolean | undefined;
  /** It is asked for by its place in a list, or for what it lacks, and the answer cannot prove that. */
  unprovable?: boolean | undefined;
}

export interface Candidate {
  credential: Credential;
  requested: RequestedClaim[];
}

/** Why a credential with the right claims is not offered. */
export type WithheldReason =
  'cannotLimitDisclosure' | 'cannotProvePredicate' | 'formatNotAccepted' | 'notHolderBound' | 'tooManyAges';

/** One thing that the verifier asks for: an input descriptor, or a credential query. */
export interface Query {
  id: string;
  name?: string | undefined;
  purpose?: string | undefined;
  /** The credential types and claim names asked for, as far as the request spells them out. */
  wanted: { types: string[]; claims: string[] };
  /** More than one credential may answer it. */
  multiple: boolean;
  /** In the order in which the credentials were given. */
  candidates: Candidate[];
  withheld: { credential: Credential; reason: WithheldReason }[];
  /** For a credential of a wanted type that is neither a candidate nor withheld. */
  whyNot?(credential: Credential, status: CredentialStatus): Mismatch | undefined;
}

/** Met when between `min` and `max` of its members are. A string is the id of a query, met when it is answered. */
export interface Rule {
  name?: string | undefined;
  purpose?: string | undefined;
  min: number;
  max: number;
  members: (Rule | string)[];
}

export interface Matching {
  name?: string | undefined;
  purpose?: string | undefined;
  queries: Query[];
  rule: Rule;
  /** Where the rule takes any answers: lists of query ids, of each of which one is chosen at first. */
  wantedTogether?: string[][] | undefined;
  /** Sets of query ids whose answers must be about one subject. */
  sameSubject: string[][];
}

/** One credential, chosen for one query. */
export interface Answer {
  queryId: string;
  credential: Credential;
  /** What a `selective` credential reveals. Any other goes whole. */
  disclose: ClaimPath[];
  attachments?: Attachments | undefined;
}
