import * as v from 'valibot';
import { quote } from '../common/errors.ts';
import type { JsonObject } from '../common/json.ts';
import { contextFetcher } from '../credentials/contexts.ts';
import type { Credential as DecodedCredential, VerificationContext } from '../credentials/credential.ts';
import { verifyDidJws, verifyDidJwt } from '../credentials/did-jws.ts';
import { invalid, rethrowBlamingToken } from '../credentials/errors.ts';
import { verifySignInProof } from '../credentials/sign-in.ts';
import { verifySignedMessage } from '../credentials/signed-message.ts';
import { parsePem } from '../credentials/x509/pem.ts';
import type { Relationship } from '../dids/document.ts';
import {
  createDigitalRequest,
  DIGITAL_PROTOCOLS,
  type DigitalProtocol,
  type DigitalRequest,
  originSchema,
} from '../exchange/digital-credentials/request.ts';
import { type IssuerChoice, verifyDigitalResponse } from '../exchange/digital-credentials/verify.ts';
import { verifyPresentationResponse } from '../exchange/presentation-exchange/verify.ts';
import type { Expected } from '../formats/format.ts';
import { jsonLd } from '../formats/json-ld/format.ts';
import { jwtVc } from '../formats/jwt-vc/format.ts';
import { holderOf, openPresentation, verifyPresentation } from '../formats/presentations.ts';
import { sdJwt } from '../formats/sd-jwt/format.ts';
import { type CheckedCredential, type VerifyCredentialOptions, verifyCredential } from '../formats/verify.ts';
import { networkEntries, toMethodContext } from './network.ts';
import {
  binding,
  checkOptions,
  flag,
  json,
  passedOn,
  purpose,
  text,
  textOrBytes,
  textOrJson,
  texts,
  toBytes,
  tokenOf,
} from './options.ts';
import { Resolver } from './resolver.ts';
import { toCredential } from './results.ts';
import type { Binding, Credential, NetworkOptions, Presentation, VerifiedCredential } from './types.ts';

export interface VerifierOptions extends NetworkOptions {
  /** PEM certificates at which a credential's certificate chain may end. None are built in. */
  trustedCertificates?: readonly string[] | undefined;
  /** JSON-LD contexts beyond the standard ones, by their addresses. Each is the whole document, with its `@context`. */
  contexts?: Readonly<Record<string, object>> | undefined;
  /** Fetches any other context that a credential names. Off unless given: whoever presents can name any address. */
  fetchContexts?: boolean | undefined;
}

/**
 * Anyone can issue a credential of any type, so there is no default: a list of issuers, a function that is asked about
 * each credential once it is verified, or `'any'` for claims that people may make about themselves.
 */
export type TrustedIssuers = readonly string[] | ((credential: Credential) => boolean | Promise<boolean>) | 'any';

interface StatusOptions {
  /** Statuses to let through besides `valid`. A revoked credential never passes. */
  allowStatus?: readonly ('suspended' | 'unknown')[] | undefined;
}

type HolderOptions = Pick<Expected, 'allowUnboundSubject'>;

interface TrustOptions extends StatusOptions {
  trustedIssuers: TrustedIssuers;
}

export interface VerifyResponseOptions extends Binding, StatusOptions, HolderOptions {
  /** What `vc.request` returned, as the page posted it. */
  response: unknown;
  /** The server's own copy, never one that came with the response. */
  presentationDefinition: object;
  /** Here it may also be a list for each descriptor id. */
  trustedIssuers: TrustedIssuers | Readonly<Record<string, readonly string[]>>;
}

type PresentedCredential = VerifiedCredential & { holder: string | undefined };

export interface VerifiedResponse {
  /** By descriptor id. `holder` is the DID that presented it; an SD-JWT that is bound to a bare key has none, nor has a subject that nothing binds. */
  credentials: Record<string, PresentedCredential>;
  /** The definition's preferences that were not met. */
  warnings: { reason: string; message: string; descriptorId: string | undefined }[];
}

export interface VerifyDigitalOptions extends StatusOptions {
  /** What `navigator.credentials.get` returned, as the page posted it. */
  response: unknown;
  /** From `createDigitalRequest`, as the server kept it. */
  state: object;
  /** Here it may also be `'certified'`, for all that `trustedCertificates` vouch for, or a choice for each query id. */
  trustedIssuers: TrustedIssuers | IssuerChoice | Readonly<Record<string, IssuerChoice>>;
}

export interface VerifiedDigitalResponse {
  protocol: DigitalProtocol;
  /** By the id of a credential query. A list has one entry, unless the query says `multiple`. */
  credentials: Record<string, VerifiedCredential[]>;
}

