import { describe, expect, it } from 'vitest';
import { IDENTITY_CLAIMS, IDENTITY_TYPE, LOGO } from '../../../e2e/peers/openid-credentials.ts';
import { createOpenidIssuer } from '../../../e2e/peers/openid-issuer.ts';
import { didJwkOf } from '../../dids/methods/jwk.ts';
import { didKeyOf } from '../../dids/methods/key.ts';
import { contextFor, ISSUER, newSigner, refusedWith } from '../../formats/sd-jwt/sd-jwt.fixture.ts';
import { verifyCredential } from '../../formats/verify.ts';
import { finishAuthorization, isAuthorizationResponse, startAuthorization } from './authorization.ts';
import { pollDeferred, requestCredential } from './collect.ts';
import { prepareIssuance } from './issuance.ts';
import { fetchLogo } from './logo.ts';
import { redeemOffer, refreshSession } from './session.ts';

const client = { clientId: 'lanyard', redirectUri: 'https://wallet.example.org/back' };

/** What is left of a step's result after the background has stopped. */
const stored = (state) => JSON.parse(JSON.stringify(state));

/** `meddle` may answer in the issuer's place. */
async function offered(issuerOptions = {}, offerOptions = {}, meddle = () => undefined) {
  const issuer = createOpenidIssuer(ISSUER, issuerOptions);
  const context = contextFor(async (request) => (await meddle(request, issuer)) ?? issuer.handle(request));
  const offer = await issuer.createOffer(offerOptions);
  return { issuer, context, offer, issuance: stored(await prepareIssuance(offer.link, context)) };
}

async function signIn({ issuer, issuance, context }) {
  const pending = stored(await startAuthorization(issuance, client, context));
  return { pending, back: (await issuer.handle(new Request(pending.url))).headers.get('location') };
}

async function open(flow) {
  if (flow.issuance.grant.type === 'preAuthorized')
    return stored(await redeemOffer(flow.issuance, client, flow.context));
  const { pending, back } = await signIn(flow);
  return stored(await finishAuthorization(pending, back, flow.context));
}

async function collect(session, context, entitlement = session.entitlements[0]) {
  const signer = await newSigner(entitlement.binding.keyType);
  return { key: signer.publicKey, ...stored(await requestCredential(session, entitlement, signer, context)) };
}

const at = (path, answer) => (request, issuer) => (request.url === ISSUER + path ? answer(request, issuer) : undefined);

