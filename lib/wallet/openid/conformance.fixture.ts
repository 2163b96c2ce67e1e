import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { SessionTranscript } from '@owf/mdoc';
import * as jose from 'jose';
import { expect } from 'vitest';
import { createCertificates } from '../../../e2e/peers/certificates.ts';
import { mdocContext } from '../../../e2e/peers/mdoc-context.ts';
import { createMdocIssuer, LICENCE_NAMESPACE, LICENCE_TYPE } from '../../../e2e/peers/mdoc-issuer.ts';
import { verifyDeviceResponse } from '../../../e2e/peers/mdoc-reader.ts';
import { IDENTITY_CLAIMS, IDENTITY_TYPE } from '../../../e2e/peers/openid-credentials.ts';
import { presentationChecks } from '../../../e2e/peers/presentation-checks.ts';
import { openidWorld, VERIFIER } from './openid.fixture.ts';

// A verifier that can send every variant of a request, sound or not, to a wallet with an identity card and a licence.

const office = createMdocIssuer();
export const world = await openidWorld({ mdoc: office });
await world.takeOffer({ ids: ['identity', 'licence'] });

const HOST = new URL(VERIFIER).hostname;
const encode = (json) => jose.base64url.encode(JSON.stringify(json));
const digestOf = (data) => createHash('sha256').update(data).digest('base64url');

const SIGNERS = [HOST, 'cosigner.example'].map((host) => {
  const { keys, x5c } = createCertificates(host);
  const did = `did:jwk:${encode(keys.publicKey.export({ format: 'jwk' }))}`;
  const clients = {
    x509_san_dns: { id: `x509_san_dns:${host}`, header: { x5c } },
    x509_hash: { id: `x509_hash:${digestOf(Buffer.from(x5c[0], 'base64'))}`, header: { x5c } },
    decentralized_identifier: { id: `decentralized_identifier:${did}`, header: { kid: `${did}#0` } },
    'pre-registered': { id: 'shop-7', header: { kid: 'registered' } },
  };
  return { key: keys.privateKey, clients };
});

const encryption = await jose.generateKeyPair('ECDH-ES');
const ENCRYPTION_KEY = { ...(await jose.exportJWK(encryption.publicKey)), kid: 'answers', use: 'enc', alg: 'ECDH-ES' };

async function checkSdJwt(token, { audience, nonce }, query) {
  const { verifyDcql } = presentationChecks(() => world.issuer.publicKey);
  const presentations = { [query.id]: [token] };
  const verified = await verifyDcql({ query: { credentials: [query] }, presentations }, { audience, nonce });
  const binding = token.split('~').at(-1);
  expect(jose.decodeProtectedHeader(binding)).toEqual({ typ: 'kb+jwt', alg: 'ES256' });
  expect(jose.decodeJwt(binding)).toEqual({
    aud: audience,
    nonce,
    iat: Math.floor(world.clock.time / 1000),
    sd_hash: digestOf(token.slice(0, -binding.length)),
  });
  return Object.keys(verified[query.id][0]).filter((name) => name in IDENTITY_CLAIMS);
}

async function checkMdoc(token, { audience: clientId, nonce, origin, responseUri, isEncrypted }) {
  expect(token).toMatch(/^[\w-]+$/);
  const jwkThumbprint = isEncrypted
    ? jose.base64url.decode(await jose.calculateJwkThumbprint(ENCRYPTION_KEY))
    : undefined;
  const transcript = await (responseUri
    ? SessionTranscript.forOid4Vp({ clientId, responseUri, nonce, jwkThumbprint }, mdocContext)
    : SessionTranscript.forOid4VpDcApi({ origin, nonce, jwkThumbprint }, mdocContext));
  const documents = await verifyDeviceResponse(token, transcript, office.rootPem);
  expect(documents).toMatchObject([{ docType: LICENCE_TYPE }]);
  return Object.values(documents[0].nameSpaces).flatMap(Object.keys);
}

export const CLAIMS = ['family_name', 'given_name'];

/** `check` verifies a presentation, and names the hidden claims that it reveals. */
export const FORMATS = {
  'dc+sd-jwt': {
    metaFor: (type = IDENTITY_TYPE) => ({ vct_values: [type] }),
    parent: [],
    algorithms: { 'sd-jwt_alg_values': ['ES256', 'PS256'], 'kb-jwt_alg_values': ['ES256', 'PS256'] },
    check: checkSdJwt,
  },
  mso_mdoc: {
    metaFor: (type = LICENCE_TYPE) => ({ doctype_value: type }),
    parent: [LICENCE_NAMESPACE],
    algorithms: { issuerauth_alg_values: [-7] },
    check: checkMdoc,
  },
};

