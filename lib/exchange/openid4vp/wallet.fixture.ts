import { createHash, randomUUID } from 'node:crypto';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import * as jose from 'jose';
import { ageQuery, createVerifier } from '../../../e2e/peers/openid-verifier.ts';
import { KeyManager } from '../../crypto/key-manager.ts';
import { BearerDid } from '../../dids/bearer-did.ts';
import { didJwkDocument, didJwkOf } from '../../dids/methods/jwk.ts';
import { DidResolver } from '../../dids/resolver.ts';
import { decodeSdJwtVc } from '../../formats/sd-jwt/decode.ts';
import { decodeCredential } from '../../formats/table.ts';
import { createHttp } from '../../http/guarded-fetch.ts';
import { defaultAnswers } from '../rules.ts';
import { matchRequest } from './match.ts';
import { buildResponse } from './response.ts';

export const VCT = 'https://issuer.example/identity';
export const SITE = 'https://verifier.example';

export async function createIdentity(algorithm = 'P-256') {
  const keyManager = new KeyManager();
  const publicKey = await keyManager.getPublicKey({ keyUri: await keyManager.generateKey({ algorithm }) });
  const uri = didJwkOf(publicKey);
  return Object.assign(new BearerDid({ uri, document: didJwkDocument(uri), keyManager }), { publicKey });
}

export const holder = await createIdentity();

const issuerKeys = await jose.generateKeyPair('ES256');
export const ISSUER = didJwkOf(await jose.exportJWK(issuerKeys.publicKey));

/** Issued by @sd-jwt/sd-jwt-vc. Unless `frame` says otherwise, each of `claims` is hidden. */
export async function sdJwt(claims, { frame = { _sd: Object.keys(claims) }, visible = {}, header = {} } = {}) {
  const token = await new SDJwtVcInstance({
    signAlg: 'ES256',
    saltGenerator: () => randomUUID(),
    hasher: (data) => createHash('sha256').update(data).digest(),
    signer: async (data) => {
      const signature = await crypto.subtle.sign(
        { name: 'ECDSA', hash: 'SHA-256' },
        issuerKeys.privateKey,
        Buffer.from(data),
      );
      return Buffer.from(signature).toString('base64url');
    },
  }).issue({ iss: ISSUER, vct: VCT, cnf: { jwk: holder.publicKey }, ...visible, ...claims }, frame, { header });
  return decodeSdJwtVc(token);
}

export async function jwtVc(type, claims, { subject = holder.uri, context = [] } = {}) {
  const vc = {
    '@context': ['https://www.w3.org/2018/credentials/v1', ...context],
    type: ['VerifiableCredential', type].flat(),
    credentialSubject: claims,
  };
  const jwt = new jose.SignJWT({ vc, iss: ISSUER, nbf: 1_700_000_000, ...(subject && { sub: subject }) });
  return decodeCredential(
    await jwt.setProtectedHeader({ alg: 'ES256', typ: 'JWT', kid: `${ISSUER}#0` }).sign(issuerKeys.privateKey),
  );
}

export const identityCard = await sdJwt({ given_name: 'Jürgen', birthdate: '1990-01-02', age_over_18: true });

/** A context whose network is `handler` alone. `sent` lists what went to it. */
export function contextFor(handler, trustedCertificates = []) {
  const sent = [];
  const fetch = async (url, init) => {
    sent.push({
      url,
      method: init.method,
      headers: init.headers,
      form: Object.fromEntries(new URLSearchParams(init.body ?? '')),
    });
    return handler(new Request(url, init));
  };
  const http = createHttp({ fetch });
  const resolver = new DidResolver({ http, now: Date.now, servers: {} });
  return { http, resolver, now: Date.now, trustedCertificates, sent };
}

export async function setUp() {
  const verifier = await createVerifier({ baseUrl: `${SITE}/vp`, dcql: ageQuery(VCT) });
  return { verifier, context: contextFor(verifier.handler, [verifier.rootPem]) };
}

/** Answers with the defaults, from a request that has been through storage. */
export function approve(request, credentials = [identityCard], identity = holder) {
  const stored = JSON.parse(JSON.stringify(request));
  const answers = defaultAnswers(matchRequest(stored, credentials));
  return buildResponse(stored, answers, { holderOf: async () => identity, now: Date.now });
}

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail')),
    (error) => error,
  );
