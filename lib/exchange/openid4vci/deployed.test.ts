import { CompactEncrypt, compactDecrypt, decodeJwt, decodeProtectedHeader, importJWK, jwtVerify } from 'jose';
import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../common/limits.ts';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { generatePrivateKey } from '../../crypto/curves.ts';
import { toPublicJwk } from '../../crypto/jwk.ts';
import { signJwt } from '../../crypto/jwt.ts';
import { refusedWith } from '../../formats/sd-jwt/sd-jwt.fixture.ts';
import { startAuthorization } from './authorization.ts';
import { clientDemand } from './client.ts';
import { PRE_AUTHORIZED_GRANT, parseOffer } from './offer.ts';
import { ACCESS, CARD, ISSUER, issueFor, proofIn, refuse, scriptedIssuer } from './scripted-issuer.fixture.ts';

// What deployed issuers send and demand, beyond the letter of the standard.

const METADATA = '/.well-known/openid-credential-issuer';
const methods = (...listed) => ({ token_endpoint_auth_methods_supported: listed });

describe('an offer and its metadata', () => {
  it.each([
    [`${ISSUER}/`, `${ISSUER}/`],
    [`${ISSUER}/`, ISSUER],
    [ISSUER, `${ISSUER}/`],
  ])('may name %s and %s, and the proof has the second', async (offered, described) => {
    const issuer = scriptedIssuer({
      offer: { credential_issuer: offered },
      metadata: { credential_issuer: described },
    });
    await issuer.collect();
    expect(issuer.context.requests[0]).toBe(`GET https://issuer.example.com${METADATA}/t`);
    expect(decodeJwt(proofIn(issuer.sent('/credential')[0].body)).aud).toBe(described);
  });

  it.each([null, '', []])('may have %j for whatever is optional', async (blank) => {
    const blanks = (...names) => Object.fromEntries(names.map((name) => [name, blank]));
    const issuer = scriptedIssuer({
      grant: { tx_code: blanks('length', 'input_mode', 'description'), ...blanks('authorization_server') },
      card: blanks('scope', 'proof_types_supported', 'credential_definition', 'credential_metadata'),
      metadata: blanks('nonce_endpoint', 'authorization_servers', 'credential_response_encryption', 'signed_metadata'),
      server: blanks('authorization_endpoint', 'grant_types_supported', 'token_endpoint_auth_methods_supported'),
      answers: { '/token': { ...ACCESS, ...blanks('token_type', 'refresh_token', 'authorization_details') } },
    });
    expect((await issuer.prepare()).grant.transactionCode).toEqual({ inputMode: 'numeric' });
    expect((await issuer.collect({ transactionCode: '1' })).state).toBe('issued');
  });

  it('may be encoded twice, and give the length of its code as text', () => {
    const grants = {
      [PRE_AUTHORIZED_GRANT]: { 'pre-authorized_code': 'a', tx_code: { length: '4', input_mode: 'pin' } },
    };
    const json = JSON.stringify({ credential_issuer: ISSUER, credential_configuration_ids: ['card'], grants });
    const { credential_offer: offer } = parseOffer(
      `a://?credential_offer=${encodeURIComponent(encodeURIComponent(json))}`,
    );
    expect(offer.grants[PRE_AUTHORIZED_GRANT].tx_code).toEqual({ length: 4, input_mode: 'text' });
  });

  it('may have broken display entries beside a good one', async () => {
    const card = { credential_metadata: { display: [null, 7, { locale: 'en', name: 'Card', logo: 'x' }] } };
    expect((await scriptedIssuer({ card }).prepare()).credentials[0].display.name).toBe('Card');
  });

  const OTHER = 'https://other.example.com';
  it('may name a server that is gone before the one that has the grant', async () => {
    const metadata = { authorization_servers: ['no address', OTHER, ISSUER] };
    expect((await scriptedIssuer({ metadata }).prepare()).server.issuer).toBe(ISSUER);
  });

  it('sends no code to a server without the grant while another is down', async () => {
    const issuer = scriptedIssuer({
      metadata: { authorization_servers: [ISSUER, OTHER] },
      server: { grant_types_supported: ['authorization_code'] },
      answers: { [`${OTHER}/.well-known/oauth-authorization-server`]: new Response(null, { status: 503 }) },
    });
    await expect(issuer.prepare()).rejects.toMatchObject({ code: 'unavailable' });
  });
});

