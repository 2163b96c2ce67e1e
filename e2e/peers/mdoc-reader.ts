import { randomUUID, X509Certificate } from 'node:crypto';
import { DeviceResponse, SessionTranscript, Verifier } from '@owf/mdoc';
import * as jose from 'jose';
import { createCertificates } from './certificates.ts';
import { mdocContext } from './mdoc-context.ts';
import { LICENCE_NAMESPACE, LICENCE_TYPE } from './mdoc-issuer.ts';

// A reader of mdocs over OpenID4VP, made of @owf/mdoc and jose, and of none of Lanyard's code.

export interface ReaderOptions {
  /** Draft 18 asks with a presentation definition (ISO 18013-7, annex B), and draft 24 with its own DCQL. */
  version?: '1.0' | 'draft24' | 'draft18';
  encrypted?: boolean;
  signed?: boolean;
  /** Whether the reader intends to keep each. */
  elements?: Record<string, boolean>;
  docType?: string;
  /** Laid over the request's parameters. */
  parameters?: object;
}

/** Each document of a base64url DeviceResponse, with all that it revealed. It throws unless every check holds. */
export async function verifyDeviceResponse(token: string, sessionTranscript, rootPem: string) {
  const deviceResponse = DeviceResponse.fromEncodedForOid4Vp(token);
  const trustedCertificates = [{ issuance: [new Uint8Array(new X509Certificate(rootPem).raw)] }];
  await Verifier.verifyDeviceResponse(
    { deviceResponse, sessionTranscript, trustedCertificates, disableStatusValidation: true },
    mdocContext,
  );
  return deviceResponse.documents.map(({ docType, issuerSigned }) => {
    const names = [...(issuerSigned.issuerNamespaces?.issuerNamespaces.keys() ?? [])];
    return { docType, nameSpaces: Object.fromEntries(names.map((name) => [name, issuerSigned.getPrettyClaims(name)])) };
  });
}

function queryOf({ version, docType, elements }) {
  const asked = Object.entries(elements);
  if (version === 'draft18') {
    const fields = asked.map(([name, intent_to_retain]) => ({
      path: [`$['${LICENCE_NAMESPACE}']['${name}']`],
      intent_to_retain,
    }));
    const constraints = { limit_disclosure: 'required', fields };
    const input_descriptors = [{ id: docType, format: { mso_mdoc: { alg: ['ES256'] } }, constraints }];
    return { presentation_definition: { id: 'licence', input_descriptors } };
  }
  const claims = asked.map(([name, intent_to_retain]) => ({
    ...(version === '1.0' ? { path: [LICENCE_NAMESPACE, name] } : { namespace: LICENCE_NAMESPACE, claim_name: name }),
    intent_to_retain,
  }));
  const credentials = [{ id: 'licence', format: 'mso_mdoc', meta: { doctype_value: docType }, claims }];
  return { dcql_query: { credentials } };
}

function metadataOf({ version, encrypted }, key) {
  const jwks = encrypted ? { keys: [key] } : undefined;
  if (version === '1.0') {
    return { vp_formats_supported: { mso_mdoc: { issuerauth_alg_values: [-7], deviceauth_alg_values: [-9] } }, jwks };
  }
  const jarm = { authorization_encrypted_response_alg: 'ECDH-ES', authorization_encrypted_response_enc: 'A256GCM' };
  return { vp_formats: { mso_mdoc: { alg: ['ES256'] } }, jwks, ...(encrypted && jarm) };
}

async function transcriptOf({ options: { version, encrypted }, payload, origin, key }, apu = '') {
  const { nonce, client_id: clientId = `web-origin:${origin}`, response_uri: responseUri } = payload;
  if (version === '1.0') {
    const jwkThumbprint = encrypted ? jose.base64url.decode(await jose.calculateJwkThumbprint(key)) : undefined;
    return origin
      ? SessionTranscript.forOid4VpDcApi({ origin, nonce, jwkThumbprint }, mdocContext)
      : SessionTranscript.forOid4Vp({ clientId, responseUri, nonce, jwkThumbprint }, mdocContext);
  }
  if (origin) return SessionTranscript.forOid4VpDcApiDraft24({ origin, clientId, nonce }, mdocContext);
  const mdocGeneratedNonce = Buffer.from(apu, 'base64url').toString();
  const handover = { clientId, responseUri, verifierGeneratedNonce: nonce, mdocGeneratedNonce };
  return SessionTranscript.forOid4VpDraft18(handover, mdocContext);
}

