import * as v from 'valibot';
import { quote } from '../../common/errors.ts';
import { isJsonObject, type JsonObject } from '../../common/json.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { assertBinding } from '../../credentials/challenge.ts';
import type { Credential, CredentialStatus, VerificationContext } from '../../credentials/credential.ts';
import { invalid } from '../../credentials/errors.ts';
import type { VerifyPresentationOptions } from '../../formats/presentations.ts';
import { holderOf, type Presentation, verifyPresentation } from '../../formats/presentations.ts';
import { allowsStatus } from './constraints.ts';
import { type Definition, parseDefinition } from './definition.ts';
import { evaluateSubmission, type Finding, type Submitted } from './evaluate.ts';
import { acceptsProof } from './formats.ts';
import { locateIn, openResponse } from './response.ts';
import { claimsOf } from './subject-claims.ts';

/** Is asked only about credentials that have been verified. */
type TrustTest = (credential: Credential, descriptorId: string) => boolean | Promise<boolean>;

export interface VerifyResponseOptions extends VerifyPresentationOptions {
  /** The verifier's own copy, never one that came with the response. */
  presentationDefinition: object;
  /**
   * Anyone can issue a credential of any type, so there is no default: a list of issuers, a list for each descriptor
   * id, a function, or `'any'` for claims that people may make about themselves.
   */
  trustedIssuers: readonly string[] | Readonly<Record<string, readonly string[]>> | TrustTest | 'any';
}

export interface AnsweringCredential {
  issuer: string;
  /** The DID that presented it. Undefined for an SD-JWT that is bound to a bare key, and for a subject that nothing binds. */
  holder: string | undefined;
  types: string[];
  /** `credentialSubject`, or all that an SD-JWT discloses. */
  claims: JsonObject;
  status: CredentialStatus;
  credential: Credential;
}

export interface VerifiedResponse {
  /** By descriptor id. Where several credentials answer one descriptor, all are checked and this is the first. */
  credentials: Record<string, AnsweringCredential>;
  /** The definition's preferences that were not met. */
  warnings: Finding[];
}

const issuerList = v.array(nonEmptyString);

/** `issuers` has all that any descriptor trusts, where that is known beforehand. */
function trustOf(
  trusted: VerifyResponseOptions['trustedIssuers'],
  { descriptors }: Definition,
): { isTrusted: TrustTest; issuers?: string[] } {
  const what = 'options.trustedIssuers';
  if (trusted === 'any') return { isTrusted: () => true };
  if (typeof trusted === 'function') return { isTrusted: trusted };
  const listFor = (id: string): string[] =>
    isJsonObject(trusted) ? validate(issuerList, trusted[id], `${what}.${id}`) : validate(issuerList, trusted, what);
  const lists = new Map(descriptors.map(({ id }) => [id, listFor(id)]));
  return {
    isTrusted: ({ issuer }, descriptorId) => lists.get(descriptorId)?.includes(issuer) ?? false,
    issuers: [...lists.values()].flat(),
  };
}

function checkProofAlgorithm(
  { formats }: Definition,
  { descriptor }: Submitted,
  { format, algorithm }: Presentation,
): void {
  if (acceptsProof({ ...formats, ...descriptor.formats }, format, algorithm)) return;
  throw invalid('formatNotAccepted', `The definition does not list the holder's algorithm, ${quote(algorithm)}`);
}

/**
 * Verifies all that `vc.request` returned: each signature, the audience, the challenge, the dates, that the holder is
 * the subject, the status, the definition and the issuers. It rejects with a `Web5Error` whose `reason` says which
 * failed. Making sure that a challenge is used only once is the caller's part.
 */
export async function verifyPresentationResponse(
  response: unknown,
  options: VerifyResponseOptions,
  context: VerificationContext,
): Promise<VerifiedResponse> {
  validate(jsonObject, options, 'options');
  assertBinding(options.audience, options.challenge);
  const definition = parseDefinition(options.presentationDefinition);
  const { isTrusted, issuers } = trustOf(options.trustedIssuers, definition);
  const { entries, submission } = openResponse(response);
  const statuses = new Map<string, CredentialStatus>();
  for (const { presentation } of entries) {
    const { credentials } = await verifyPresentation(
      presentation,
      { ...options, issuers, allowUnbound: false },
      context,
    );
    for (const { token, status } of credentials) statuses.set(token, status);
  }

  const { findings, submitted } = evaluateSubmission(definition, submission, (hops) => locateIn(entries, hops));
  const failure = findings.find(({ level }) => level === 'error');
  if (failure && failure.reason !== 'matched') throw invalid(failure.reason, failure.message);

  const verified = new Map<string, AnsweringCredential>();
  for (const answer of submitted) {
    const { descriptor, credential } = answer;
    const { issuer, types } = credential;
    const entry = entries.find(({ credentials }) => credentials.includes(credential));
    if (entry) checkProofAlgorithm(definition, answer, entry.presentation);
    if ((await isTrusted(credential, descriptor.id)) !== true) {
      throw invalid('untrustedIssuer', `${quote(issuer)} is not a trusted issuer for ${quote(descriptor.id)}`);
    }
    const status = statuses.get(credential.token) ?? 'unknown';
    if (!allowsStatus(descriptor, status)) {
      throw invalid('statusNotAccepted', `The descriptor ${quote(descriptor.id)} does not take the status ${status}`);
    }
    if (verified.has(descriptor.id)) continue;
    verified.set(descriptor.id, {
      issuer,
      holder: entry && holderOf(entry.presentation, credential),
      types,
      claims: claimsOf(credential),
      status,
      credential,
    });
  }
  return { credentials: Object.fromEntries(verified), warnings: findings.filter(({ level }) => level === 'warn') };
}
