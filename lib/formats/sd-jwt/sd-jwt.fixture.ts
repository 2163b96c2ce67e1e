import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { assertBinding } from '../../credentials/challenge.ts';
import { assertChecks } from '../../credentials/checks.ts';
import { KeyManager } from '../../crypto/key-manager.ts';
import { DidResolver } from '../../dids/resolver.ts';
import { createHttp } from '../../http/guarded-fetch.ts';
import { openPresentation, verifyPresentation } from '../presentations.ts';
import { sdJwt } from './format.ts';
import { keyBindingChecks } from './presentation.ts';

export const ISSUER = 'https://issuer.example.com/t';
export const METADATA_URL = 'https://issuer.example.com/.well-known/jwt-vc-issuer/t';

export async function newSigner(algorithm = 'P-256') {
  const keys = new KeyManager();
  return keys.getSigner({ keyUri: await keys.generateKey({ algorithm }) });
}

/** A context whose network is `served`: a handler, or a map from URL to text or JSON. `requests` logs the traffic. */
export function contextFor(served = {}, overrides = {}) {
  const requests = [];
  const fetch = async (url, init) => {
    requests.push(`${init.method} ${url}`);
    if (typeof served === 'function') return served(new Request(url, init));
    if (!(url in served)) return new Response('Not found', { status: 404 });
    return typeof served[url] === 'string' ? new Response(served[url]) : Response.json(served[url]);
  };
  const { now = Date.now } = overrides;
  const http = createHttp({ fetch });
  return {
    http,
    now,
    resolver: new DidResolver({ http, now, servers: {} }),
    trustedCertificates: [],
    requests,
    ...overrides,
  };
}

export const publishing = (...keys) => ({ [METADATA_URL]: { issuer: ISSUER, jwks: { keys } } });

export const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
export const digest = (text, hash = 'sha256') => createHash(hash).update(text).digest('base64url');

/** An SD-JWT with no real signature, for what is judged before one. */
export const unsigned = (claims, disclosures = [], header = {}) =>
  [
    `${encode({ alg: 'ES256', typ: 'dc+sd-jwt', ...header })}.${encode({ iss: ISSUER, vct: 'card', ...claims })}.AA`,
    ...disclosures,
    '',
  ].join('~');

export const refusedWith = (text, more = {}) => ({
  name: 'Web5Error',
  message: expect.stringContaining(text),
  ...more,
});

export async function verifySdJwtPresentation(token, options, context) {
  return (await verifyPresentation(openPresentation(token, sdJwt), options, context)).credentials[0];
}

/** The key-binding JWT alone. */
export async function verifyKeyBinding(token, holderKey, { audience, nonce }, context) {
  assertBinding(audience, nonce);
  await assertChecks(keyBindingChecks(token, holderKey, { audience, challenge: nonce }, context));
}