const parsed = (value) => (typeof value === 'string' && /^[[{]/.test(value) ? JSON.parse(value) : value);

function tokenIn({ vp_token, presentation_submission }, version) {
  if (version !== 'draft18') return version === '1.0' ? parsed(vp_token).licence[0] : parsed(vp_token).licence;
  const isWhole = ({ format, path }) => format === 'mso_mdoc' && path === '$';
  if (!parsed(presentation_submission).descriptor_map.every(isWhole)) throw new Error('The submission is wrong');
  return vp_token;
}

/** `handler` takes the wallet's posts under `baseUrl`. Only mdocs under `rootPem` are accepted. */
export function createMdocReader({ baseUrl, rootPem }: { baseUrl: string; rootPem: string }) {
  const { hostname, origin: ownOrigin } = new URL(baseUrl);
  const own = createCertificates(hostname);
  const sessions = new Map();

  async function openSession(given: ReaderOptions, origin?: string) {
    const options = { version: '1.0', docType: LICENCE_TYPE, elements: { age_over_21: false }, ...given };
    const id = randomUUID();
    const { publicKey, privateKey } = await jose.generateKeyPair('ECDH-ES');
    const key = { ...(await jose.exportJWK(publicKey)), kid: id, use: 'enc', alg: 'ECDH-ES' };
    const response_uri = origin ? undefined : `${baseUrl}/response/${id}`;
    const [scheme, name] = options.signed ? ['x509_san_dns', hostname] : ['redirect_uri', response_uri];
    const client =
      options.version === 'draft18'
        ? { client_id: name, client_id_scheme: scheme }
        : { client_id: `${scheme}:${name}` };
    const payload = {
      response_type: 'vp_token',
      response_mode: (origin ? 'dc_api' : 'direct_post') + (options.encrypted ? '.jwt' : ''),
      nonce: randomUUID(),
      ...(name && client),
      ...(origin ? options.signed && { expected_origins: [origin] } : { response_uri, state: id }),
      ...queryOf(options),
      client_metadata: metadataOf(options, key),
      ...options.parameters,
    };
    sessions.set(id, { options, payload, origin, key, privateKey, outcome: { status: 'pending' } });
    if (!options.signed) return { id, data: JSON.parse(JSON.stringify(payload)) };
    const request = await new jose.SignJWT(payload)
      .setAudience('https://self-issued.me/v2')
      .setProtectedHeader({ alg: 'ES256', typ: 'oauth-authz-req+jwt', x5c: own.x5c })
      .sign(own.keys.privateKey);
    return { id, data: { ...(!origin && { client_id: payload.client_id }), request } };
  }

  async function createLink(options: ReaderOptions = {}) {
    const { id, data } = await openSession(options);
    const written = Object.entries(data).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]);
    return { id, link: `mdoc-openid4vp://?${new URLSearchParams(written)}` };
  }

  /** `request` is one entry of `navigator.credentials.get({ digital: { requests } })` on a page of `origin`. */
  async function createDcApiRequest({ origin = ownOrigin, ...options }: ReaderOptions & { origin?: string } = {}) {
    const { id, data } = await openSession(options, origin);
    const isFinal = (options.version ?? '1.0') === '1.0';
    const protocol = isFinal ? `openid4vp-v1-${options.signed ? 'signed' : 'unsigned'}` : 'openid4vp';
    return { id, request: { protocol, data } };
  }

  async function judge(session, sent) {
    const { options, payload, privateKey } = session;
    if (sent.error) return { status: 'error', error: sent.error };
    const opened = options.encrypted ? await jose.compactDecrypt(sent.response, privateKey) : undefined;
    const response = opened ? JSON.parse(Buffer.from(opened.plaintext).toString()) : sent;
    if (response.error) return { status: 'error', error: response.error };
    const { apu, apv } = opened?.protectedHeader ?? {};
    const isAnnexB = opened && options.version === 'draft18' && !session.origin;
    if (isAnnexB && !(apu && apv === jose.base64url.encode(payload.nonce))) throw new Error('apu or apv is wrong');
    const transcript = await transcriptOf(session, apu);
    const documents = await verifyDeviceResponse(tokenIn(response, options.version), transcript, rootPem);
    return { status: 'verified', documents };
  }

  /** Takes a form post's fields, or the `data` of a `DigitalCredential`. */
  async function receive(id: string, sent: object) {
    const session = sessions.get(id);
    session.outcome = await judge(session, sent).catch(({ message }) => ({ status: 'rejected', reason: message }));
    return session.outcome;
  }

  async function handler(request: Request): Promise<Response> {
    const id = request.url.slice(`${baseUrl}/response/`.length);
    if (request.method !== 'POST' || !sessions.has(id)) return new Response(null, { status: 404 });
    const { status, reason } = await receive(id, Object.fromEntries(new URLSearchParams(await request.text())));
    if (status !== 'rejected') return Response.json({});
    return Response.json({ error: 'invalid_request', error_description: reason }, { status: 400 });
  }

  const outcome = (id: string) => sessions.get(id).outcome;

  return { handler, createLink, createDcApiRequest, receive, outcome, rootPem: own.rootPem };
}
