import { decodeProtectedHeader } from 'jose';
import { createCredentialSigner, IDENTITY_TYPE } from '../../../e2e/peers/openid-credentials.ts';
import { contextFor, newSigner } from '../../formats/sd-jwt/sd-jwt.fixture.ts';
import { requestCredential } from './collect.ts';
import { prepareIssuance } from './issuance.ts';
import { PRE_AUTHORIZED_GRANT } from './offer.ts';
import { redeemOffer } from './session.ts';

export const ISSUER = 'https://issuer.example.com/t';
export const CARD = { format: 'dc+sd-jwt', vct: IDENTITY_TYPE, cryptographic_binding_methods_supported: ['jwk'] };
export const ACCESS = { access_token: 'access', token_type: 'Bearer' };

export const refuse = (error, more = {}) => Response.json({ error, ...more }, { status: 400 });
export const proofIn = (message) => message.proof?.jwt ?? message.proofs.jwt[0];

const signer = createCredentialSigner(ISSUER);

/** A credential that is bound to the key which `message` proves. */
export function issueFor(message, id = 'identity') {
  const { jwk, kid } = decodeProtectedHeader(proofIn(message));
  return signer.issue(id, kid ? { method: 'did', didUrl: kid } : { publicJwk: jwk });
}

async function bodyOf(request) {
  const type = request.headers.get('content-type') ?? '';
  if (type.includes('json')) return request.json();
  return type.includes('form') ? Object.fromEntries(await request.formData()) : request.text();
}

/**
 * An issuer that says what the test has it say. `answers` maps a path under the issuer, or a whole address, to JSON, a
 * response, or a function from the request's body to either. `sent` lists what came to each.
 */
export function scriptedIssuer({ card = {}, metadata = {}, server = {}, grant = {}, offer = {}, answers = {} } = {}) {
  const routes = {
    '/.well-known/openid-credential-issuer': {
      credential_issuer: ISSUER,
      credential_endpoint: `${ISSUER}/credential`,
      deferred_credential_endpoint: `${ISSUER}/deferred`,
      credential_configurations_supported: { card: { ...CARD, ...card } },
      ...metadata,
    },
    '/.well-known/oauth-authorization-server': { issuer: ISSUER, token_endpoint: `${ISSUER}/token`, ...server },
    '/token': ACCESS,
    '/credential': async (message) => ({ credentials: [{ credential: await issueFor(message) }] }),
    ...answers,
  };
  const log = [];
  const context = contextFor(async (request) => {
    const path = request.url.replace(ISSUER, '');
    const body = await bodyOf(request);
    log.push({ path, body, headers: request.headers });
    const answer = typeof routes[path] === 'function' ? await routes[path](body, request) : routes[path];
    if (answer instanceof Response) return answer.clone();
    return answer ? Response.json(answer) : new Response(null, { status: 404 });
  });
  const grants = { [PRE_AUTHORIZED_GRANT]: { 'pre-authorized_code': 'code', ...grant } };
  const prepare = () =>
    prepareIssuance({ credential_issuer: ISSUER, credential_configuration_ids: ['card'], grants, ...offer }, context);
  const redeem = async (options = {}) => redeemOffer(await prepare(), { clientId: 'lanyard', ...options }, context);
  async function collect(options = {}) {
    const session = await redeem(options);
    return { session, ...(await requestCredential(session, session.entitlements[0], await newSigner(), context)) };
  }
  return { context, prepare, redeem, collect, sent: (path) => log.filter((entry) => entry.path === path) };
}