const allowStatus = v.optional(v.array(v.picklist(['suspended', 'unknown'])));
const allowUnboundSubject = v.optional(v.boolean());
const trustedIssuers = v.union([texts, v.function(), v.literal('any')], 'must be a list, a function or "any"');
const trustEntries = { trustedIssuers, allowStatus };

/** A list of issuers is applied before anything is fetched. A function is asked afterwards, by `accept`. */
function screening<Options extends TrustOptions>(options: Options): Options & VerifyCredentialOptions {
  const { trustedIssuers: trusted } = options;
  return { ...options, issuers: typeof trusted === 'object' ? trusted : undefined };
}

async function accept(
  verified: CheckedCredential,
  { trustedIssuers: trusted }: TrustOptions,
): Promise<VerifiedCredential> {
  const credential = toCredential(verified);
  if (typeof trusted === 'function' && (await trusted(credential)) !== true) {
    throw invalid('untrustedIssuer', `${quote(credential.issuer)} is not a trusted issuer`);
  }
  return { ...credential, status: verified.status };
}

/**
 * Each method resolves only if every check holds, and otherwise rejects with a `Web5Error` whose `reason` says which
 * failed. Keep one verifier: it caches DID documents, status lists and schemas, for up to five minutes.
 */
export class Verifier {
  readonly resolver: Resolver;
  readonly #context: VerificationContext;

