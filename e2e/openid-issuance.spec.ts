import { createHash, createPublicKey, generateKeyPairSync, randomUUID, sign, verify } from 'node:crypto';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import { createLocalJWKSet, jwtVerify } from 'jose';
import { expect, test } from './support/fixtures.ts';
import { focused, inspectPrompt } from './support/inspect.ts';
import { html } from './support/network.ts';
import { clickLink, mountIssuer } from './support/openid.ts';
import { freshType } from './support/peers.ts';
import type { Connection, Shared } from './support/steps.ts';
import type { Wallet } from './support/wallet.ts';

const cardsFrom = async (wallet: Wallet, host: string) =>
  (await wallet.screenCall('credentials.list', { search: host })).items;

test('a clicked offer takes its transaction code on the second try, and dresses the card', async ({
  wallet,
  network,
}) => {
  const issuer = mountIssuer(network, { dpop: true });
  const site = await wallet.openSite(issuer.origin);
  expect(await site.refusal('vc.acceptOffer', {})).toMatchObject({ code: 'invalidRequest' });

  await clickLink(site, (await issuer.createOffer({ txCode: '4711', byReference: true })).link);
  const prompt = await wallet.promptWith('Save');
  for (const text of ['Identity card', 'Example Registry', 'The code in your letter']) await prompt.shows(text);
  await prompt.field('Code from the issuer').fill('0000');
  await prompt.button('Save').press();
  await prompt.role('alert').shows('did not accept that code');
  await expect.poll(() => focused(prompt)).toBe('Code from the issuer');
  expect(await prompt.accessibilityViolations()).toEqual([]);
  expect(network.requests).not.toContain(`${issuer.origin}/logo.png`);
  await prompt.field('Code from the issuer').fill('4711');
  await wallet.decide('Save');

  expect(await cardsFrom(wallet, issuer.host)).toMatchObject([
    { display: { name: 'Identity card', backgroundColor: '#12107c', logo: expect.stringMatching(/^data:image\/png/) } },
  ]);
});

test('a sign-in and a deferral both outlive the background', async ({ wallet, network }) => {
  let stage: 'down' | 'silent' | 'kept waiting' | 'ready' = 'down';
  const issuer = mountIssuer(network, { deferrals: 1 }, ({ url }) => {
    if (url.endsWith('/deferred') && stage === 'down') return new Response(null, { status: 503 });
    if (url.endsWith('/deferred') && stage !== 'ready') {
      stage = 'kept waiting';
      return new Promise(() => undefined);
    }
    if (url.includes('/authorize?') && !url.endsWith('&done')) return html(`<a href="${url}&done">Sign in</a>`);
    return undefined;
  });
  // As on the real network, the address to which the issuer sends the browser gives only an error page.
  network.mount('lanyard.invalid', () => new Response(new ReadableStream({ start: (body) => body.error() })));
  const site = await wallet.openSite(issuer.origin);
  const call = await site.start('vc.acceptOffer', { offer: (await issuer.createOffer({ signIn: true })).link });
  const prompt = await wallet.promptWith('Save');
  await inspectPrompt(prompt, 'Save', 'sign-in');
  await prompt.button('Save').press();
  const signIn = await wallet.waitForTab(`${issuer.origin}/authorize`);
  await wallet.killBackground();
  await signIn.role('link', 'Sign in').press();
  await call.result();
  await signIn.waitUntilClosed();
  await prompt.waitUntilClosed();

  const page = await wallet.openPage();
  const pending = page.role('status').containing(`Waiting for Identity card from ${issuer.host}`);
  await pending.waitFor();
  await page.close();
  // Killed after its alarm has rung and before it has set the next. Nothing else wakes it.
  stage = 'silent';
  await expect.poll(() => stage).toBe('kept waiting');
  await wallet.killBackground();
  stage = 'ready';
  await expect.poll(() => network.requests, { timeout: 90_000 }).toContain(`${issuer.origin}/logo.png`);
  await expect.poll(() => cardsFrom(wallet, issuer.host)).toHaveLength(1);
  expect(await wallet.screenCall('issuances.list', {})).toEqual([]);
});

