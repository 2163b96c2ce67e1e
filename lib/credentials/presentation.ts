import * as v from 'valibot';
import { type Clock, toSeconds } from '../common/clock.ts';
import { Web5Error } from '../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../common/json.ts';
import { LIMITS } from '../common/limits.ts';
import { nonEmptyString, validate } from '../common/validate.ts';
import { supportedAlgorithm } from '../crypto/jws.ts';
import { assertJwtTimes, assertValidAt, type Jwt, signJwt, timeClaim, type ValidityPeriod } from '../crypto/jwt.ts';
import type { BearerDid } from '../dids/bearer-did.ts';
import { verifyDidSignature } from '../dids/did-signature.ts';
import { assertBinding, bindingChecks, bindingClaims, PROOF_LIFETIME_MS } from './challenge.ts';
import {
  assertChecks,
  type Check,
  PRESENTATION_CHECKS,
  type Report,
  reportChecks,
  reportUndecodable,
} from './checks.ts';
import type { VerificationContext } from './credential.ts';
import { BASE_CONTEXT, contextSchema, dataModelOf, idOf, namesDid, typeSchema } from './data-model.ts';
import { invalid } from './errors.ts';
import { refuseForeignFormat } from './foreign-formats.ts';
import {
  type CheckedCredential,
  type CredentialReport,
  inspectCredential,
  type VerifyCredentialOptions,
  verifyCredential,
} from './formats.ts';
import { checkHolder, confirmedMethodId, type HolderOptions } from './holder.ts';
import { openKeyBinding } from './key-binding-checks.ts';
import { isSdJwt } from './sd-jwt/serialization.ts';
import { decodeTokenOfKind } from './token-kind.ts';
import { assertDatesReadable, validityOf } from './validity.ts';

export interface SignPresentationOptions {
  holder: BearerDid;
  /** JWT credentials of either data model. */
  credentials: readonly string[];
  audience: string;
  challenge: string;
  now?: Clock | undefined;
  /** In milliseconds. Five minutes from now unless given. */
  validUntil?: number | undefined;
  /** Embedded as `presentation_submission`. */
  submission?: object | undefined;
  /** A random `urn:uuid:` unless given. */
  id?: string | undefined;
  /** These two follow the data model's own. */
  context?: readonly string[] | undefined;
  type?: string | readonly string[] | undefined;
  /** Further members of `vp`. */
  additionalData?: JsonObject | undefined;
  methodId?: string | undefined;
}

/** A JWT presentation, decoded but not verified. */
export interface Presentation extends ValidityPeriod {
  token: string;
  jwt: Jwt;
  holder: string;
  /** The signed JSON. */
  payload: JsonObject;
  /** `vp`, or in data model 2.0 the payload itself. */
  document: JsonObject;
  /** The tokens in `verifiableCredential`, in order. */
  credentials: string[];
}

/** The credentials of one request, which grow by a third when they are encoded once more. */
export const MAX_PRESENTATION_BYTES = 2 * LIMITS.requestBytes;

const SUBMISSION_CONTEXT = 'https://identity.foundation/presentation-exchange/submission/v1';

export async function signPresentation(options: SignPresentationOptions): Promise<string> {
  const {
    holder,
    audience,
    challenge,
    submission,
    validUntil,
    now = Date.now,
    id = `urn:uuid:${crypto.randomUUID()}`,
  } = options;
  const binding = bindingClaims(audience, challenge, now);
  const vp = {
    ...options.additionalData,
    '@context': [
      ...new Set([BASE_CONTEXT['1.1'], ...(submission ? [SUBMISSION_CONTEXT] : []), ...asList(options.context)]),
    ],
    type: [
      ...new Set([
        'VerifiablePresentation',
        ...(submission ? ['PresentationSubmission'] : []),
        ...asList(options.type),
      ]),
    ],
    id,
    holder: holder.uri,
    verifiableCredential: validate(v.array(nonEmptyString), options.credentials, 'credentials'),
    ...(submission && { presentation_submission: submission }),
  };
  const { methodId = confirmedMethodId(holder.document, vp.verifiableCredential) } = options;
  const signer = await holder.getSigner({ purpose: 'authentication', methodId });
  const expiry = validUntil !== undefined && { exp: toSeconds(validUntil) };
  return signJwt({ iss: holder.uri, ...binding, ...expiry, nbf: binding.iat, jti: id, vp }, signer);
}

/** Data model 2.0 wraps a token in a `data:` URL (its section 4.13). */
function tokenIn(entry: unknown, index: number): string {
  if (typeof entry === 'string') return entry;
  // Claims beside the token would be unsigned, and a reader of `document` would believe them.
  const isEnvelope = isJsonObject(entry) && Object.keys(entry).every((key) => ['@context', 'id', 'type'].includes(key));
  const token = isEnvelope ? /^data:[^,]*,(.+)$/.exec(idOf(entry) ?? '')?.[1] : undefined;
  if (token) return token;
  refuseForeignFormat(entry);
  throw invalid('malformed', `verifiableCredential[${index}] is neither a token nor an enveloped credential`);
}