describe('signed metadata', () => {
  const { x5c, signer } = makeCertificate('Signer');
  const members = { credential_endpoint: `${ISSUER}/signed`, credential_configurations_supported: { card: CARD } };
  const signed = (claims = {}, by = signer) => signJwt({ sub: ISSUER, ...members, ...claims }, by, { x5c });

  it('is used as the whole answer, and in place of the plain members', async () => {
    const token = await signed();
    const onlySigned = (_, { headers }) =>
      new Response(token, { status: headers.get('accept').includes('jwt') ? 200 : 406 });
    for (const script of [{ answers: { [METADATA]: onlySigned } }, { metadata: { signed_metadata: token } }]) {
      expect((await scriptedIssuer(script).prepare()).endpoints.credential).toBe(`${ISSUER}/signed`);
    }
  });

  it.each([
    ['about another issuer', () => signed({ sub: 'https://other.example.com', credential_issuer: ISSUER })],
    ['signed with another key', () => signed({}, makeCertificate('Other').signer)],
  ])('is never used when %s', async (_, make) => {
    const token = await make();
    await expect(scriptedIssuer({ answers: { [METADATA]: new Response(token) } }).prepare()).rejects.toThrow('signed');
    const { endpoints } = await scriptedIssuer({ metadata: { signed_metadata: token } }).prepare();
    expect(endpoints.credential).toBe(`${ISSUER}/credential`);
  });
});

describe('attestations and clients', () => {
  it.each([
    [{ scope: 'card' }, 'resource', ISSUER],
    [{}, 'authorization_details', expect.stringContaining(`"locations":["${ISSUER}"]`)],
  ])('asks a shared server for access to this issuer alone, given %j', async (card, parameter, value) => {
    const { prepare, context } = scriptedIssuer({
      card,
      metadata: { authorization_servers: [ISSUER] },
      server: { authorization_endpoint: `${ISSUER}/sign-in` },
      offer: { grants: {} },
    });
    const client = { clientId: 'lanyard', redirectUri: 'https://wallet.example.org/back' };
    const { url } = await startAuthorization(await prepare(), client, context);
    expect(new URL(url).searchParams.get(parameter)).toEqual(value);
  });

  const card = { proof_types_supported: { jwt: { key_attestations_required: {} } } };

  it('sends a plain proof where a key attestation is asked for, and gives that as the cause of a refusal', async () => {
    const issuer = scriptedIssuer({ card });
    await issuer.collect();
    const header = decodeProtectedHeader(proofIn(issuer.sent('/credential')[0].body));
    expect(Object.keys(header).sort()).toEqual(['alg', 'jwk', 'typ']);
    const strict = scriptedIssuer({ card, answers: { '/credential': refuse('invalid_proof') } });
    await expect(strict.collect()).rejects.toMatchObject({ reason: 'keyAttestation' });
  });

  it.each([
    [{ card: { proof_types_supported: { attestation: {} } } }, 'keyAttestation'],
    [{ server: methods('attest_jwt_client_auth') }, 'walletAttestation'],
  ])('spends no code where only an attestation will do: %j', async (script, reason) => {
    const issuer = scriptedIssuer(script);
    await expect(issuer.redeem()).rejects.toMatchObject({ code: 'unsupported', reason });
    expect(issuer.sent('/token')).toEqual([]);
  });

  it.each([
    [methods('client_secret_basic'), 'secret'],
    [methods('client_secret_post', 'private_key_jwt'), 'registeredKey'],
    [methods('attest_jwt_client_auth', 'public'), undefined],
    [{ ...methods('client_secret_basic'), 'pre-authorized_grant_anonymous_access_supported': true }, undefined],
  ])('knows beforehand that %j demands %s', async (listed, demand) => {
    const { server, grant } = await scriptedIssuer({ server: listed }).prepare();
    expect(clientDemand(server, grant)).toBe(demand);
  });

  it('names no client to a server that refuses the parameter', async () => {
    const token = (form) =>
      form.client_id ? refuse('invalid_request', { error_description: 'No client_id' }) : ACCESS;
    expect((await scriptedIssuer({ answers: { '/token': token } }).collect()).state).toBe('issued');
  });

  it('signs each request of a registered client anew, for the server and for no endpoint', async () => {
    const wantsNonce = [Response.json({ error: 'use_dpop_nonce' }, { status: 400, headers: { 'dpop-nonce': 'n' } })];
    const issuer = scriptedIssuer({
      offer: { grants: {} },
      server: {
        authorization_endpoint: `${ISSUER}/authorize`,
        pushed_authorization_request_endpoint: `${ISSUER}/par`,
        dpop_signing_alg_values_supported: ['ES256'],
      },
      answers: { '/par': () => wantsNonce.pop() ?? { request_uri: 'urn:a' } },
    });
    const client = { clientId: 'desk', clientKey: generatePrivateKey('P-256'), redirectUri: 'https://wallet.example/' };
    const { url } = await startAuthorization(await issuer.prepare(), client, issuer.context);
    expect(url).toBe(`${ISSUER}/authorize?client_id=desk&request_uri=urn%3Aa`);
    const key = await importJWK(toPublicJwk(client.clientKey), 'ES256');
    const expected = { issuer: 'desk', subject: 'desk', audience: ISSUER };
    const verified = await Promise.all(
      issuer.sent('/par').map(({ body }) => jwtVerify(body.client_assertion, key, expected)),
    );
    expect(new Set(verified.map(({ payload }) => payload.jti)).size).toBe(2);
  });
});

