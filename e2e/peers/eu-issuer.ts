import { createHash, generateKeyPairSync, randomBytes, randomUUID, sign } from 'node:crypto';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import * as jose from 'jose';
import { makeCertificate } from '../../lib/credentials/x509/certificate.fixture.ts';
import { PID_TYPE } from './eu-verifier.ts';
import { remember } from './openid-authorization-server.ts';

// An issuer with the habits of the EU reference issuer: it asks for a key attestation and takes a plain proof, its
// authorization server has a path of its own, and its credentials name a back end that their certificate does not.

const PRE_AUTHORIZED = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';
const [PID, PID_MDOC] = ['eu.europa.ec.eudi.pid_vc_sd_jwt', 'eu.europa.ec.eudi.pid_mdoc'];

export const BACK_END = 'https://backend.issuer.example';
export const TRANSACTION_CODE = '52817';

const CLAIMS = {
  family_name: 'Müller',
  given_name: 'Erika',
  birthdate: '1984-01-26',
  nationalities: ['DE'],
  place_of_birth: { locality: 'Köln' },
};

const attested = {
  proof_signing_alg_values_supported: ['ES256'],
  key_attestations_required: { key_storage: ['iso_18045_high'], user_authentication: ['iso_18045_high'] },
};

const configuration = (id, name, members) => ({
  scope: id,
  cryptographic_binding_methods_supported: ['jwk', 'cose_key'],
  proof_types_supported: { jwt: attested, attestation: attested },
  credential_metadata: { display: [{ name, locale: 'en' }] },
  ...members,
});

const refuse = (error, status = 400) => Response.json({ error }, { status });