export function decodePresentation(token: string): Presentation {
  const jwt = decodeTokenOfKind(token, 'presentation', MAX_PRESENTATION_BYTES);
  const payload = jwt.claims;
  const document = 'vp' in payload ? payload.vp : payload;
  if (!isJsonObject(document)) throw invalid('malformed', 'The claim vp must be an object');
  const { kid } = jwt.header;
  const holder = idOf(payload.iss ?? document.holder ?? (namesDid(kid) ? kid : undefined))?.split('#')[0];
  if (!holder) throw invalid('malformed', 'The presentation names no holder');
  const entries = asList(document.verifiableCredential);
  if (entries.length > LIMITS.credentialsPerCall) {
    throw new Web5Error('tooLarge', `The presentation holds more than ${LIMITS.credentialsPerCall} credentials`);
  }
  const { validFrom, validUntil } = validityOf(payload, document);
  const madeAt = timeClaim(payload, 'iat') ?? validFrom;
  return {
    token,
    jwt,
    holder,
    payload,
    document,
    credentials: entries.map(tokenIn),
    validFrom: validFrom ?? madeAt,
    // One that sets itself no end must not be good for ever.
    validUntil: validUntil ?? (madeAt === undefined ? undefined : madeAt + PROOF_LIFETIME_MS),
  };
}

export interface VerifyPresentationOptions extends VerifyCredentialOptions, HolderOptions {
  audience: string;
  challenge: string;
}

function checkStructure({ document }: Presentation): void {
  const schema = v.object({
    '@context': contextSchema(dataModelOf(document)),
    type: typeSchema('VerifiablePresentation'),
  });
  validate(schema, document, 'presentation', 'invalidCredential');
}

function checkDates(presentation: Presentation, now: number): void {
  const what = 'The presentation';
  assertJwtTimes(presentation.jwt, now, what);
  assertValidAt(presentation, now, what);
  assertDatesReadable(presentation.payload, presentation.document, 'presentation');
}

function checkClaims({ holder, document, payload }: Presentation): void {
  if (idOf(document.holder ?? holder)?.split('#')[0] !== holder)
    throw invalid('claimMismatch', 'The claim iss differs from the holder');
  if (payload.jti !== undefined && (document.id ?? payload.jti) !== payload.jti) {
    throw invalid('claimMismatch', "The claim jti differs from the presentation's id");
  }
}

function checksOf(
  presentation: Presentation,
  expected: { audience?: string; challenge?: string } & HolderOptions,
  { resolver, now }: VerificationContext,
): Check[] {
  const { jwt, holder } = presentation;
  return [
    { name: 'structure', run: () => checkStructure(presentation) },
    { name: 'algorithm', run: () => supportedAlgorithm(jwt) },
    { name: 'signature', needs: 'algorithm', run: () => verifyDidSignature(jwt, holder, 'authentication', resolver) },
    { name: 'dates', run: () => checkDates(presentation, now()) },
    { name: 'claims', run: () => checkClaims(presentation) },
    ...bindingChecks(jwt, expected),
    { name: 'holder', run: () => checkHolder(presentation, expected, resolver) },
  ];
}

/** Verifies the presentation, each credential in it, and that the holder is the subject of each that has one. */
export async function verifyPresentation(
  token: string,
  options: VerifyPresentationOptions,
  context: VerificationContext,
): Promise<{ presentation: Presentation; credentials: CheckedCredential[] }> {
  assertBinding(options?.audience, options?.challenge);
  const presentation = decodePresentation(token);
  await assertChecks(checksOf(presentation, options, context));
  const credentials: CheckedCredential[] = [];
  for (const [index, inner] of presentation.credentials.entries()) {
    try {
      credentials.push(await verifyCredential(inner, context, options));
    } catch (cause) {
      if (!(cause instanceof Web5Error)) throw cause;
      throw new Web5Error(cause.code, `Credential ${index + 1}: ${cause.message}`, { reason: cause.reason, cause });
    }
  }
  return { presentation, credentials };
}

export interface PresentationReport extends Report {
  /** Absent for an SD-JWT, and where the token cannot be decoded. */
  presentation?: Presentation;
  credentials: CredentialReport[];
}

/** Each check's own result, for a JWT or a key-bound SD-JWT. An audience or challenge not given is not checked. */
export async function inspectPresentation(
  token: string,
  expected: { audience?: string; challenge?: string },
  context: VerificationContext,
): Promise<PresentationReport> {
  let opened: { presentation?: Presentation; credentials: string[]; checks: Check[] };
  try {
    const presentation = isSdJwt(token) ? undefined : decodePresentation(token);
    opened = presentation
      ? { presentation, credentials: presentation.credentials, checks: checksOf(presentation, expected, context) }
      : openKeyBinding(token, expected, context);
  } catch (error) {
    return { ...(await reportUndecodable(PRESENTATION_CHECKS, error)), credentials: [] };
  }
  const { valid, checks } = await reportChecks(PRESENTATION_CHECKS, opened.checks);
  const credentials = await Promise.all(opened.credentials.map((inner) => inspectCredential(inner, context)));
  return { ...opened, valid: valid && credentials.every((report) => report.valid), checks, credentials };
}
