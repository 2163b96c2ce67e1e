// An OpenID4VP verifier made of @openid4vc/openid4vp and jose, and of none of Lanyard's code.
import { createHash, randomUUID } from 'node:crypto';
import { setGlobalConfig } from '@openid4vc/oauth2';
import {
  createOpenid4vpAuthorizationRequest,
  Openid4vpAuthorizationResponseError,
  parseOpenid4vpAuthorizationResponse,
} from '@openid4vc/openid4vp';
import * as jose from 'jose';
import { createCertificates } from './certificates.ts';
import { type IssuerKey, presentationChecks } from './presentation-checks.ts';

// Loopback servers speak plain HTTP.
setGlobalConfig({ allowInsecureUrls: true });

export interface RequestOptions {
  /** A DCQL query. Without this or `definition`, the verifier's default query. */
  dcql?: object;
  /** A presentation definition. The request then has the earlier drafts' spelling, `client_id_scheme` included. */
  definition?: object;
  signed?: 'decentralized_identifier' | 'x509_san_dns' | 'x509_hash';
  encrypted?: boolean;
  /** For a signed link: fetched from `request_uri` in this way, not carried in the link. */
  byReference?: 'get' | 'post';
  /** For a link: whether the response is answered with a `redirect_uri`, to `<baseUrl>/done/<id>`. */
  redirect?: boolean;
  /** Laid over the request's parameters. */
  parameters?: object;
}

export type Outcome =
  | { status: 'pending' }
  /** By query or descriptor id, all that each presentation revealed: the issuer's claims too. */
  | { status: 'verified'; claims: Record<string, Record<string, unknown>[]>; encrypted: boolean }
  /** The wallet sent an error response. */
  | { status: 'error'; error: string }
  | { status: 'rejected'; reason: string };

export const ageQuery = (vct: string, path = ['age_over_18']) => ({
  credentials: [{ id: 'age', format: 'dc+sd-jwt', meta: { vct_values: [vct] }, claims: [{ path, values: [true] }] }],
});

/**
 * `handler` serves, under `baseUrl`: `/request/<id>`, `/response/<id>` and `/done/<id>` to the wallet, and to a page
 * `POST /link` and `POST /dc-api` (the JSON of `RequestOptions`), `POST /dc-api/<id>` (the credential's `data`) and
 * `GET /outcome/<id>`.
 */