/** `encrypted` requires the encryption that it otherwise only offers. `enforcing` insists on the key attestation. */
export function createEuIssuer(origin: string, { vct = PID_TYPE, encrypted = false, enforcing = false } = {}) {
  const server = `${origin}/oidc`;
  const certificate = makeCertificate('PID Signer 01', { issuer: makeCertificate('PID Authority 01', { ca: true }) });
  const decryption = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const encryption = { enc_values_supported: ['A128CBC-HS256', 'A128GCM'], encryption_required: encrypted };
  const decryptionJwk = { ...decryption.publicKey.export({ format: 'jwk' }), use: 'enc', alg: 'ECDH-ES', kid: 'enc' };
  const metadata = {
    credential_issuer: origin,
    authorization_servers: [server],
    credential_endpoint: `${origin}/credential`,
    nonce_endpoint: `${origin}/nonce`,
    batch_credential_issuance: { batch_size: 100 },
    credential_request_encryption: { ...encryption, jwks: { keys: [decryptionJwk] } },
    credential_response_encryption: { ...encryption, alg_values_supported: ['RSA-OAEP-256', 'ECDH-ES'] },
    display: [{ name: 'Reference Issuer', locale: 'en' }],
    credential_configurations_supported: {
      [PID]: configuration(PID, 'PID (SD-JWT VC)', { format: 'dc+sd-jwt', vct }),
      [PID_MDOC]: configuration(PID_MDOC, 'PID (mdoc)', { format: 'mso_mdoc', doctype: 'eu.europa.ec.eudi.pid.1' }),
    },
  };
  const serverMetadata = {
    issuer: server,
    authorization_endpoint: `${server}/authorization`,
    pushed_authorization_request_endpoint: `${server}/pushed_authorization`,
    token_endpoint: `${server}/token`,
    token_endpoint_auth_methods_supported: ['public'],
    // It takes the pre-authorized code too, and does not list it.
    grant_types_supported: ['authorization_code', 'refresh_token'],
    code_challenge_methods_supported: ['S256'],
    dpop_signing_alg_values_supported: ['RS256', 'ES256', 'HS256'],
  };
  const sdJwt = new SDJwtVcInstance({
    signAlg: 'ES256',
    signer: (text) =>
      sign('sha256', Buffer.from(text), { key: certificate.privateKey, dsaEncoding: 'ieee-p1363' }).toString(
        'base64url',
      ),
    hasher: (text) => createHash('sha256').update(text).digest(),
    saltGenerator: () => randomBytes(16).toString('base64url'),
  });
  const [pushed, codes, accessTokens, nonces] = [new Map(), new Map(), new Map(), new Map()];

  async function dpopKeyOf(request) {
    const { protectedHeader } = await jose.jwtVerify(request.headers.get('dpop'), jose.EmbeddedJWK, {
      typ: 'dpop+jwt',
    });
    return jose.calculateJwkThumbprint(protectedHeader.jwk);
  }

  async function push(request) {
    const asked = Object.fromEntries(await request.formData());
    if (!asked.scope.split(' ').includes(PID)) return refuse('invalid_scope');
    return Response.json({ request_uri: remember(pushed, asked), expires_in: 60 }, { status: 201 });
  }

  /** Signs everyone in at once. */
  function authorize(request) {
    const asked = pushed.get(new URL(request.url).searchParams.get('request_uri'));
    const query = new URLSearchParams({ code: remember(codes, asked), state: asked.state, iss: server });
    return Response.redirect(`${asked.redirect_uri}?${query}`, 302);
  }

  async function token(request) {
    const form = Object.fromEntries(await request.formData());
    const code = form['pre-authorized_code'] ?? form.code;
    if (!codes.has(code)) return refuse('invalid_grant');
    if (form.grant_type === PRE_AUTHORIZED) {
      if (form.tx_code !== TRANSACTION_CODE) return refuse('invalid_tx_code');
    } else if (createHash('sha256').update(form.code_verifier).digest('base64url') !== codes.get(code).code_challenge) {
      return refuse('invalid_grant');
    }
    codes.delete(code);
    return Response.json({ access_token: remember(accessTokens, await dpopKeyOf(request)), token_type: 'DPoP' });
  }

  function nonce() {
    const value = remember(nonces, true);
    return Response.json({ c_nonce: value }, { headers: { 'dpop-nonce': value } });
  }

  async function issue(proof) {
    const options = { audience: origin, typ: 'openid4vci-proof+jwt' };
    const { payload, protectedHeader } = await jose.jwtVerify(proof, jose.EmbeddedJWK, options);
    // It could check no attestation, so one that is claimed is as bad as one that is missed.
    if (!nonces.has(payload.nonce) || enforcing || 'key_attestation' in protectedHeader) return undefined;
    const iat = Math.floor(Date.now() / 1000);
    const claims = { iss: BACK_END, iat, exp: iat + 90 * 86_400, vct, cnf: { jwk: protectedHeader.jwk }, ...CLAIMS };
    return sdJwt.issue(claims, { _sd: Object.keys(CLAIMS) }, { header: { x5c: certificate.x5c.slice(0, 1) } });
  }

  async function credential(request) {
    const [, accessToken] = request.headers.get('authorization').split(' ');
    if (accessTokens.get(accessToken) !== (await dpopKeyOf(request))) return refuse('invalid_token', 401);
    const body = await request.text();
    const message = JSON.parse(
      encrypted ? Buffer.from((await jose.compactDecrypt(body, decryption.privateKey)).plaintext) : body,
    );
    if (message.credential_configuration_id !== PID) return refuse('invalid_credential_request');
    const issued = await Promise.all(message.proofs.jwt.map(issue));
    if (issued.includes(undefined)) return refuse('invalid_proof');
    const answer = { credentials: issued.map((one) => ({ credential: one })), notification_id: randomUUID() };
    if (!encrypted) return Response.json(answer);
    const { jwk, enc } = message.credential_response_encryption;
    const jwe = new jose.CompactEncrypt(Buffer.from(JSON.stringify(answer))).setProtectedHeader({ alg: jwk.alg, enc });
    return new Response(await jwe.encrypt(await jose.importJWK(jwk)), {
      headers: { 'content-type': 'application/jwt' },
    });
  }

  const routes = new Map([
    ['GET /.well-known/openid-credential-issuer', () => Response.json(metadata)],
    ['GET /oidc/.well-known/openid-configuration', () => Response.json(serverMetadata)],
    ['POST /oidc/pushed_authorization', push],
    ['GET /oidc/authorization', authorize],
    ['POST /oidc/token', token],
    ['POST /nonce', nonce],
    ['POST /credential', credential],
  ]);

  function handle(request: Request) {
    const route = routes.get(`${request.method} ${new URL(request.url).pathname}`);
    return route?.(request) ?? new Response('Not found', { status: 404 });
  }

  /** The offer spells the issuer with a final slash, which the metadata does not. */
  function createLink({ signIn = false, scheme = 'haip-vci' } = {}): string {
    const tx_code = { length: 5, input_mode: 'numeric', description: 'Type the one-time code.' };
    const grants = signIn
      ? { authorization_code: {} }
      : { [PRE_AUTHORIZED]: { 'pre-authorized_code': remember(codes, {}), issuer_state: randomUUID(), tx_code } };
    const offer = { credential_issuer: `${origin}/`, credential_configuration_ids: [PID], grants };
    return `${scheme}://credential_offer?credential_offer=${encodeURIComponent(JSON.stringify(offer))}`;
  }

  return { handle, createLink };
}
