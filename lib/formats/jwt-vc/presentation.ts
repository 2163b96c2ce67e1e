import * as v from 'valibot';
import { type Clock, toSeconds } from '../../common/clock.ts';
import { Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { bindingChecks, bindingClaims, PROOF_LIFETIME_MS } from '../../credentials/challenge.ts';
import {
  BASE_CONTEXT,
  contextSchema,
  credentialsIn,
  dataModelOf,
  idOf,
  namesDid,
  typeSchema,
} from '../../credentials/data-model.ts';
import { invalid, unlessRefused } from '../../credentials/errors.ts';
import { checkHolder, type Presenter, verifyHolderSignature } from '../../credentials/holder.ts';
import { decodeTokenOfKind } from '../../credentials/token-kind.ts';
import { assertDatesReadable, validityOf } from '../../credentials/validity.ts';
import { isSameKey } from '../../crypto/jwk.ts';
import { decodeJws, supportedAlgorithm } from '../../crypto/jws.ts';
import { assertJwtTimes, assertValidAt, type Jwt, signJwt, timeClaim, type ValidityPeriod } from '../../crypto/jwt.ts';
import type { BearerDid } from '../../dids/bearer-did.ts';
import { verifyDidSignature } from '../../dids/did-signature.ts';
import { type DidDocument, methodsFor, publicKeyOf } from '../../dids/document.ts';
import type { Resolver } from '../../dids/resolver.ts';
import type { Format, OpenedPresentation } from '../format.ts';
import { decodeJwtVc } from './decode.ts';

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
export interface JwtPresentation extends ValidityPeriod {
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

const SUBMISSION_CONTEXT = 'https://identity.foundation/presentation-exchange/submission/v1';

/** Which of a holder's keys the `cnf` of these credentials asks for, if any does. */
function confirmedMethodId(holder: DidDocument, tokens: readonly string[]): string | undefined {
  const methods = methodsFor(holder, 'authentication');
  if (methods.length < 2) return undefined;
  const wanted = tokens.flatMap((token) => unlessRefused(() => decodeJwtVc(token).holderKey) ?? []);
  return methods.find((method) =>
    wanted.some((key) =>
      typeof key === 'string' ? key === method.id : unlessRefused(() => isSameKey(key, publicKeyOf(method))),
    ),
  )?.id;
}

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

export const present: Format['present'] = async (chosen, holder, { audience, challenge, now, submission }) => {
  if (!holder) return { token: chosen[0].credential.token, algorithm: undefined };
  const credentials = chosen.map(({ credential }) => credential.token);
  const token = await signPresentation({ holder, credentials, audience, challenge, now, submission });
  return { token, algorithm: decodeJws(token).header.alg };
};

export function decodePresentation(token: string): JwtPresentation {
  const jwt = decodeTokenOfKind(token, 'presentation', LIMITS.presentationBytes);
  const payload = jwt.claims;
  const document = 'vp' in payload ? payload.vp : payload;
  if (!isJsonObject(document)) throw invalid('malformed', 'The claim vp must be an object');
  const { kid } = jwt.header;
  const holder = idOf(payload.iss ?? document.holder ?? (namesDid(kid) ? kid : undefined))?.split('#')[0];
  if (!holder) throw invalid('malformed', 'The presentation names no holder');
  const { validFrom, validUntil } = validityOf(payload, document);
  const madeAt = timeClaim(payload, 'iat') ?? validFrom;
  return {
    token,
    jwt,
    holder,
    payload,
    document,
    credentials: credentialsIn(document),
    validFrom: validFrom ?? madeAt,
    // One that sets itself no end must not be good for ever.
    validUntil: validUntil ?? (madeAt === undefined ? undefined : madeAt + PROOF_LIFETIME_MS),
  };
}

function checkStructure({ document }: JwtPresentation): void {
  const schema = v.object({
    '@context': contextSchema(dataModelOf(document)),
    type: typeSchema('VerifiablePresentation'),
  });
  validate(schema, document, 'presentation', 'invalidCredential');
}

function checkDates(presentation: JwtPresentation, now: number): void {
  const what = 'The presentation';
  assertJwtTimes(presentation.jwt, now, what);
  assertValidAt(presentation, now, what);
  assertDatesReadable(presentation.payload, presentation.document, 'presentation');
}

function checkClaims({ holder, document, payload }: JwtPresentation): void {
  if (idOf(document.holder ?? holder)?.split('#')[0] !== holder)
    throw invalid('claimMismatch', 'The claim iss differs from the holder');
  if (payload.jti !== undefined && (document.id ?? payload.jti) !== payload.jti) {
    throw invalid('claimMismatch', "The claim jti differs from the presentation's id");
  }
}

function presenterOf({ jwt, holder }: JwtPresentation, resolver: Resolver): Presenter {
  return {
    did: holder,
    async signedWith(key) {
      try {
        return Boolean(await verifyHolderSignature(jwt, key, resolver));
      } catch (error) {
        if (error instanceof Web5Error && error.reason === 'badSignature') return false;
        throw error;
      }
    },
  };
}

export function openPresentation(token: string): OpenedPresentation {
  const presentation = decodePresentation(token);
  const { jwt, holder, credentials } = presentation;
  return {
    ...presentation,
    algorithm: jwt.header.alg,
    checks: (expected, { resolver, now }, decode) => [
      { name: 'structure', run: () => checkStructure(presentation) },
      { name: 'algorithm', run: () => supportedAlgorithm(jwt) },
      { name: 'signature', needs: 'algorithm', run: () => verifyDidSignature(jwt, holder, 'authentication', resolver) },
      { name: 'dates', run: () => checkDates(presentation, now()) },
      { name: 'claims', run: () => checkClaims(presentation) },
      ...bindingChecks(jwt, expected, 'The presentation'),
      {
        name: 'holder',
        async run() {
          await checkHolder(
            [presenterOf(presentation, resolver)],
            credentials.map(decode),
            expected.allowUnboundSubject,
          );
        },
      },
    ],
  };
}
