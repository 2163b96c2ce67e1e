// An OpenID4VP verifier made of @openid4vc/openid4vp, @sd-jwt/sd-jwt-vc, dcql and jose, and of none of Lanyard's code.
import { createHash, generateKeyPairSync, randomBytes, randomUUID, sign, X509Certificate } from 'node:crypto';
import { setGlobalConfig } from '@openid4vc/oauth2';
import {
  createOpenid4vpAuthorizationRequest,
  Openid4vpAuthorizationResponseError,
  parseOpenid4vpAuthorizationResponse,
} from '@openid4vc/openid4vp';
import { AsnConvert, OctetString } from '@peculiar/asn1-schema';
import * as asn1 from '@peculiar/asn1-x509';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import { DcqlPresentationResult, DcqlQuery } from 'dcql';
import * as jose from 'jose';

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

const generateKeys = () => generateKeyPairSync('ec', { namedCurve: 'P-256' });
const hasher = (data, algorithm) => createHash(algorithm.replace('-', '')).update(Buffer.from(data)).digest();

const ROOT_NAME = 'Example Root';

function certify(subject, publicKey, rootKey, extensions) {
  const nameOf = (utf8String) => {
    const name = new asn1.AttributeTypeAndValue({ type: '2.5.4.3', value: new asn1.AttributeValue({ utf8String }) });
    return new asn1.Name([new asn1.RelativeDistinguishedName([name])]);
  };
  const ecdsaWithSha256 = new asn1.AlgorithmIdentifier({ algorithm: '1.2.840.10045.4.3.2' });
  const tbsCertificate = new asn1.TBSCertificate({
    version: asn1.Version.v3,
    serialNumber: Uint8Array.of(1, ...randomBytes(8)).buffer,
    signature: ecdsaWithSha256,
    issuer: nameOf(ROOT_NAME),
    subject: nameOf(subject),
    validity: new asn1.Validity({
      notBefore: new Date(Date.now() - 86_400_000),
      notAfter: new Date(Date.now() + 86_400_000),
    }),
    subjectPublicKeyInfo: AsnConvert.parse(
      publicKey.export({ type: 'spki', format: 'der' }),
      asn1.SubjectPublicKeyInfo,
    ),
    extensions: new asn1.Extensions(
      Object.entries(extensions).map(
        ([extnID, value]) => new asn1.Extension({ extnID, extnValue: new OctetString(AsnConvert.serialize(value)) }),
      ),
    ),
  });
  const signatureValue = Uint8Array.from(
    sign('sha256', Buffer.from(AsnConvert.serialize(tbsCertificate)), rootKey),
  ).buffer;
  const certificate = new asn1.Certificate({ tbsCertificate, signatureAlgorithm: ecdsaWithSha256, signatureValue });
  return new X509Certificate(Buffer.from(AsnConvert.serialize(certificate)));
}

/** A root, and a leaf under it for `host`. */
export function createCertificates(host: string) {
  const [rootKeys, keys, rootKeyId] = [generateKeys(), generateKeys(), randomBytes(20)];
  const root = certify(ROOT_NAME, rootKeys.publicKey, rootKeys.privateKey, {
    [asn1.id_ce_basicConstraints]: new asn1.BasicConstraints({ cA: true }),
  });
  const leaf = certify(host, keys.publicKey, rootKeys.privateKey, {
    [asn1.id_ce_subjectAltName]: new asn1.SubjectAlternativeName([new asn1.GeneralName({ dNSName: host })]),
    [asn1.id_ce_authorityKeyIdentifier]: new asn1.AuthorityKeyIdentifier({
      keyIdentifier: new asn1.KeyIdentifier(Uint8Array.from(rootKeyId)),
    }),
  });
  return {
    keys,
    x5c: [leaf.raw.toString('base64')],
    rootPem: root.toString(),
    rootKeyId: rootKeyId.toString('base64url'),
  };
}

function keyOfDidJwk(didUrl: string) {
  if (!didUrl.startsWith('did:jwk:')) throw new Error(`Only did:jwk is resolved here, not ${didUrl}`);
  return JSON.parse(Buffer.from(didUrl.slice('did:jwk:'.length).split('#')[0], 'base64url').toString());
}

