import { issueSdJwtVc } from '../lib/formats/sd-jwt/issue.ts';
import { createRegistrar } from './peers/diploma.ts';
import { createVerifier } from './peers/openid-verifier.ts';
import { eventually } from './support/eventually.ts';
import { expect, test } from './support/fixtures.ts';
import { focused, inspect, inspectPrompt } from './support/inspect.ts';
import { html, type Network } from './support/network.ts';
import { clickLink, getDigital } from './support/openid.ts';
import { freshType } from './support/peers.ts';
import { StatusIssuer } from './support/status-issuer.ts';
import { connect, save } from './support/steps.ts';
import type { Tab } from './support/tab.ts';

/** What the window of 440 by 700 leaves for the page, under a title bar. */
const [WIDTH, HEIGHT] = [440, 664];

const PERSON = {
  family_name: 'Müller',
  given_name: 'Erika',
  birthdate: '1984-01-26',
  nationalities: ['DE'],
  sex: 2,
  place_of_birth: { locality: 'Köln' },
  address: { street_address: 'Heidestraße 17', postal_code: '51147', locality: 'Köln', country: 'DE' },
  age_equal_or_over: { 18: true, 65: false },
  email: 'holder@example.com',
  document_number: 'L01X00T47',
  personal_administrative_number: '12 345',
  issuing_authority: 'Registry',
};
const HALF_A_DOZEN = ['family_name', 'given_name', 'birthdate', 'nationalities', 'sex', 'place_of_birth'];

async function holdAnId(wallet, network: Network) {
  const origin = network.mountFresh('verifier', (request) =>
    new URL(request.url).pathname === '/' ? html('<h1>A verifier</h1>') : verifier.handler(request),
  );
  const verifier = await createVerifier({ baseUrl: origin });
  const [site, vct] = [await wallet.openSite(origin), `urn:eudi:pid:${freshType().toLowerCase()}:1`];
  const { did: issuer } = await StatusIssuer.create(origin);
  const holderKey = `${await connect(wallet, site)}#0`;
  await save(
    wallet,
    site,
    await issueSdJwtVc({ issuer: issuer.uri, signer: await issuer.getSigner(), vct, claims: PERSON, holderKey }),
  );
  const dcqlFor = (...claims: object[]) => ({
    credentials: [
      { id: 'mdoc', format: 'mso_mdoc', meta: { doctype_value: 'org.example.lacking.1' } },
      { id: 'id', format: 'dc+sd-jwt', meta: { vct_values: [vct] }, claims },
    ],
    credential_sets: [{ options: [['mdoc'], ['id']] }],
  });
  const open = async (): Promise<Tab> => {
    const prompt = await wallet.promptWith('Share');
    await prompt.resize(WIDTH, HEIGHT);
    return prompt;
  };
  return { site, verifier, dcqlFor, open };
}

/** How far the last thing that matches lies beneath the top of the buttons' bar. */
const beneathTheBar = (prompt: Tab, css: string): Promise<number> =>
  prompt.evaluate((selector) => {
    const { bottom } = [...document.querySelectorAll(selector)].at(-1).getBoundingClientRect();
    return bottom - document.querySelector('footer').getBoundingClientRect().top;
  }, css);

/** Tabs to Share and presses Enter until `isSent`. It is disarmed for a moment whenever the window gains the focus. */
async function shareByKeyboard(prompt: Tab, isSent: () => boolean): Promise<void> {
  await eventually('to share by keyboard', async () => {
    const isWaiting = await prompt
      .css('footer .primary:is(:disabled, [aria-busy=true])')
      .count()
      .catch(() => true);
    if (isSent()) return;
    if (!isWaiting) await prompt.pressKeys((await focused(prompt)) === 'Share' ? 'Enter' : 'Tab');
    throw new Error('nothing has been sent');
  });
}

