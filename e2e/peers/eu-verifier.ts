// A verifier that behaves as the EU reference verifier does: a signed request that can be fetched once, a check of the
// wallet's metadata, and an encrypted response to a key that serves one transaction.
import { createHash, randomUUID } from 'node:crypto';
import * as jose from 'jose';
import { createCertificates } from './certificates.ts';
import type { Outcome } from './openid-verifier.ts';
import { type IssuerKey, presentationChecks } from './presentation-checks.ts';

export interface Transaction {
  dcql: object;
  scheme?: 'haip-vp' | 'eudi-openid4vp' | 'mdoc-openid4vp' | 'openid4vp';
  prefix?: 'x509_hash' | 'x509_san_dns' | 'pre-registered';
  method?: 'get' | 'post';
}

export const PID_TYPE = 'urn:eudi:pid:1';

/** One claim of the identity card, as an SD-JWT or else as an mdoc. */
export const pidQuery = (path: string[], vct = PID_TYPE) => ({
  credentials: [
    {
      id: 'mdoc',
      format: 'mso_mdoc',
      meta: { doctype_value: 'eu.europa.ec.eudi.pid.1' },
      claims: [{ path: ['eu.europa.ec.eudi.pid.1', path[0]], intent_to_retain: false }],
    },
    { id: 'pid', format: 'dc+sd-jwt', meta: { vct_values: [vct] }, claims: [{ path }] },
  ],
  credential_sets: [{ options: [['mdoc'], ['pid']] }],
});

const FORMATS = {
  'dc+sd-jwt': { 'sd-jwt_alg_values': ['ES256'], 'kb-jwt_alg_values': ['ES256'] },
  mso_mdoc: { issuerauth_alg_values: [-7], deviceauth_alg_values: [-7] },
};

const refuse = (error: string) => Response.json({ error }, { status: 400 });

function suits(wallet, { dcql, prefix }): boolean {
  return (
    dcql.credentials.every(({ format }) => format in wallet.vp_formats_supported) &&
    (wallet.client_id_prefixes_supported ?? ['pre-registered']).includes(prefix) &&
    wallet.request_object_signing_alg_values_supported?.includes('ES256') &&
    wallet.response_types_supported?.includes('vp_token') &&
    wallet.response_modes_supported?.includes('direct_post.jwt')
  );
}

/** `handler` serves `/wallet/request.jwt/<id>` and `/wallet/direct_post/<id>` at `origin`. */
export function createEuVerifier(origin: string, issuerKey?: IssuerKey) {
  const { hostname } = new URL(origin);
  const { keys, x5c, rootPem } = createCertificates(hostname);
  const { verifyDcql } = presentationChecks(issuerKey);
  const clientIds = {
    x509_hash: `x509_hash:${createHash('sha256').update(Buffer.from(x5c[0], 'base64')).digest('base64url')}`,
    x509_san_dns: `x509_san_dns:${hostname}`,
    'pre-registered': 'Verifier',
  };
  const transactions = new Map();

  async function createLink({ dcql, scheme = 'haip-vp', prefix = 'x509_hash', method = 'get' }: Transaction) {
    const [id, nonce, encryption] = [randomUUID(), randomUUID(), await jose.generateKeyPair('ECDH-ES')];
    transactions.set(id, { id, dcql, prefix, method, nonce, encryption, outcome: { status: 'pending' } });
    const request_uri = `${origin}/wallet/request.jwt/${id}`;
    const query = new URLSearchParams({ client_id: clientIds[prefix], request_uri, request_uri_method: method });
    return { id, link: `${scheme}://?${query}` };
  }

  async function serveRequest(transaction, method: string, { wallet_metadata, wallet_nonce }) {
    const { id, dcql, prefix, nonce, encryption } = transaction;
    if (transaction.fetched) return refuse('InvalidState');
    if (method === 'POST' && transaction.method !== 'post') return refuse('InvalidRequestUriMethod');
    if (wallet_metadata && !suits(JSON.parse(wallet_metadata), transaction)) return refuse('UnsupportedWalletMetadata');
    transaction.fetched = true;
    const key = { ...(await jose.exportJWK(encryption.publicKey)), kid: id, use: 'enc', alg: 'ECDH-ES' };
    const signer = prefix === 'pre-registered' ? { kid: 'verifier' } : { x5c };
    const token = await new jose.SignJWT({
      aud: 'https://self-issued.me/v2',
      client_id: clientIds[prefix],
      response_type: 'vp_token',
      response_mode: 'direct_post.jwt',
      response_uri: `${origin}/wallet/direct_post/${id}`,
      state: id,
      nonce,
      wallet_nonce,
      dcql_query: dcql,
      client_metadata: {
        jwks: { keys: [key] },
        encrypted_response_enc_values_supported: ['A128GCM', 'A256GCM'],
        vp_formats_supported: FORMATS,
      },
    })
      .setIssuedAt()
      .setProtectedHeader({ alg: 'ES256', typ: 'oauth-authz-req+jwt', ...signer })
      .sign(keys.privateKey);
    return new Response(token, { headers: { 'content-type': 'application/oauth-authz-req+jwt' } });
  }

  async function judge({ id, dcql, prefix, nonce, encryption }, response: string): Promise<Outcome> {
    const { payload, protectedHeader } = await jose.jwtDecrypt(response, encryption.privateKey);
    if (protectedHeader.kid !== id || payload.state !== id) throw new Error('IncorrectState');
    if (payload.error) return { status: 'error', error: payload.error };
    const binding = { nonce, audience: clientIds[prefix] };
    const claims = await verifyDcql({ query: dcql, presentations: payload.vp_token }, binding);
    return { status: 'verified', claims, encrypted: true };
  }

  async function handler(request: Request): Promise<Response> {
    const [, , action, id] = new URL(request.url).pathname.split('/');
    const transaction = transactions.get(id);
    if (!transaction) return new Response(null, { status: 404 });
    const form = Object.fromEntries(new URLSearchParams(await request.text()));
    if (action === 'request.jwt') return serveRequest(transaction, request.method, form);
    if (!transaction.fetched || transaction.outcome.status !== 'pending') return refuse('InvalidState');
    const rejected = ({ message }) => ({ status: 'rejected', reason: message });
    transaction.outcome = await judge(transaction, form.response).catch(rejected);
    return transaction.outcome.status === 'rejected' ? refuse(transaction.outcome.reason) : Response.json({});
  }

  const outcome = (id: string): Outcome => transactions.get(id).outcome;

  return { handler, createLink, outcome, rootPem };
}