const keyInToken = (header, payload) =>
  header.x5c
    ? new X509Certificate(Buffer.from(header.x5c[0], 'base64')).publicKey.export({ format: 'jwk' })
    : keyOfDidJwk(payload.iss);

const verifyWith = async (token, jwk, options = {}) =>
  (await jose.jwtVerify(token, await jose.importJWK(jwk, jose.decodeProtectedHeader(token).alg), options)).payload;

/**
 * `handler` serves, under `baseUrl`: `/request/<id>`, `/response/<id>` and `/done/<id>` to the wallet, and to a page
 * `POST /link` and `POST /dc-api` (the JSON of `RequestOptions`), `POST /dc-api/<id>` (the credential's `data`) and
 * `GET /outcome/<id>`.
 */
export async function createVerifier(setup: {
  baseUrl: string;
  /** Asked where a request names no query. */
  dcql?: object;
  /** The issuer's public JWK. Unless given, it is taken from `x5c` or a did:jwk `iss`. */
  issuerKey?: (header: object, payload: object) => object | Promise<object>;
}) {
  const { baseUrl, issuerKey = keyInToken } = setup;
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

  async function verifySdJwt(token, binding) {
    const signedBy = async (data, signature, jwk) => Boolean(await verifyWith(`${data}.${signature}`, jwk));
    const issuerJwt = token.split('~')[0];
    const key = await issuerKey(jose.decodeProtectedHeader(issuerJwt), jose.decodeJwt(issuerJwt));
    const { payload } = await new SDJwtVcInstance({
      hasher,
      verifier: (data, signature) => signedBy(data, signature, key),
      kbVerifier: (data, signature, { cnf }) => signedBy(data, signature, cnf.jwk ?? keyOfDidJwk(cnf.kid)),
    }).verify(token, { keyBindingNonce: binding?.nonce, expectedKeyBindingAudience: binding?.audience });
    return { claims: payload, vct: payload.vct };
  }

  async function verifyJwtVc(token, binding) {
    let [credential, holder] = [token, undefined];
    if (binding) {
      const presentation = await verifyWith(token, keyOfDidJwk(jose.decodeJwt(token).iss), binding);
      if (presentation.nonce !== binding.nonce) throw new Error('The presentation has the wrong nonce');
      [credential, holder] = [presentation.vp.verifiableCredential[binding.index ?? 0], presentation.iss];
    }
    const key = await issuerKey(jose.decodeProtectedHeader(credential), jose.decodeJwt(credential));
    const { vc } = await verifyWith(credential, key, { subject: holder });
    return { claims: vc, type: vc.type };
  }

  async function verifyDcql({ query, presentations }, binding) {
    const dcqlQuery = DcqlQuery.parse(query);
    const verified = {};
    for (const [id, tokens] of Object.entries(presentations)) {
      const { format, require_cryptographic_holder_binding: bound } = dcqlQuery.credentials.find((q) => q.id === id);
      const verify = format === 'jwt_vc_json' ? verifyJwtVc : verifySdJwt;
      const results = await Promise.all(tokens.map((token) => verify(token, bound ? binding : undefined)));
      verified[id] = results.map((each) => ({
        ...each,
        credential_format: format,
        cryptographic_holder_binding: bound,
      }));
    }
    if (!DcqlPresentationResult.fromDcqlPresentation(verified, { dcqlQuery }).can_be_satisfied) {
      throw new Error('The presentations do not meet the query');
    }
    return Object.fromEntries(Object.entries(verified).map(([id, all]) => [id, all.map(({ claims }) => claims)]));
  }

  /** Follows the submission to each token and verifies it. The definition's filters are left to the test. */
  async function verifySubmission({ presentationSubmission }, vpToken, binding) {
    const claims = {};
    const indexIn = (path) => /\[(\d+)\]$/.exec(path)?.[1];
    for (const { id, path, format, path_nested } of presentationSubmission.descriptor_map) {
      if (Array.isArray(vpToken) === (path === '$')) throw new Error(`${path} does not lead to a presentation`);
      const token = path === '$' ? vpToken : vpToken[indexIn(path)];
      const verified = format.endsWith('sd-jwt')
        ? await verifySdJwt(token, binding)
        : await verifyJwtVc(token, { ...binding, index: indexIn(path_nested.path) });
      claims[id] = [...(claims[id] ?? []), verified.claims];
    }
    return claims;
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