describe('with an issuer built on @openid4vc', () => {
  it.each([
    ['a pre-authorized code', {}, {}],
    ['an offer by reference', {}, { byReference: true }],
    ['DPoP with nonces', { dpop: true }, {}],
    ['credential identifiers', { scopes: false }, {}],
    ['required encryption', { encrypted: true }, {}],
    ['a pushed sign-in', {}, { signIn: true }],
    ['a pushed sign-in with DPoP and authorization details', { dpop: true, scopes: false }, { signIn: true }],
    ['a sign-in with DPoP that is not pushed', { dpop: true, pushed: false }, { signIn: true }],
  ])('collects an identity card by %s', async (_, issuerOptions, offerOptions) => {
    const flow = await offered(issuerOptions, offerOptions);
    const { token, key } = await collect(await open(flow), flow.context);
    expect(await verifyCredential(token, flow.context)).toMatchObject({
      issuer: ISSUER,
      types: [IDENTITY_TYPE],
      holderKey: key,
      document: IDENTITY_CLAIMS,
    });
  });

  it.each([
    ['did:jwk', didJwkOf],
    ['did:key', didKeyOf],
  ])('binds each of two formats to its own %s', async (method, didOf) => {
    const flow = await offered({ bindingMethods: [method] }, { ids: ['identity', 'membership'] });
    const session = await open(flow);
    const [card, membership] = await Promise.all(
      session.entitlements.map((one) => collect(session, flow.context, one)),
    );
    expect((await verifyCredential(card.token, flow.context)).holderKey).toContain(`${didOf(card.key)}#`);
    expect(await verifyCredential(membership.token, flow.context)).toMatchObject({
      format: 'jwt_vc',
      subject: didOf(membership.key),
    });
  });

  it('looks for metadata before the path, then after it, and does nothing else until the person agrees', async () => {
    const { context } = await offered({ olderWellKnown: true });
    expect(context.requests).toEqual([
      'GET https://issuer.example.com/.well-known/openid-credential-issuer/t',
      'GET https://issuer.example.com/t/.well-known/openid-credential-issuer',
      'GET https://issuer.example.com/.well-known/oauth-authorization-server/t',
      'GET https://issuer.example.com/t/.well-known/oauth-authorization-server',
    ]);
  });

  it("dresses the card in the person's language", async () => {
    const { offer, context } = await offered();
    const [{ display, logoUri }] = (await prepareIssuance(offer.object, { ...context, locales: ['de-AT'] }))
      .credentials;
    expect(display).toEqual({
      name: 'Personalausweis',
      names: { de: 'Personalausweis', en: 'Identity card' },
      issuerName: 'Example Registry',
      colours: { background: '#12107c', text: '#ffffff' },
      claimLabels: [{ path: ['age_over_18'], name: 'Over 18', language: 'en' }],
    });
    expect(await fetchLogo(logoUri, context.http)).toBe(`data:image/png;base64,${LOGO.toString('base64')}`);
  });

  it('lets the person try the transaction code again, and spends no attempt on one of the wrong length', async () => {
    const { issuance, context } = await offered({}, { txCode: '4711' });
    expect(issuance.grant.transactionCode).toEqual({
      inputMode: 'numeric',
      length: 4,
      description: 'The code in your letter',
    });
    const redeem = (transactionCode) => redeemOffer(issuance, { ...client, transactionCode }, context);
    for (const wrong of [undefined, '471', '0000']) {
      await expect(redeem(wrong)).rejects.toMatchObject({ reason: 'wrongTransactionCode' });
    }
    expect(context.requests.filter((line) => line.startsWith('POST'))).toHaveLength(1);
    expect((await collect(await redeem(' 4711 '), context)).state).toBe('issued');
  });

  it("gives the issuer's reason for an offer that was used", async () => {
    const flow = await offered();
    await open(flow);
    await expect(open(flow)).rejects.toMatchObject(refusedWith('Unknown code', { reason: 'offerExpired' }));
  });

  it.each([{}, { dpop: true, encrypted: true }])(
    'collects a deferred card after its access expired: %o',
    async (options) => {
      const flow = await offered({ ...options, deferrals: 2, interval: 30 });
      let session = await open(flow);
      const { deferred, key } = await collect(session, flow.context);
      expect(deferred.notBefore).toBeGreaterThan(Date.now());
      const poll = (state, now) => pollDeferred(session, state, { ...flow.context, now: () => now }).then(stored);

      const sent = flow.context.requests.length;
      expect(await poll(deferred, deferred.notBefore - 1)).toEqual({ state: 'deferred', deferred });
      expect(flow.context.requests).toHaveLength(sent);
      const { deferred: again } = await poll(deferred, deferred.notBefore);
      expect(again.notBefore).toBe(deferred.notBefore + 30_000);

      flow.issuer.expireAccessTokens();
      await expect(poll(again, again.notBefore)).rejects.toMatchObject({ reason: 'accessExpired' });
      session = stored(await refreshSession(session, flow.context));
      const { token } = await poll(again, again.notBefore);
      expect((await verifyCredential(token, flow.context)).holderKey).toEqual(key);
      await expect(poll(again, again.notBefore)).rejects.toMatchObject(refusedWith('invalid_transaction_id'));
    },
  );
});