describe('answers', () => {
  it.each([
    ['invalid_tx_code', undefined, 'wrongTransactionCode'],
    ['invalid_pin', undefined, 'wrongTransactionCode'],
    ['invalid_request', 'The transaction code is wrong', 'wrongTransactionCode'],
    ['invalid_request', 'No mapping', 'issuerRefused'],
  ])('%s (%s) to a typed code is %s', async (error, error_description, reason) => {
    const issuer = scriptedIssuer({
      grant: { tx_code: {} },
      answers: { '/token': refuse(error, { error_description }) },
    });
    await expect(issuer.redeem({ transactionCode: '1' })).rejects.toMatchObject({ reason });
  });

  it.each([
    ['Bearer error="invalid_token", error_description="Bad \\"aud\\""', 'Bad "aud"', 'accessExpired'],
    ['DPoP algs="ES256", error=invalid_dpop_proof', 'invalid_dpop_proof', 'issuerRefused'],
  ])('a 401 with %s gives its cause', async (challenge, cause, reason) => {
    const answer = new Response(null, { status: 401, headers: { 'www-authenticate': challenge } });
    const issuer = scriptedIssuer({ answers: { '/credential': answer } });
    await expect(issuer.collect()).rejects.toMatchObject(refusedWith(cause, { reason }));
  });

  it('a DPoP nonce on a success serves the next request, and no other issuance', async () => {
    const answer = Response.json({ ...ACCESS, token_type: 'DPoP' }, { headers: { 'dpop-nonce': 'kept' } });
    const issuer = scriptedIssuer({
      server: { dpop_signing_alg_values_supported: ['ES256'] },
      answers: { '/token': answer },
    });
    await issuer.collect();
    await issuer.redeem();
    const nonces = (path) => issuer.sent(path).map(({ headers }) => decodeJwt(headers.get('dpop')).nonce);
    expect(nonces('/credential')).toEqual(['kept']);
    expect(nonces('/token')).toEqual([undefined, undefined]);
  });

  it('a demand for DPoP that the metadata left out is met', async () => {
    const token = (_, { headers }) =>
      headers.has('dpop') ? { ...ACCESS, token_type: 'DPoP' } : refuse('invalid_dpop_proof');
    const issuer = scriptedIssuer({ answers: { '/token': token } });
    await issuer.collect();
    expect(issuer.sent('/credential')[0].headers.get('authorization')).toBe('DPoP access');
  });

  function compressing(paddingBytes) {
    const key = generatePrivateKey('P-256');
    const encryption = { zip_values_supported: ['DEF'], enc_values_supported: ['A128GCM'], encryption_required: true };
    async function credential(body) {
      const { plaintext, protectedHeader } = await compactDecrypt(body, await importJWK(key, 'ECDH-ES'));
      if (protectedHeader.zip !== 'DEF') return refuse('invalid_encryption_parameters');
      const message = JSON.parse(Buffer.from(plaintext));
      const { jwk, enc } = message.credential_response_encryption;
      const json =
        JSON.stringify({ credentials: [{ credential: await issueFor(message) }] }) + ' '.repeat(paddingBytes);
      const jwe = new CompactEncrypt(Buffer.from(json)).setProtectedHeader({ alg: jwk.alg, enc, zip: 'DEF' });
      return new Response(await jwe.encrypt(await importJWK(jwk)));
    }
    const keys = [{ x: 'no type' }, { kty: 'RSA', alg: 'RSA-OAEP' }, toPublicJwk(key)];
    return scriptedIssuer({
      metadata: {
        credential_request_encryption: { ...encryption, jwks: { keys } },
        credential_response_encryption: encryption,
      },
      answers: { '/credential': credential },
    });
  }

  it('the key for an encrypted one travels encrypted, though the issuer does not insist', async () => {
    const key = generatePrivateKey('P-256');
    const metadata = {
      credential_request_encryption: { jwks: { keys: [toPublicJwk(key)] }, encryption_required: false },
      credential_response_encryption: { encryption_required: true },
    };
    const issuer = scriptedIssuer({ metadata, answers: { '/credential': refuse('credential_request_denied') } });
    await expect(issuer.collect()).rejects.toMatchObject(refusedWith('credential_request_denied'));
    const { plaintext } = await compactDecrypt(issuer.sent('/credential')[0].body, await importJWK(key, 'ECDH-ES'));
    expect(JSON.parse(Buffer.from(plaintext))).toHaveProperty('credential_response_encryption.jwk');
  });

  it('a compressed one is inflated, under a cap', async () => {
    expect((await compressing(1_000_000).collect()).state).toBe('issued');
    await expect(compressing(LIMITS.requestBytes).collect()).rejects.toMatchObject({ reason: 'undecryptable' });
  });
});