export async function createVerifier(setup: {
  baseUrl: string;
  /** Asked where a request names no query. */
  dcql?: object;
  issuerKey?: IssuerKey;
}) {
  const { baseUrl } = setup;
  const { verifyDcql, verifySubmission } = presentationChecks(setup.issuerKey);
  const { hostname, origin: ownOrigin } = new URL(baseUrl);
  const { keys, x5c, rootPem } = createCertificates(hostname);
  const publicJwk = await jose.exportJWK(keys.publicKey);
  const did = `did:jwk:${jose.base64url.encode(JSON.stringify(publicJwk))}`;
  const identifiers = {
    decentralized_identifier: did,
    x509_san_dns: hostname,
    x509_hash: createHash('sha256').update(Buffer.from(x5c[0], 'base64')).digest('base64url'),
  };
  const sessions = new Map();

  const signJwt = async (_signer, { header, payload }) => ({
    jwt: await new jose.SignJWT(payload).setProtectedHeader(header).sign(keys.privateKey),
    signerJwk: publicJwk,
  });

  async function openSession(options: RequestOptions, mode: string, parametersFor: (id: string) => object) {
    const id = randomUUID();
    const encryption = await jose.generateKeyPair('ECDH-ES');
    const jwks = { keys: [{ ...(await jose.exportJWK(encryption.publicKey)), kid: id, use: 'enc', alg: 'ECDH-ES' }] };
    const algorithms = ['ES256', 'Ed25519'];
    const sdJwt = { 'sd-jwt_alg_values': algorithms, 'kb-jwt_alg_values': algorithms };
    const metadata = options.definition
      ? { authorization_encrypted_response_alg: 'ECDH-ES', authorization_encrypted_response_enc: 'A128CBC-HS256' }
      : { encrypted_response_enc_values_supported: ['A128GCM'] };
    const payload = {
      response_type: 'vp_token',
      response_mode: options.encrypted ? `${mode}.jwt` : mode,
      nonce: randomUUID(),
      ...(options.definition
        ? { presentation_definition: options.definition }
        : { dcql_query: options.dcql ?? setup.dcql }),
      client_metadata: {
        [options.definition ? 'vp_formats' : 'vp_formats_supported']: { 'dc+sd-jwt': sdJwt, jwt_vc_json: {} },
        ...(options.encrypted && { jwks, ...metadata }),
      },
      ...parametersFor(id),
      ...options.parameters,
    };
    const session = { id, options, payload, decryptionKey: encryption.privateKey, outcome: { status: 'pending' } };
    sessions.set(id, session);
    return session;
  }

  function createRequest({ id, options, payload }, additionalJwtPayload = {}) {
    const signer =
      options.signed === 'decentralized_identifier' ? { method: 'did', didUrl: `${did}#0` } : { method: 'x5c', x5c };
    return createOpenid4vpAuthorizationRequest({
      authorizationRequestPayload: payload,
      callbacks: { signJwt },
      jar: options.signed && {
        jwtSigner: { ...signer, alg: 'ES256' },
        expiresInSeconds: 600,
        requestUri: options.byReference && `${baseUrl}/request/${id}`,
        additionalJwtPayload,
      },
    });
  }

  async function createLink(options: RequestOptions = {}) {
    const session = await openSession(options, 'direct_post', (id) => {
      const response_uri = `${baseUrl}/response/${id}`;
      const prefix = options.signed ?? 'redirect_uri';
      const identifier = identifiers[prefix] ?? response_uri;
      const client = options.definition
        ? { client_id: identifier, client_id_scheme: prefix.replace('decentralized_identifier', 'did') }
        : { client_id: `${prefix}:${identifier}` };
      return { ...client, response_uri, state: id };
    });
    const { authorizationRequest } = await createRequest(session);
    const method = options.byReference === 'post' ? '&request_uri_method=post' : '';
    return { id: session.id, link: authorizationRequest + method };
  }

  /** `request` is one entry of `navigator.credentials.get({ digital: { requests } })` on a page of `origin`. */
  async function createDcApiRequest({ origin = ownOrigin, ...options }: RequestOptions & { origin?: string } = {}) {
    const { signed } = options;
    const client = signed ? { client_id: `${signed}:${identifiers[signed]}`, expected_origins: [origin] } : {};
    const session = Object.assign(await openSession(options, 'dc_api', () => client), { origin });
    const { authorizationRequestObject: data } = await createRequest(session);
    const request = signed
      ? { protocol: 'openid4vp-v1-signed', data: { request: data.request } }
      : { protocol: 'openid4vp-v1-unsigned', data };
    return { id: session.id, request };
  }

  async function judge({ payload, origin, decryptionKey }, authorizationResponse): Promise<Outcome> {
    const decryptJwe = async (jwe, { jwk }) => {
      const { plaintext } = await jose.compactDecrypt(jwe, decryptionKey);
      return { decrypted: true, decryptionJwk: jwk, payload: Buffer.from(plaintext).toString() };
    };
    try {
      const response = await parseOpenid4vpAuthorizationResponse({
        authorizationResponse,
        authorizationRequestPayload: payload,
        origin,
        callbacks: { decryptJwe },
      });
      const { vp_token: sent } = response.authorizationResponsePayload;
      // A form post carries JSON as text.
      const vp_token = !origin && !response.jarm && /^[[{]/.test(sent) ? JSON.parse(sent) : sent;
      const binding = { nonce: payload.nonce, audience: origin ? `origin:${origin}` : payload.client_id };
      if (response.type === 'dcql' && !Object.values(vp_token).every(Array.isArray)) {
        throw new Error('vp_token must map each id to an array');
      }
      const claims =
        response.type === 'dcql'
          ? await verifyDcql(response.dcql, binding)
          : await verifySubmission(response.pex, vp_token, binding);
      return { status: 'verified', claims, encrypted: response.jarm !== undefined };
    } catch (error) {
      if (error instanceof Openid4vpAuthorizationResponseError) {
        return { status: 'error', error: error.errorResponse.error };
      }
      return { status: 'rejected', reason: error.message };
    }
  }

  /** Takes a form post's fields, or the `data` of a `DigitalCredential`. A request is answered once. */
  async function receive(id: string, response: object): Promise<Outcome> {
    const session = sessions.get(id);
    if (session.outcome.status !== 'pending') return { status: 'rejected', reason: 'This request is already answered' };
    session.outcome = await judge(session, response);
    return session.outcome;
  }

  async function handler(request: Request): Promise<Response> {
    const [, action, id] = new URL(request.url).pathname.slice(new URL(`${baseUrl}/`).pathname.length - 1).split('/');
    const session = sessions.get(id);
    const form = async () => Object.fromEntries(new URLSearchParams(await request.text()));
    switch (`${request.method} /${action}${id === undefined ? '' : session ? '/<id>' : '/<unknown>'}`) {
      case 'POST /link':
        return Response.json(await createLink(await request.json()));
      case 'POST /dc-api':
        return Response.json(await createDcApiRequest(await request.json()));
      case 'POST /dc-api/<id>':
        return Response.json(await receive(id, await request.json()));
      case 'GET /outcome/<id>':
      case 'GET /done/<id>':
        return Response.json(session.outcome);
      case 'GET /request/<id>':
      case 'POST /request/<id>': {
        if (request.method.toLowerCase() !== session.options.byReference) return new Response(null, { status: 405 });
        const { jar } = await createRequest(session, { wallet_nonce: (await form()).wallet_nonce });
        const headers = { 'content-type': 'application/oauth-authz-req+jwt' };
        return new Response(jar.authorizationRequestJwt, { headers });
      }
      case 'POST /response/<id>': {
        const outcome = await receive(id, await form());
        if (outcome.status === 'rejected') {
          return Response.json({ error: 'invalid_request', error_description: outcome.reason }, { status: 400 });
        }
        return Response.json(session.options.redirect ? { redirect_uri: `${baseUrl}/done/${id}` } : {});
      }
      default:
        return new Response(null, { status: 404 });
    }
  }

  const outcome = (id: string): Outcome => sessions.get(id).outcome;

  return { handler, createLink, createDcApiRequest, receive, outcome, did, rootPem };
}