function parametersFor({ format, mode, method, prefix }, origin, responseUri) {
  const { metaFor, parent, algorithms } = FORMATS[format];
  const claims = CLAIMS.map((name) => ({ path: [...parent, name] }));
  const keys = {
    jwks: { keys: [{ ...ENCRYPTION_KEY }] },
    encrypted_response_enc_values_supported: ['A128GCM', 'A256GCM'],
  };
  const named = prefix === 'redirect_uri' ? `redirect_uri:${responseUri}` : SIGNERS[0].clients[prefix]?.id;
  return {
    response_type: 'vp_token',
    response_mode: mode,
    nonce: `${randomBytes(16).toString('base64url')}-._~`,
    client_id: method === 'multisigned' ? undefined : named,
    ...(responseUri && { response_uri: responseUri, state: randomUUID() }),
    ...(method.match(/^(multi)?signed/) && { aud: 'https://self-issued.me/v2' }),
    ...(!responseUri && method !== 'unsigned' && { expected_origins: [origin] }),
    dcql_query: { credentials: [{ id: 'card', format, meta: metaFor(), claims }] },
    client_metadata: { vp_formats_supported: { [format]: algorithms }, ...(mode.endsWith('.jwt') && keys) },
  };
}

/** The request object. A forged signature is a sound one over other text. */
async function secure(parameters, { method, prefix }, { forged = [], nameOf = (id) => id }) {
  if (method === 'unsigned') return `${encode({ alg: 'none' })}.${encode(parameters)}.`;
  const isMultiple = method === 'multisigned';
  const signing = SIGNERS.slice(0, isMultiple ? 2 : 1).map(async ({ key, clients }, index) => {
    const { id, header } = clients[prefix];
    const whole = { alg: 'ES256', typ: 'oauth-authz-req+jwt', ...header, ...(isMultiple && { client_id: nameOf(id) }) };
    const text = JSON.stringify(forged.includes(index) ? {} : parameters);
    const { payload: _, ...signature } = await new jose.FlattenedSign(Buffer.from(text))
      .setProtectedHeader(whole)
      .sign(key);
    return signature;
  });
  const [signatures, payload] = [await Promise.all(signing), encode(parameters)];
  return isMultiple ? { payload, signatures } : [signatures[0].protected, payload, signatures[0].signature].join('.');
}

const routes = new Map();
world.servers.meddle = (request) => routes.get(request.url)?.(request) ?? new Response(null, { status: 404 });

function linkFor(session, variant, twist) {
  const { parameters, responseUri, fetches, posts } = session;
  const record = async (list, request) => {
    const form = Object.fromEntries(new URLSearchParams(await request.text()));
    list.push({ method: request.method, headers: Object.fromEntries(request.headers), form });
    return form;
  };
  for (const url of [responseUri, parameters.response_uri]) {
    routes.set(url, (request) => record(posts, request).then(() => Response.json(twist.reply ?? {})));
  }
  const request_uri = `${responseUri}-request`;
  routes.set(request_uri, async (request) => {
    const { wallet_nonce } = await record(fetches, request);
    return new Response(await secure({ ...parameters, wallet_nonce }, variant, twist));
  });
  const query = variant.method === 'query' ? parameters : { request_uri, client_id: parameters.client_id };
  const written = Object.entries({ ...query, ...twist.inLink })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]);
  return `openid4vp://?${new URLSearchParams(written)}`;
}

async function openResponse(sent, { isEncrypted, responseUri }) {
  if (!isEncrypted || sent.error)
    return { ...sent, ...(responseUri && sent.vp_token && { vp_token: JSON.parse(sent.vp_token) }) };
  expect(Object.keys(sent)).toEqual(['response']);
  const { plaintext, protectedHeader } = await jose.compactDecrypt(sent.response, encryption.privateKey);
  expect(protectedHeader).toMatchObject({ alg: 'ECDH-ES', enc: 'A256GCM', kid: ENCRYPTION_KEY.kid });
  expect(protectedHeader).not.toHaveProperty('cty');
  return JSON.parse(Buffer.from(plaintext).toString());
}

/** Puts a request before the person. `twist.change` may alter its parameters before they are signed. */
export async function ask(variant, twist = {}) {
  // A new page each time, since one that is often refused is paused.
  const origin = `https://${randomUUID()}.example`;
  const responseUri = variant.mode.startsWith('direct_post') ? `${VERIFIER}/${randomUUID()}` : undefined;
  const parameters = parametersFor(variant, origin, responseUri);
  twist.change?.(parameters, variant);
  const session = {
    parameters,
    origin,
    responseUri,
    nonce: parameters.nonce,
    audience: responseUri ? parameters.client_id : `origin:${origin}`,
    isEncrypted: variant.mode.endsWith('.jwt'),
    fetches: [],
    posts: [],
  };
  const protocol = `openid4vp-v1-${variant.method}`;
  const dataFor = async () =>
    variant.method === 'unsigned'
      ? JSON.parse(JSON.stringify(parameters))
      : { request: await secure(parameters, variant, twist) };
  const call = responseUri
    ? await world.ask(origin, 'linkRequest', linkFor(session, variant, twist))
    : await world.ask(origin, 'digitalRequest', [{ protocol, data: await dataFor() }]);

  /** The parameters of the one response, once the request has ended. */
  async function response() {
    const { result } = await call.outcome;
    if (!responseUri) {
      expect(result.protocol).toBe(protocol);
      return openResponse(result.data, session);
    }
    await expect.poll(() => session.posts, { interval: 1, timeout: 30_000 }).toHaveLength(1);
    const [{ method, headers, form }] = session.posts;
    expect([method, headers['content-type']]).toEqual(['POST', 'application/x-www-form-urlencoded']);
    return openResponse(form, session);
  }
  return { ...session, id: call.id, outcome: call.outcome, view: await call.view(), response };
}
