import type { Browser } from 'webextension-polyfill';
import { inBackground } from './support/background.ts';
import { expect, test } from './support/fixtures.ts';
import { mountIssuer as mountStatusIssuer } from './support/issuer.ts';
import { getDigital, mountIssuer } from './support/openid.ts';
import { screenCallFrom } from './support/screen-call.ts';
import { connect, save } from './support/steps.ts';
import type { Tab } from './support/tab.ts';
import { PASSWORD, unlockIn } from './support/wallet.ts';

declare const chrome: Browser;

const encode = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');

test('work that outlasts the idle limit is done once', async ({ wallet, site, network }) => {
  // Each alternative names a DID whose server is silent for the ten seconds that it is given.
  const origins = [1, 2, 3, 4].map(() => network.mountFresh('silent', () => new Promise(() => undefined)));
  const requests = origins.map((origin) => {
    const did = `did:web:${new URL(origin).host}`;
    const header = { alg: 'ES256', typ: 'oauth-authz-req+jwt', kid: `${did}#key` };
    const claims = {
      client_id: `decentralized_identifier:${did}`,
      expected_origins: [site.origin],
      response_type: 'vp_token',
      response_mode: 'dc_api',
      nonce: 'nonce',
      dcql_query: { credentials: [{ id: 'card', format: 'dc+sd-jwt', meta: { vct_values: ['card'] } }] },
    };
    return { protocol: 'openid4vp-v1-signed', data: { request: `${encode(header)}.${encode(claims)}.AA` } };
  });
  const asked = () => origins.map((origin) => network.requests.filter((url) => url.startsWith(origin)).length);

  await getDigital(site, requests);
  await expect.poll(() => asked()[2]).toBeGreaterThan(0);
  await wallet.promptWith('Deny');
  expect(asked()).toEqual([1, 1, 1, 1]);
  await wallet.decide('Deny');
});

test('large requests that are not ASCII leave room to unlock', async ({ wallet }) => {
  await wallet.lock();
  const screen = await wallet.openPage('popup.html');
  // In UTF-8 these would all but fill the session's quota, and in characters a third of it.
  let left = Math.floor((10 * 2 ** 20) / 3);
  for (const length of [1_300_000, 1_300_000, 880_000]) {
    const site = await wallet.openSite();
    const waiting = (await screenCallFrom(screen, 'requests.list', {})).length;
    const call = await site.startScript((count) => web5.did.request({ reason: '語'.repeat(count) }), length);
    const isTaken = async () => (await screenCallFrom(screen, 'requests.list', {})).length > waiting;
    await expect.poll(async () => !(await call.isPending()) || (await isTaken())).toBe(true);
    if (await isTaken()) left -= length;
    else expect(await call.error()).toMatchObject({ code: 'busy' });
  }
  expect(3 * left).toBeGreaterThan(2 ** 20);
  await unlockIn(await wallet.promptWith('Unlock'));
  await screen.button('Lock').waitFor();
  await screenCallFrom(screen, 'requests.denyAll', {});
});

test('an update leaves no page of the old version, and one that opens just then works or says so', async ({
  installWallet,
}) => {
  const wallet = await installWallet();
  await wallet.onboard();
  const site = await wallet.openSite();
  const screens = [await wallet.openPage(), await wallet.openPage('popup.html')];
  await site.start('did.request');
  screens.push(await wallet.promptWith('Connect'));
  await wallet.reinstall();
  await (await wallet.openPage()).button(/^(Unlock|Try again)$/).waitFor();
  // Closed by the browser, or else showing the wallet as the update left it.
  const isStale = (screen: Tab) =>
    screen
      .evaluate(() => location.protocol.endsWith('-extension:') && !document.querySelector('[type=password]'))
      .catch(() => false);
  await expect.poll(() => Promise.all(screens.map(isStale))).toEqual([false, false, false]);
});

test('a sign-out while locked, a deferred credential and the status alarm outlive the browser', async ({
  installWallet,
  network,
}) => {
  const wallet = await installWallet();
  await wallet.onboard();
  let isReady = false;
  const registry = mountIssuer(network, { deferrals: 1 }, ({ url }) =>
    url.endsWith('/deferred') && !isReady ? new Response(null, { status: 503 }) : undefined,
  );
  const [leaving, staying] = [await wallet.openSite(), await wallet.openSite(registry.origin)];
  await connect(wallet, leaving);
  const did = await connect(wallet, staying);
  const club = await mountStatusIssuer(network);
  await save(wallet, staying, await club.issueListed(0, { type: 'ClubCard' }));
  await wallet.approve(staying, 'Save', 'vc.acceptOffer', { offer: (await registry.createOffer()).link });
  expect(await wallet.screenCall('issuances.list', {})).toHaveLength(1);
  await wallet.lock();
  await leaving.call('did.disconnect');

  await wallet.restart();
  isReady = true;
  club.set.revocation = [0];
  club.requests.length = 0;
  const screen = await wallet.openPage();
  await unlockIn(screen);
  await screen.button('Lock').waitFor();
  expect(await (await wallet.openSite(leaving.origin)).call('did.current')).toBeNull();
  expect(await (await wallet.openSite(staying.origin)).call('did.current')).toEqual({ did });

  const cards = async (search: string) => (await screenCallFrom(screen, 'credentials.list', { search })).items;
  await expect.poll(() => cards('Identity card')).toHaveLength(1);
  await expect.poll(() => screenCallFrom(screen, 'issuances.list', {})).toEqual([]);

  await expect.poll(() => screen.evaluate(() => chrome.alarms.get('status'))).toMatchObject({ periodInMinutes: 30 });
  expect(club.requests).toEqual([]);
  // Seven hours pass for the background, which locks the wallet and makes the card due. Its alarm is rung early.
  await inBackground(wallet, screen, (scope) => {
    const { now } = scope.Date;
    scope.Date.now = () => now() + 7 * 3_600_000;
  });
  await screenCallFrom(screen, 'vault.unlock', { password: PASSWORD });
  expect(await cards('ClubCard')).toMatchObject([{ state: 'valid' }]);
  const dueAt = () => screen.evaluate(async () => (await chrome.alarms.get('status'))?.scheduledTime);
  await expect.poll(dueAt).toBeGreaterThan(Date.now() + 6 * 3_600_000);
  await screen.evaluate(() => chrome.alarms.create('status', { when: Date.now(), periodInMinutes: 30 }));
  await expect.poll(() => cards('ClubCard')).toMatchObject([{ state: 'revoked' }]);
});