test('an ID is read without scrolling, shared by keyboard, and confirmed after the site has it', async ({
  wallet,
  network,
}) => {
  const { site, verifier, dcqlFor, open } = await holdAnId(wallet, network);
  // The window closes by itself, so it reports what it showed last to a page that stays.
  const witness = await wallet.openPage();
  await witness.evaluate(() => {
    window.channel = new BroadcastChannel('shown');
    window.channel.onmessage = ({ data }) => Object.assign(window, { shown: data });
  });
  const dcql = dcqlFor(...HALF_A_DOZEN.map((name) => ({ path: [name], intent_to_retain: name === 'birthdate' })));
  const call = await getDigital(site, [(await verifier.createDcApiRequest({ dcql, signed: 'x509_san_dns' })).request]);
  const prompt = await open();
  await prompt.role('status').shows(/^Sends 6 details$/);
  await prompt.shows(/Your browser confirms.*Asked for.*Erika.*Site keeps this.*Stays hidden/s);
  await inspectPrompt(prompt, 'Share', 'id');
  expect(await prompt.css('.tone-warning, .tone-danger').count()).toBe(0);
  expect(await prompt.css('main').text()).not.toContain('None of your');
  expect(await beneathTheBar(prompt, '.linkability')).toBeLessThanOrEqual(0);

  await prompt.resize(WIDTH / 2, HEIGHT / 2);
  await inspect(prompt, 'id-zoomed');
  await prompt.resize(WIDTH, HEIGHT);
  for (let presses = 0; presses < 12 && (await focused(prompt)) !== 'Share'; presses++) await prompt.pressKeys('Tab');
  expect(await focused(prompt)).toBe('Share');

  await prompt.evaluate(() => {
    const report = () => new BroadcastChannel('shown').postMessage(document.querySelector('main')?.outerHTML);
    new MutationObserver(report).observe(document.body, { childList: true, subtree: true });
  });
  await prompt.pressKeys('Enter');
  await call.result();
  await prompt.waitUntilClosed();
  const lastShown = await witness.evaluate(() => window.shown);
  await witness.goto(`${wallet.extensionOrigin}/consent.html`);
  await witness.shows('No request is waiting');
  await witness.evaluate((outerHTML) => void Object.assign(document.querySelector('main'), { outerHTML }), lastShown);
  await witness.role('heading', 'Shared').waitFor();
  await inspect(witness, 'shared');
  await witness.close();
});

test('a near miss is explained, and an age check is calm and done by keyboard, through a refusal', async ({
  wallet,
  network,
}) => {
  const { site, verifier, dcqlFor, open } = await holdAnId(wallet, network);
  const over = (age: string) => dcqlFor({ path: ['age_equal_or_over', age], values: [true] });
  await clickLink(site, (await verifier.createLink({ dcql: over('65') })).link);
  const nothing = await open();
  await nothing.shows(/no credential that fits.*Personal ID.*needs another value for Over 65/s);
  await nothing.role('status').shows(/^Sends nothing$/);
  await inspect(nothing, 'nothing-fits');
  await wallet.decide('Deny');

  const { id, link } = await verifier.createLink({ dcql: over('18') });
  await site.evaluate((href) => {
    document.body.replaceChildren(Object.assign(document.createElement('a'), { href, text: 'Prove my age' }));
    document.links[0].focus();
  }, link);
  await site.pressKeys('Enter');
  const age = await open();
  await age.role('status').shows(/^Sends 1 detail$/);
  await inspectPrompt(age, 'Share', 'age');
  expect(await age.css('.tone-warning, .tone-danger').count()).toBe(0);
  let refusals = 0;
  network.mount(site.host, ({ method }) => {
    if (method === 'POST') refusals++;
    return Response.json({ error_description: '$.iss must match ^https:' }, { status: 400 });
  });
  await shareByKeyboard(age, () => refusals > 0);
  await age.role('alert').shows('refused it. Start again');
  expect(await age.role('alert').text()).not.toContain('$.iss');
  await expect.poll(() => focused(age)).toContain('asks to see your credentials');
  await inspect(age, 'refused');

  network.mount(site.host, verifier.handler);
  await shareByKeyboard(age, () => verifier.outcome(id).status !== 'pending');
  expect(verifier.outcome(id)).toMatchObject({
    status: 'verified',
    claims: { id: [{ age_equal_or_over: { 18: true } }] },
  });
  await age.waitUntilClosed();
});

test('a diploma that can only go whole says how much goes unasked, without scrolling', async ({ wallet, site }) => {
  // Digits are as wide as an identifier gets, and all equally so.
  const uuid = crypto.randomUUID().replace(/[a-f]/g, '0');
  const diploma = await (await createRegistrar()).issue(await connect(wallet, site), { uuid });
  await save(wallet, site, JSON.stringify(diploma));
  const fields = [
    { path: ['$.type'], filter: { contains: { const: 'OpenBadgeCredential' } } },
    { path: ['$.id'], filter: { const: diploma.id } },
  ];
  const presentationDefinition = {
    id: 'job',
    format: { ldp_vc: {} },
    input_descriptors: [{ id: 'diploma', constraints: { fields } }],
  };
  await site.start('vc.request', { presentationDefinition, challenge: 'n', reason: 'To check your application' });
  const prompt = await wallet.promptWith('Share');
  await prompt.resize(WIDTH, HEIGHT);
  await prompt.css('footer').shows(/Sends \d+ details\s+\d+ of them not asked for/);
  await inspectPrompt(prompt, 'Share', 'diploma');
  await prompt.shows(/With distinction.*And \d+ more:.*Description · Criteria/s);
  expect(await beneathTheBar(prompt, '.linkability')).toBeLessThanOrEqual(0);
  await prompt.css('.background-names button').press();
  await prompt.shows('Four years of study');
  await wallet.decide('Deny');
});
