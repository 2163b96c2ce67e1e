import type { Browser } from 'webextension-polyfill';
import { inBackground } from './support/background.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect, inspectPrompt } from './support/inspect.ts';
import { getDigital, holdIdentityCard, mountVerifier } from './support/openid.ts';
import { screenCallFrom } from './support/screen-call.ts';
import { PASSWORD } from './support/wallet.ts';

declare const chrome: Browser;

const fromPart = (part: string) => JSON.parse(Buffer.from(part, 'base64url').toString());

/** The signatures, the key, the salts and the digests in a presented SD-JWT. */
function marksIn(presentation: string): string[] {
  const [signed, ...disclosures] = presentation.split('~');
  const [, payload, signature] = signed.split('.');
  const { cnf, _sd: digests } = fromPart(payload);
  const holderSignature = disclosures.pop().split('.')[2];
  return [signature, holderSignature, cnf.jwk.x, ...digests, ...disclosures.map((one) => fromPart(one)[0])];
}

async function askForAge(wallet, verifier) {
  const site = await wallet.openSite(verifier.origin);
  const { id, request } = await verifier.createDcApiRequest({ encrypted: false });
  const call = await getDigital(site, [request]);
  async function share(): Promise<string> {
    await wallet.decide('Share');
    const { data } = (await call.result()).json;
    expect(await verifier.receive(id, data)).toMatchObject({ status: 'verified' });
    await site.close();
    return data.vp_token.age[0];
  }
  return { prompt: await wallet.promptWith('Share'), share };
}

test('ten presentations of one card have nothing in common, and the refill comes later', async ({
  installWallet,
  network,
}) => {
  test.slow();
  const wallet = await installWallet();
  await (await wallet.onboard()).close();
  const issuer = await holdIdentityCard(wallet, network, { batchSize: 12 });
  await wallet.tidyUp();
  const verifiers = [await mountVerifier(network, issuer), await mountVerifier(network, issuer)];
  network.requests.length = 0;
  const askedOfIssuer = () =>
    network.requests.filter((url) => url.startsWith(issuer.origin) && !url.includes('favicon'));

  const marks: string[] = [];
  for (let count = 0; count < 10; count++) {
    await wallet.killBackground();
    const { prompt, share } = await askForAge(wallet, verifiers[count % 2]);
    await prompt.shows('The issuer could recognise this');
    marks.push(...marksIn(await share()));
  }
  expect(marks.length).toBeGreaterThan(100);
  expect(new Set(marks).size).toBe(marks.length);
  expect(askedOfIssuer()).toEqual([]);

  const page = await wallet.openPage();
  const [{ id }] = (await screenCallFrom(page, 'credentials.list', {})).items;
  const unsent = async () => (await screenCallFrom(page, 'batches.get', { id }))?.unsent;
  expect(await unsent()).toBe(2);

  // Three hours pass for the background, and the person unlocks. The round that this puts off is then rung.
  await inBackground(wallet, page, (scope) => {
    const { now } = scope.Date;
    scope.Date.now = () => now() + 3 * 3_600_000;
  });
  await screenCallFrom(page, 'vault.unlock', { password: PASSWORD });
  const wait = () => page.evaluate(async () => ((await chrome.alarms.get('status'))?.scheduledTime ?? 0) - Date.now());
  await expect.poll(wait).toBeGreaterThan(3 * 3_600_000);
  expect(askedOfIssuer()).toEqual([]);
  await page.evaluate(() => chrome.alarms.create('status', { when: Date.now() }));
  await expect.poll(unsent).toBe(12);
  expect(askedOfIssuer()).toContain(`${issuer.origin}/credential`);
});

test('when none is left the person may reuse one or fetch more, and is told what has changed', async ({
  wallet,
  network,
}) => {
  let amended = {};
  const issuer = await holdIdentityCard(wallet, network, { batchSize: 2, amend: () => amended });
  const [shop, bar] = [await mountVerifier(network, issuer), await mountVerifier(network, issuer)];
  const first = await askForAge(wallet, shop);
  await inspectPrompt(first.prompt, 'Share', 'unsent');
  const [signature] = marksIn(await first.share());
  await (await askForAge(wallet, bar)).share();

  const again = await askForAge(wallet, shop);
  for (const text of ['No unused copy', 'Only this site has seen it', 'recognise you by a reused signature'])
    await again.prompt.shows(text);
  await again.prompt.role('status').containing('Choose to use a copy again').waitFor();
  await inspect(again.prompt, 'none-left');
  await again.prompt.field('Use a copy again').check();
  expect(marksIn(await again.share())[0]).toBe(signature);

  amended = { family_name: 'Gabler' };
  const fresh = await askForAge(wallet, shop);
  await fresh.prompt.button('Fetch more').press();
  await fresh.prompt.shows('The issuer has updated');
  await inspectPrompt(fresh.prompt, 'Share', 'changed');
  expect(marksIn(await fresh.share())[0]).not.toBe(signature);

  const [{ credential }] = await wallet.screenCall('batches.changed', {});
  const page = await wallet.openPage(`wallet.html#/credentials/${credential.id}`);
  for (const text of ['Unused: 1 of 2', 'Gabler', 'The issuer has updated']) await page.shows(text);
  await inspect(page, 'copies');
  await page.button('Got it').press();
  await page.button('Got it').waitUntilGone();
});
