import * as v from 'valibot';
import { quote, type Web5Error } from '../../common/errors.ts';
import { isJsonObject, type JsonObject } from '../../common/json.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import type { Credential, VerificationContext } from '../../credentials/credential.ts';
import { invalid, rethrowBlamingToken } from '../../credentials/errors.ts';
import { openPresentation, verifyPresentation } from '../../formats/presentations.ts';
import { decodeCredential, formatOf } from '../../formats/table.ts';
import { type CheckedCredential, type VerifyCredentialOptions, verifyCredential } from '../../formats/verify.ts';
import type { CredentialQuery } from '../dcql/query.ts';
import { canBeMetBy, setsOf } from '../dcql/sets.ts';
import { ISO_MDOC } from '../iso-18013-7/session.ts';
import { claimsOf } from '../presentation-exchange/subject-claims.ts';
import { findShortfall, isOfAskedType } from './judge.ts';
import { parseOwnQuery } from './query.ts';
import { type DigitalProtocol, readState } from './request.ts';
import { type OpenedResponse, openResponse, type Submission } from './response.ts';

/** `certified` is any issuer whose certificate chain ends at a trusted certificate, and no DID or bare URL. */
export type IssuerChoice = readonly string[] | 'certified' | 'any';

export interface DigitalResponseOptions extends Pick<VerifyCredentialOptions, 'allowStatus'> {
  response: unknown;
  state: unknown;
  /** A function is asked only about credentials that have been verified. */
  trustedIssuers:
    | IssuerChoice
    | Readonly<Record<string, IssuerChoice>>
    | ((credential: Credential) => boolean | Promise<boolean>);
}

export interface AnsweringCredential {
  credential: CheckedCredential;
  claims: JsonObject;
}

const choiceSchema = v.union(
  [v.array(nonEmptyString), v.picklist(['certified', 'any'])],
  'must be a list of issuers, "certified" or "any"',
);

type IssuerTest = (credential: Credential, query: CredentialQuery) => boolean;

/** It holds before verifying too: a credential with `x5c` passes only under a trusted certificate. */
function issuerTestOf(trusted: DigitalResponseOptions['trustedIssuers'], queries: CredentialQuery[]): IssuerTest {
  if (typeof trusted === 'function') return () => true;
  const what = 'options.trustedIssuers';
  const choiceFor = (id: string): IssuerChoice =>
    isJsonObject(trusted)
      ? validate(choiceSchema, trusted[id], `${what}.${id}`)
      : validate(choiceSchema, trusted, what);
  const choices = new Map(queries.map(({ id }) => [id, choiceFor(id)]));
  return ({ issuer, x5c }, { id }) => {
    const choice = choices.get(id) ?? [];
    return typeof choice === 'string' ? choice === 'any' || x5c !== undefined : choice.includes(issuer);
  };
}

const untrusted = ({ issuer }: Credential): Web5Error =>
  invalid('untrustedIssuer', `${quote(issuer)} is not a trusted issuer`);

/** The queries that a credential may answer, by its type and its issuer. */
function queriesFor(credential: Credential, { queries }: Submission, isTrusted: IssuerTest): CredentialQuery[] {
  const typed = queries.filter((query) => isOfAskedType(credential, query));
  if (typed.length === 0)
    throw invalid('wrongType', `A credential of type ${quote(credential.types)} was not asked for`);
  const trusting = typed.filter((query) => isTrusted(credential, query));
  if (trusting.length === 0) throw untrusted(credential);
  return trusting;
}

async function verifySubmission(
  submission: Submission,
  options: OpenedResponse['session'] & VerifyCredentialOptions,
  isTrusted: IssuerTest,
  context: VerificationContext,
): Promise<CheckedCredential[]> {
  const { token, format, queries } = submission;
  const allowUnbound = queries.every((query) => !query.require_cryptographic_holder_binding);
  const isBare = allowUnbound && format.kindOf(token) === 'credential';
  const presentation = isBare ? undefined : openPresentation(token, format);
  // First, so that a stranger's credential makes the verifier fetch nothing.
  for (const one of presentation?.credentials ?? [token]) queriesFor(decodeCredential(one), submission, isTrusted);
  if (!presentation) return [await verifyCredential(token, context, options)];
  const expected = { ...options, allowUnbound, allowUnboundSubject: allowUnbound };
  return (await verifyPresentation(presentation, expected, context)).credentials;
}

/** A claim that another settles is given too: `age_over_25: true` comes with the `age_over_21` that was asked for. */
function claimsFor(credential: Credential, { claims: asked = [] }: CredentialQuery): JsonObject {
  const claims = structuredClone(claimsOf(credential));
  const parentOf = (path: readonly unknown[]): unknown =>
    path.slice(0, -1).reduce((parent, step) => Reflect.get(Object(parent), String(step)), claims);
  for (const { path } of asked) {
    const standIn = path.every((step) => step !== null) ? formatOf(credential).standIn?.(credential, path) : undefined;
    const [to, from] = [parentOf(path), standIn && parentOf(standIn)];
    if (isJsonObject(to) && isJsonObject(from)) to[String(path.at(-1))] ??= from[String(standIn?.at(-1))];
  }
  return claims;
}

/** Making sure that a state is used only once is the caller's part. */
export async function verifyDigitalResponse(
  { response, state: stateJson, trustedIssuers, allowStatus }: DigitalResponseOptions,
  context: VerificationContext,
): Promise<{ protocol: DigitalProtocol; answers: Map<string, AnsweringCredential[]> }> {
  const state = readState(stateJson);
  const dcql = parseOwnQuery(state.dcqlQuery);
  const asked = new Set(setsOf(dcql).flatMap(({ options }) => options.flat()));
  const queries = dcql.credentials.filter(({ id }) => asked.has(id));
  const isTrusted = issuerTestOf(trustedIssuers, queries);
  if (context.now() > state.expiresAt) throw invalid('requestExpired', 'The request is too old to be answered');
  const { protocol, submissions, session } = await openResponse(response, state, queries);

  const answers = new Map<string, AnsweringCredential[]>();
  const shortfalls: Web5Error[] = [];
  for (const submission of submissions) {
    const verifying = verifySubmission(submission, { ...session, allowStatus }, isTrusted, context);
    for (const credential of await verifying.catch(rethrowBlamingToken)) {
      if (typeof trustedIssuers === 'function' && (await trustedIssuers(credential)) !== true)
        throw untrusted(credential);
      for (const query of queriesFor(credential, submission, isTrusted)) {
        const earlier = answers.get(query.id) ?? [];
        const isOneTooMany = earlier.length > 0 && !query.multiple;
        const shortfall = isOneTooMany
          ? invalid('tooMany', `More than one credential answers ${quote(query.id)}`)
          : await findShortfall(credential, query, context);
        if (shortfall) shortfalls.push(shortfall);
        else answers.set(query.id, [...earlier, { credential, claims: claimsFor(credential, query) }]);
      }
    }
  }
  const isMet = canBeMetBy(dcql, (id) => answers.has(id));
  // Over org-iso-mdoc a wallet is told no values, and names no query. A document that falls short is left out there.
  const [shortfall] = shortfalls;
  if (shortfall && !(isMet && protocol === ISO_MDOC)) throw shortfall;
  if (!isMet) throw invalid('requirementsNotMet', 'The answer lacks a credential that was asked for');
  return { protocol, answers };
}
