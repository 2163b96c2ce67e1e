import { IDENTITY_CLAIMS, IDENTITY_TYPE } from './peers/openid-credentials.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import { html } from './support/network.ts';
import { clickLink, getDigital, holdIdentityCard, mountVerifier, pasteLink } from './support/openid.ts';

function expectAgeAlone(outcome, encrypted: boolean): void {
  expect(outcome).toMatchObject({ status: 'verified', encrypted, claims: { age: [{ age_over_18: true }] } });
  expect(Object.keys(outcome.claims.age[0]).filter((name) => name in IDENTITY_CLAIMS)).toEqual(['age_over_18']);
}

/** Runs in the page, which may send the bridge whatever the provider can. */
function callBridge(message: object): Promise<unknown> {
  return new Promise((resolve) => {
    addEventListener('lanyard:to-provider', (event) => resolve(JSON.parse(event.detail)));
    dispatchEvent(new CustomEvent('lanyard:to-bridge', { detail: JSON.stringify(message) }));
  });
}

test('the Digital Credentials API proves "over 18" and no more, and keeps its own rules', async ({
  wallet,
  network,
}) => {
  const verifier = await mountVerifier(network, await holdIdentityCard(wallet, network));
  const site = await wallet.openSite(verifier.origin);

  for (const options of [{ encrypted: false }, { encrypted: true, signed: 'decentralized_identifier' }]) {
    const { id, request } = await verifier.createDcApiRequest(options);
    const call = await getDigital(site, [{ protocol: 'org-iso-mdoc', data: {} }, request]);
    const prompt = await wallet.promptWith('Share');
    for (const text of ['Identity card', 'Stays hidden', 'Your browser confirms']) await prompt.shows(text);
    await prompt.role('status').shows(/^Sends 1 detail$/);
    await prompt.css('.verifier summary').press();
    await prompt.shows(options.signed ? 'holds the key' : 'is not signed');
    if (options.signed) expect(await prompt.accessibilityViolations()).toEqual([]);
    await wallet.decide('Share');
    const { looks, json } = await call.result();
    expect({ ...looks, protocol: json.protocol }).toEqual({
      isInstance: true,
      type: 'digital',
      protocol: request.protocol,
    });
    expectAgeAlone(await verifier.receive(id, json.data), options.encrypted);
  }

  const { request } = await verifier.createDcApiRequest();
  const refused = await getDigital(site, [request]);
  await wallet.decide('Deny');
  expect((await refused.error()).name).toBe('NotAllowedError');

  const aborted = await getDigital(site, [request]);
  const prompt = await wallet.promptWith('Share');
  await site.evaluate(() => Reflect.get(window, 'controller').abort());
  expect((await aborted.error()).name).toBe('AbortError');
  await prompt.waitUntilClosed();

  const unasked = `<script>
    Object.defineProperty(navigator, 'userActivation', { value: { isActive: true } });
    navigator.credentials.get({ digital: { requests: [${JSON.stringify(request)}] } })
      .catch(({ name }) => fetch('/' + name + '/' + DigitalCredential.userAgentAllowsProtocol('${request.protocol}')));
  </script>`;
  const eager = await wallet.openSite(network.mountFresh('eager', () => html(unasked)));
  // Seen from outside, since a script of the driver's would activate the page.
  await expect.poll(() => network.requests).toContain(`${eager.origin}/NotAllowedError/true`);
});

