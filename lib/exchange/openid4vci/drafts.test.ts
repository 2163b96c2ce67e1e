import { CompactEncrypt, decodeJwt, importJWK } from 'jose';
import { describe, expect, it } from 'vitest';
import { pollDeferred } from './collect.ts';
import { ACCESS, CARD, ISSUER, issueFor, proofIn, refuse, scriptedIssuer } from './scripted-issuer.fixture.ts';

const proof = { proof_type: 'jwt', jwt: expect.any(String) };
const TYPES = ['VerifiableCredential', 'MembershipCredential'];
const withNonce = { '/token': { ...ACCESS, c_nonce: 'first' } };
const nonceEndpoint = { nonce_endpoint: `${ISSUER}/nonce` };
const bodies = (issuer, path = '/credential') => issuer.sent(path).map(({ body }) => body);
const pollWhenDue = ({ context }, session, deferred) =>
  pollDeferred(session, deferred, { ...context, now: () => deferred.notBefore });

describe('drafts 13 and 14', () => {
  const membership = { format: 'jwt_vc_json', cryptographic_binding_methods_supported: ['did'] };
  it.each([
    ['identity', { format: 'vc+sd-jwt' }, { format: 'vc+sd-jwt', vct: CARD.vct }],
    ['membership', { ...membership, types: TYPES }, { format: 'jwt_vc_json', credential_definition: { type: TYPES } }],
  ])('ask for the %s by its type, with the nonce of the token', async (id, card, named) => {
    const credential = async (message) => ({ credential: await issueFor(message, id), c_nonce: 'next' });
    const issuer = scriptedIssuer({ card, answers: { ...withNonce, '/credential': credential } });
    expect(await issuer.collect()).toMatchObject({ state: 'issued', nonce: 'next' });
    expect(bodies(issuer)).toEqual([{ ...named, proof }]);
    expect(decodeJwt(proofIn(bodies(issuer)[0]))).toMatchObject({ nonce: 'first', aud: ISSUER });
  });

  it('take the nonce from a refusal, and a list of bare credentials', async () => {
    const credential = async (message) =>
      decodeJwt(proofIn(message)).nonce === 'fresh'
        ? { credentials: [await issueFor(message)], credential: null }
        : refuse('invalid_proof', { c_nonce: 'fresh' });
    const issuer = scriptedIssuer({ answers: { ...withNonce, '/credential': credential } });
    expect((await issuer.collect()).state).toBe('issued');
    expect(bodies(issuer)).toHaveLength(2);
  });

  it('prove a key where the token has a nonce and the metadata names no binding', async () => {
    const issuer = scriptedIssuer({ card: { cryptographic_binding_methods_supported: null }, answers: withNonce });
    await issuer.collect();
    expect(bodies(issuer)).toMatchObject([{ proof }]);
  });

  it('wait through issuance_pending for an answer that is encrypted to the first key', async () => {
    let first: object;
    async function encrypt(answer) {
      const { jwk, alg, enc } = first.credential_response_encryption;
      const jwe = new CompactEncrypt(Buffer.from(JSON.stringify(answer))).setProtectedHeader({ alg, enc });
      return new Response(await jwe.encrypt(await importJWK(jwk, alg)));
    }
    const pending = [refuse('issuance_pending', { interval: 60 })];
    const encryption = { alg_values_supported: ['ECDH-ES+A256KW'], enc_values_supported: ['A128GCM'] };
    const issuer = scriptedIssuer({
      metadata: { credential_response_encryption: { ...encryption, encryption_required: true } },
      answers: {
        ...withNonce,
        '/credential': (message) => {
          first = message;
          return encrypt({ transaction_id: 'later' });
        },
        '/deferred': async () => pending.pop() ?? encrypt({ credential: await issueFor(first) }),
      },
    });
    const { session, deferred } = await issuer.collect();
    const { deferred: again } = await pollWhenDue(issuer, session, deferred);
    expect(again.notBefore).toBe(deferred.notBefore + 60_000);
    expect((await pollWhenDue(issuer, session, again)).state).toBe('issued');
  });
});

describe('draft 15', () => {
  it('asks by configuration, with one proof', async () => {
    const card = { display: [{ name: 'Card' }] };
    const issuer = scriptedIssuer({ card, metadata: nonceEndpoint, answers: { '/nonce': { c_nonce: 'n' } } });
    expect((await issuer.collect()).session.entitlements[0].display.name).toBe('Card');
    expect(bodies(issuer)).toEqual([{ credential_configuration_id: 'card', proof }]);
  });
});

describe('draft 11', () => {
  it.each([['member'], [{ format: 'jwt_vc', types: TYPES }]])(
    'offers %j, for a PIN and an acceptance token',
    async (entry) => {
      const described = {
        id: 'member',
        format: 'jwt_vc',
        types: TYPES,
        cryptographic_binding_methods_supported: ['did'],
      };
      const issuer = scriptedIssuer({
        offer: { credential_configuration_ids: undefined, credentials: [entry] },
        grant: { user_pin_required: true },
        metadata: {
          credential_configurations_supported: undefined,
          credentials_supported: [7, described],
          token_endpoint: `${ISSUER}/token`,
        },
        answers: {
          ...withNonce,
          '/.well-known/oauth-authorization-server': undefined,
          '/credential': { acceptance_token: 'later' },
          '/deferred': async () => ({ credential: await issueFor(bodies(issuer)[0], 'membership') }),
        },
      });
      const { session, deferred } = await issuer.collect({ transactionCode: '1234' });
      expect(bodies(issuer, '/token')[0]).toMatchObject({ user_pin: '1234' });
      expect(bodies(issuer)).toEqual([{ format: 'jwt_vc', types: TYPES, proof }]);
      expect((await pollWhenDue(issuer, session, deferred)).state).toBe('issued');
      expect(issuer.sent('/deferred')[0].headers.get('authorization')).toBe('Bearer later');
    },
  );
});

describe('metadata that looks like no version', () => {
  it('has 1.0 tried first, and then the drafts', async () => {
    const credential = async (message) =>
      message.vct ? { credential: await issueFor(message) } : refuse('invalid_request');
    const issuer = scriptedIssuer({ answers: { '/credential': credential } });
    expect((await issuer.collect()).state).toBe('issued');
    expect(bodies(issuer).map(Object.keys)).toEqual([
      ['credential_configuration_id', 'proofs'],
      ['credential_configuration_id', 'proof'],
      ['format', 'vct', 'proof'],
    ]);
  });

  it('is not asked again after a request that was understood and denied', async () => {
    const issuer = scriptedIssuer({ answers: { '/credential': refuse('credential_request_denied') } });
    await expect(issuer.collect()).rejects.toMatchObject({ reason: 'issuerRefused' });
    expect(bodies(issuer)).toHaveLength(1);
  });
});