describe('the answer to a sign-in', () => {
  it.each([
    ['another state', (url) => url.searchParams.set('state', 'other'), { reason: 'wrongState' }],
    ['another address', (url) => Object.assign(url, { host: 'other.example.org' }), { reason: 'wrongState' }],
    ['another path', (url) => Object.assign(url, { pathname: '/other' }), { reason: 'wrongState' }],
    ['another iss', (url) => url.searchParams.set('iss', 'https://other.example.org'), { reason: 'wrongIssuer' }],
    ['no iss where one was promised', (url) => url.searchParams.delete('iss'), { reason: 'wrongIssuer' }],
    ['a refusal', (url) => url.searchParams.set('error', 'access_denied'), { code: 'denied' }],
    ['no code', (url) => url.searchParams.delete('code'), { reason: 'issuerRefused' }],
  ])('sends no code on after %s', async (_, alter, expected) => {
    const flow = await offered({}, { signIn: true });
    const { pending, back } = await signIn(flow);
    expect(isAuthorizationResponse(pending, back)).toBe(true);
    const url = new URL(back);
    alter(url);
    await expect(finishAuthorization(pending, url.href, flow.context)).rejects.toMatchObject(expected);
    expect(flow.context.requests).not.toContain(`POST ${ISSUER}/token`);
  });

  it.each([
    [{}, 'accepted'],
    [{ issuer: 'https://other.example.org' }, 'accepted'],
    [{ authorization_endpoint: 'https://other.example.org/sign-in' }, 'wrongIssuer'],
  ])('that names no server, where none was promised and the server has %j, is %s', async (members, outcome) => {
    const flow = await offered({}, { signIn: true });
    const { pending, back } = await signIn(flow);
    Object.assign(pending.issuance.server, members, { authorization_response_iss_parameter_supported: false });
    const url = new URL(back);
    url.searchParams.delete('iss');
    const { reason = 'accepted' } = await finishAuthorization(pending, url.href, flow.context).catch((error) => error);
    expect([reason, flow.context.requests.includes(`POST ${ISSUER}/token`)]).toEqual([outcome, outcome === 'accepted']);
  });

  it('has a state and a PKCE verifier that no other has, and the address does not give the verifier away', async () => {
    const flow = await offered({ pushed: false }, { signIn: true });
    const both = [(await signIn(flow)).pending, (await signIn(flow)).pending];
    expect(new Set(both.flatMap(({ state, codeVerifier }) => [state, codeVerifier])).size).toBe(4);
    expect(both[0].url).not.toContain(both[0].codeVerifier);
  });

  it('is worth nothing without the PKCE verifier', async () => {
    const flow = await offered({}, { signIn: true });
    const { pending, back } = await signIn(flow);
    const thief = { ...pending, codeVerifier: 'a'.repeat(43) };
    await expect(finishAuthorization(thief, back, flow.context)).rejects.toThrow('invalid_grant');
  });

  it.each(['javascript:alert(1)', 'http://issuer.example.com/a', 'http://localhost/a'])(
    'is never sought at %s',
    async (address) => {
      const { issuance, context } = await offered({}, { signIn: true });
      issuance.server.authorization_endpoint = address;
      await expect(startAuthorization(issuance, client, context)).rejects.toMatchObject({ reason: 'refusedUrl' });
    },
  );
});

describe('with an issuer that misbehaves', () => {
  it('fetches a new nonce once where the first went stale', async () => {
    const stale = [Response.json({ c_nonce: 'stale' })];
    const flow = await offered(
      {},
      {},
      at('/nonce', () => stale.pop()),
    );
    expect((await collect(await open(flow), flow.context)).state).toBe('issued');
  });

  const again = { status: 400, headers: { 'dpop-nonce': 'new' } };
  it.each([
    ['/nonce', () => Response.json({ c_nonce: 'stale' }), refusedWith('invalid_nonce')],
    ['/token', () => Response.json({ error: 'use_dpop_nonce' }, again), refusedWith('use_dpop_nonce')],
    ['/token', () => Response.json({ access_token: 'a\nb', token_type: 'Bearer' }), refusedWith('access_token')],
    ['/token', () => Response.redirect('https://other.example.org/', 307), { reason: 'redirect' }],
    ['/credential', () => new Response('<html>', { status: 503 }), { code: 'unavailable' }],
    ['/credential', () => new Response('<html>'), refusedWith('not valid JSON')],
    ['/credential', () => Response.json({ credentials: [] }), refusedWith('credentials[0] is missing')],
    ['/credential', () => Response.json({ credentials: [{ credential: 'a' }] }), { code: 'invalidCredential' }],
  ])('gives up on a bad answer from %s (%#)', async (path, answer, expected) => {
    const flow = await offered({ dpop: true }, {}, at(path, answer));
    await expect(open(flow).then((session) => collect(session, flow.context))).rejects.toMatchObject(expected);
  });

  it.each(['identity', 'membership'])('refuses an %s credential that is bound to another key', async (id) => {
    let first: Response;
    const replay = async (request, issuer) => {
      first ??= await issuer.handle(request);
      return first.clone();
    };
    const flow = await offered({}, { ids: [id] }, at('/credential', replay));
    const session = await open(flow);
    await collect(session, flow.context);
    await expect(collect(session, flow.context)).rejects.toMatchObject({
      code: 'invalidCredential',
      reason: 'wrongKey',
    });
  });

  it('refuses a plain answer where it asked for an encrypted one', async () => {
    const flow = await offered(
      { encrypted: true },
      {},
      at('/credential', () => Response.json({ transaction_id: 'a' })),
    );
    await expect(collect(await open(flow), flow.context)).rejects.toMatchObject({ reason: 'undecryptable' });
  });
});