test('an SD-JWT goes in by vc.store and out by vc.request, with an optional claim off until ticked', async ({
  wallet,
  site,
}) => {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const iss = `did:jwk:${Buffer.from(JSON.stringify(publicKey.export({ format: 'jwk' }))).toString('base64url')}`;
  const { document } = await wallet.approve<Connection>(site, 'Connect', 'did.request');
  const [vct, cnf] = [freshType(), { jwk: document.verificationMethod[0].publicKeyJwk }];
  const isSigned = (text, signature, key) => verify(null, Buffer.from(text), key, Buffer.from(signature, 'base64url'));
  const peer = new SDJwtVcInstance({
    signAlg: 'EdDSA',
    signer: (text) => sign(null, Buffer.from(text), privateKey).toString('base64url'),
    hasher: (text) => createHash('sha256').update(text).digest(),
    saltGenerator: () => randomUUID(),
    verifier: (text, signature) => isSigned(text, signature, publicKey),
    kbVerifier: (text, signature) => isSigned(text, signature, createPublicKey({ key: cnf.jwk, format: 'jwk' })),
  });
  const credential = await peer.issue(
    { iss, vct, cnf, family_name: 'Müller', birthdate: '1984-01-26', address: { locality: 'Köln', street: 'Ring 1' } },
    { _sd: ['family_name', 'birthdate', 'address'], address: { _sd: ['locality', 'street'] } },
    { header: { kid: `${iss}#0` } },
  );
  await wallet.approve(site, 'Save', 'vc.store', { credentials: [credential] });

  const fields = [
    { path: ['$.vct'], filter: { const: vct } },
    { path: ['$.address.locality'] },
    { path: ['$.family_name'], optional: true },
  ];
  const presentationDefinition = {
    id: 'definition',
    input_descriptors: [{ id: 'card', constraints: { limit_disclosure: 'required', fields } }],
  };
  for (const ticked of [false, true]) {
    const call = await site.start<Shared>('vc.request', { presentationDefinition, challenge: 'challenge' });
    const option = (await wallet.promptWith('Share')).role('checkbox', /Last name/);
    expect(await option.isChecked()).toBe(false);
    await option.check(ticked);
    await wallet.decide('Share');
    const [presentation] = (await call.result()).presentations;
    const { payload } = await peer.verify(presentation, {
      keyBindingNonce: 'challenge',
      expectedKeyBindingAudience: site.origin,
    });
    expect(payload).toEqual({ iss, vct, cnf, address: { locality: 'Köln' }, ...(ticked && { family_name: 'Müller' }) });
  }
});

test('a client that the person registers gets a credential, and is asked before keeping another type', async ({
  wallet,
  network,
}) => {
  let registered: object | undefined;
  const altered = async (request, alter) => Response.json(alter(await (await issuer.handle(request)).json()));
  async function token(request) {
    const assertion = (await request.clone().formData()).get('client_assertion');
    if (!assertion) return Response.json({ error: 'invalid_client' }, { status: 401 });
    await jwtVerify(assertion, createLocalJWKSet(registered), { subject: 'desk-7', audience: issuer.origin });
    return issuer.handle(request);
  }
  const issuer = mountIssuer(network, {}, (request) => {
    if (request.url.endsWith('/token')) return token(request);
    if (request.url.endsWith('/oauth-authorization-server')) {
      return altered(request, (server) => ({
        ...server,
        'pre-authorized_grant_anonymous_access_supported': false,
        token_endpoint_auth_methods_supported: ['private_key_jwt'],
      }));
    }
    if (!request.url.endsWith('/openid-credential-issuer')) return undefined;
    return altered(request, (metadata) => {
      metadata.credential_configurations_supported.identity.vct = 'urn:example:library-card';
      return metadata;
    });
  });
  await clickLink(await wallet.openSite(issuer.origin), (await issuer.createOffer()).link);
  const prompt = await wallet.promptWith('Save');
  await prompt.shows('only wallets that are registered');
  await prompt.button('Save').press();
  await prompt.shows('does not know this wallet');
  await prompt.css('summary').containing('Use a registered client').press();
  await prompt.field('Client ID').fill('desk-7');
  await prompt.role('checkbox', /private_key_jwt/).check(true);
  registered = JSON.parse(await prompt.css('code').containing('"keys"').text());
  await inspectPrompt(prompt, 'Save', 'offer-client');
  await prompt.button('Save').press();

  await prompt.shows('offered urn:example:library-card, but sent');
  await inspectPrompt(prompt, 'Keep it anyway', 'offer-other-type');
  expect(await cardsFrom(wallet, issuer.host)).toEqual([]);
  await wallet.decide('Keep it anyway');
  expect(await cardsFrom(wallet, issuer.host)).toHaveLength(1);
});