test('a link proves "over 18" and no more, clicked or pasted', async ({ wallet, network }) => {
  const verifier = await mountVerifier(network, await holdIdentityCard(wallet, network));
  const site = await wallet.openSite(verifier.origin);

  const plain = await verifier.createLink({ redirect: true });
  await clickLink(site, plain.link);
  await (await wallet.promptWith('Share')).shows('Not proven');
  await wallet.killBackground();
  await wallet.decide('Share');
  expectAgeAlone(verifier.outcome(plain.id), false);
  await expect.poll(() => site.url()).toBe(`${verifier.origin}/done/${plain.id}`);

  const page = await wallet.openPage('wallet.html#/settings');
  await page.button('Add a certificate').press();
  await page.css('dialog input[type=file]').setFiles({ name: 'root.pem', content: verifier.rootPem });
  await page.role('listitem').shows('Example Root');
  await page.role('link', 'Credentials').press();
  const sealed = await verifier.createLink({ encrypted: true, signed: 'x509_san_dns', byReference: 'get' });
  await pasteLink(page, sealed.link.replace(/.{1,60}/g, '> $&\r\n'));
  await (await wallet.promptWith('Share')).shows('a certificate that you trust: Example Root');
  await wallet.decide('Share');
  expectAgeAlone(verifier.outcome(sealed.id), true);
  await page.role('link', 'Settings').press();
  await page.role('listitem').containing('Example Root').button('Remove').press();
  await page.shows('Your list is empty');

  const elsewhere = await wallet.openSite();
  const method = { type: 'call', id: 0, method: 'openid4vp:', params: JSON.stringify(plain.link) };
  expect(await elsewhere.evaluate(callBridge, method)).toMatchObject({ reply: { failure: { code: 'denied' } } });
  await clickLink(elsewhere, plain.link);
  const prompt = await wallet.promptWith('Share');
  await prompt.css('h1').shows(elsewhere.host);
  await prompt.shows(`The answer goes to another site, ${verifier.host}`);
  await prompt.button('Share').press();
  await prompt.role('alert').shows('refused it. Start again');
  await prompt.role('alert').css('summary').press();
  await prompt.role('alert').shows('This request is already answered');
  await wallet.decide('Deny');

  const unusable = await verifier.createLink({ parameters: { transaction_data: ['e30'] } });
  await clickLink(elsewhere, unusable.link);
  const problem = (await wallet.promptWith('Share')).role('alert');
  await problem.shows('authorise a transaction');
  await problem.css('summary').press();
  await problem.shows('transaction_data');
  expect(verifier.outcome(unusable.id)).toEqual({ status: 'pending' });
  await wallet.decide('Deny');
  await expect
    .poll(() => verifier.outcome(unusable.id))
    .toEqual({ status: 'error', error: 'invalid_transaction_data' });
});

test("a link is taken under any wallet's scheme, and handed back on request", async ({ wallet, network }, {
  project,
}) => {
  const issuer = await holdIdentityCard(wallet, network);
  const verifier = await mountVerifier(network, issuer);
  const site = await wallet.openSite(verifier.origin);
  const claims = [{ path: ['age_over_18'] }, { path: ['iss'], values: [issuer.origin] }];
  const trusted_authorities = [{ type: 'etsi_tl', values: ['https://list.example'] }];
  const query = { id: 'age', format: 'dc+sd-jwt', meta: { vct_values: [IDENTITY_TYPE] }, claims };
  const { id, link } = await verifier.createLink({
    dcql: { credentials: [query] },
    parameters: { client_id: 'shop-7' },
  });
  const url = new URL(link.replace('openid4vp:', 'haip-vp:'));
  url.searchParams.set('dcql_query', JSON.stringify({ credentials: [{ ...query, trusted_authorities }] }));

  await clickLink(site, url.href);
  const prompt = await wallet.promptWith('Share');
  for (const text of ['Not proven', 'has not consulted', 'Use another wallet']) await prompt.shows(text);
  await inspect(prompt, 'unproven-link');
  await wallet.decide('Share');
  expectAgeAlone(verifier.outcome(id), false);

  // The hand-back is watched through Chromium's `navigate` event.
  if (project.name !== 'chromium') return;
  const leaving = await site.startScript(
    () =>
      new Promise((resolve) =>
        navigation.addEventListener('navigate', (event) => {
          event.preventDefault();
          resolve(event.destination.url);
        }),
      ),
  );
  await clickLink(site, url.href);
  await wallet.promptWith('Share');
  expect(await leaving.isPending()).toBe(true);
  await wallet.decide('Use another wallet');
  expect(await leaving.result()).toBe(url.href);
});

test('the browser gets the request on "Use another wallet", and its API back where Lanyard is off', async ({
  wallet,
  site,
}) => {
  const meta = { vct_values: [IDENTITY_TYPE] };
  const dcql_query = { credentials: [{ id: 'card', format: 'dc+sd-jwt', meta }] };
  const data = { response_type: 'vp_token', response_mode: 'dc_api', nonce: 'nonce', dcql_query };
  // Only the browser reads `mediation`, and it refuses this value before it shows anything.
  const call = await getDigital(site, [{ protocol: 'openid4vp-v1-unsigned', data }], { mediation: 'unheard-of' });
  await (await wallet.promptWith('Use another wallet')).button('Use another wallet').press();
  expect(await call.error()).toMatchObject({ name: 'TypeError', message: expect.stringContaining('unheard-of') });

  const isNative = async () => {
    await site.goto(site.origin);
    return site.evaluate(() => /^function get\(/.test(String(navigator.credentials.get)));
  };
  expect(await isNative()).toBe(false);
  const settings = await wallet.openPage('wallet.html#/settings');
  for (const on of [false, true]) {
    await settings.role('switch', 'Answer these requests with Lanyard').check(on);
    await expect.poll(isNative).toBe(!on);
  }
  await wallet.screenCall('sites.setBlocked', { host: site.host, blocked: true });
  await expect.poll(isNative).toBe(true);
  await wallet.screenCall('sites.setBlocked', { host: site.host, blocked: false });
});