  constructor(options: VerifierOptions = {}) {
    checkOptions(options, {
      ...networkEntries,
      trustedCertificates: v.optional(texts),
      contexts: v.optional(v.record(v.string(), json)),
      fetchContexts: flag,
    });
    const { trustedCertificates = [], contexts = {}, fetchContexts, ...network } = options;
    // A damaged certificate fails now, not at some visitor's first credential.
    for (const pem of trustedCertificates) parsePem(pem);
    const { http, now } = toMethodContext(network);
    this.resolver = new Resolver(network);
    this.#context = {
      http,
      now,
      resolver: { resolve: (did, version) => this.resolver.resolve({ did, ...version }) },
      trustedCertificates: [...trustedCertificates],
      contexts: {
        given: new Map(Object.entries(contexts).map(([url, context]) => [url, JSON.stringify(context)])),
        fetch: fetchContexts ? contextFetcher(http, now) : undefined,
      },
    };
  }

  /** Gives the DID that signed in, from the `proof` of `did.request`. */
  async verifySignIn(options: Binding & { proof: string }): Promise<{ did: string }> {
    checkOptions(options, { ...binding, proof: text });
    return verifySignInProof(options.proof, { origin: options.audience, challenge: options.challenge }, this.#context);
  }

  /** Checks signatures, audience, challenge, dates, that the holder is the subject, status, definition and issuers. */
  async verifyPresentationResponse(options: VerifyResponseOptions): Promise<VerifiedResponse> {
    checkOptions(options, {
      ...binding,
      ...passedOn('response', 'presentationDefinition'),
      allowStatus,
      allowUnboundSubject,
      trustedIssuers: v.union(
        [trustedIssuers, v.record(v.string(), texts)],
        'must be a list, lists by id, a function or "any"',
      ),
    });
    const { response, trustedIssuers: trusted } = options;
    const test = typeof trusted === 'function' ? (one: DecodedCredential) => trusted(toCredential(one)) : trusted;
    const verified = await verifyPresentationResponse(response, { ...options, trustedIssuers: test }, this.#context);
    const credentials = Object.entries(verified.credentials).map(([id, { credential, status, holder }]) => [
      id,
      { ...toCredential(credential), status, holder },
    ]);
    return {
      credentials: Object.fromEntries(credentials),
      warnings: verified.warnings.map(({ reason, message, descriptorId }) => ({ reason, message, descriptorId })),
    };
  }

  /** A request for the Digital Credentials API, which any wallet can answer. `origin` is that of the page that asks. */
  async createDigitalRequest(options: {
    origin: string;
    dcqlQuery: object;
    /** Unless given: OpenID4VP, and `org-iso-mdoc` too where mdocs alone can meet the query. */
    protocols?: readonly DigitalProtocol[] | undefined;
  }): Promise<DigitalRequest> {
    const protocols = v.optional(v.pipe(v.array(v.picklist(DIGITAL_PROTOCOLS)), v.nonEmpty('must not be empty')));
    checkOptions(options, { origin: originSchema, dcqlQuery: json, protocols });
    return createDigitalRequest(options, this.#context.now);
  }

  /** Decrypts the answer, and checks signatures, origin, nonce, holder, dates, status, the whole query and issuers. */
  async verifyDigitalResponse(options: VerifyDigitalOptions): Promise<VerifiedDigitalResponse> {
    checkOptions(options, { ...passedOn('response', 'state', 'trustedIssuers'), allowStatus });
    const { trustedIssuers: trusted } = options;
    const test = typeof trusted === 'function' ? (one: DecodedCredential) => trusted(toCredential(one)) : trusted;
    const { protocol, answers } = await verifyDigitalResponse({ ...options, trustedIssuers: test }, this.#context);
    const credentials = [...answers].map(([id, all]) => [
      id,
      all.map(({ credential, claims }) => ({ ...toCredential(credential), claims, status: credential.status })),
    ]);
    return { protocol, credentials: Object.fromEntries(credentials) };
  }

  /**
   * One JWT or JSON-LD presentation and each credential in it. With no definition, it may hold any credentials, or none.
   * Several DIDs may sign a JSON-LD presentation, so each credential has its own `holder`.
   */
  async verifyPresentation(
    options: Binding & TrustOptions & HolderOptions & { presentation: string | object },
  ): Promise<Omit<Presentation, 'credentials'> & { credentials: PresentedCredential[] }> {
    checkOptions(options, { ...binding, ...trustEntries, allowUnboundSubject, presentation: textOrJson });
    const given = tokenOf(options.presentation);
    const { presentation, credentials } = await verifyPresentation(
      openPresentation(given, jsonLd.recognises(given) ? jsonLd : jwtVc),
      screening(options),
      this.#context,
    );
    const { token, holder, document } = presentation;
    if (!holder || !document) throw invalid('malformed', 'The presentation names no holder');
    return {
      token,
      holder,
      document,
      credentials: await Promise.all(
        credentials.map(async (it) => ({ ...(await accept(it, options)), holder: holderOf(presentation, it) })),
      ),
    };
  }

  /** An SD-JWT with its key-binding JWT. Whether `types` and `claims` are those asked for is the caller's to judge. */
  async verifySdJwtPresentation(
    options: Binding & TrustOptions & { presentation: string },
  ): Promise<VerifiedCredential> {
    checkOptions(options, { ...binding, ...trustEntries, presentation: text });
    const presentation = openPresentation(options.presentation, sdJwt);
    const [credential] = (await verifyPresentation(presentation, screening(options), this.#context)).credentials;
    if (!credential) throw invalid('malformed', 'The presentation holds no credential');
    return accept(credential, options);
  }

  /** A credential of any format. It does not show that whoever sent it is its subject: that takes a presentation. */
  async verifyCredential(options: TrustOptions & { credential: string | object }): Promise<VerifiedCredential> {
    checkOptions(options, { ...trustEntries, credential: textOrJson });
    return accept(await verifyCredential(tokenOf(options.credential), this.#context, screening(options)), options);
  }

  /** What the wallet's `sign` gave. `message` is needed for a detached signature, and must match any other. */
  async verifyMessage(options: {
    jws: string;
    audience: string;
    message?: string | undefined;
    purpose?: 'authentication' | 'assertionMethod' | undefined;
  }): Promise<{ did: string; message: string }> {
    checkOptions(options, { ...passedOn('message'), jws: text, audience: text, purpose });
    return verifySignedMessage(options.jws, { ...options, origin: options.audience }, this.#context);
  }

  /** Gives the DID that signed, which is the caller's to judge. `purpose` is `assertionMethod` unless given. */
  async verifyJws(options: {
    jws: string;
    detachedPayload?: string | Uint8Array | undefined;
    purpose?: Relationship | undefined;
  }): Promise<{ did: string; header: JsonObject; payload: Uint8Array }> {
    checkOptions(options, { jws: text, detachedPayload: v.optional(textOrBytes), purpose });
    const detachedPayload = options.detachedPayload === undefined ? undefined : toBytes(options.detachedPayload);
    return verifyDidJws(options.jws, { ...options, detachedPayload }, this.#context).catch(rethrowBlamingToken);
  }

  /** Checks the signature against `iss`, and `nbf` and `exp`. `typ`, `aud` and the rest are the caller's to judge. */
  async verifyJwt(options: {
    jwt: string;
    purpose?: Relationship | undefined;
  }): Promise<{ did: string; header: JsonObject; claims: JsonObject }> {
    checkOptions(options, { jwt: text, purpose });
    return verifyDidJwt(options.jwt, options, this.#context).catch(rethrowBlamingToken);
  }
}
