import { createMdocIssuer, LICENCE_NAMESPACE, LICENCE_TYPE } from './peers/mdoc-issuer.ts';
import { createMdocReader } from './peers/mdoc-reader.ts';
import { expect, test } from './support/fixtures.ts';
import { inspectPrompt } from './support/inspect.ts';
import { html, type Network } from './support/network.ts';
import { clickLink, getDigital, mountIssuer } from './support/openid.ts';
import type { Wallet } from './support/wallet.ts';

/** Its type is this test's own, since the shared wallet holds the licences of others. */
async function holdLicence(wallet: Wallet, network: Network) {
  const docType = `${LICENCE_TYPE}.${crypto.randomUUID()}`;
  const office = createMdocIssuer({ docType });
  const issuer = mountIssuer(network, { mdoc: office });
  await clickLink(await wallet.openSite(issuer.origin), (await issuer.createOffer({ ids: ['licence'] })).link);
  await (await wallet.promptWith('Save')).shows('Driving licence');
  await wallet.decide('Save');

  const origin = network.mountFresh('reader', (request) =>
    request.method === 'GET' ? html('<h1>A reader</h1>') : reader.handler(request),
  );
  const reader = createMdocReader({ baseUrl: origin, rootPem: office.rootPem });
  const documents = [{ docType, nameSpaces: { [LICENCE_NAMESPACE]: { age_over_21: true } } }];
  return { office, reader, docType, site: await wallet.openSite(origin), ageAlone: { status: 'verified', documents } };
}

const WAYS = ['1.0', 'draft24', 'draft18'].flatMap((version) => [
  { version, encrypted: false },
  { version, encrypted: true, signed: true },
]);

test('a licence proves "over 21" and no more, by link', async ({ wallet, network }) => {
  const { reader, docType, site, ageAlone } = await holdLicence(wallet, network);
  for (const way of WAYS) {
    const { id, link } = await reader.createLink({ ...way, docType });
    await clickLink(site, link);
    await (await wallet.promptWith('Share')).role('status').shows(/^Sends 1 detail$/);
    await wallet.decide('Share');
    expect(reader.outcome(id), JSON.stringify(way)).toEqual(ageAlone);
  }
});

test('a licence proves "over 21" and no more, through the Digital Credentials API', async ({ wallet, network }) => {
  const { reader, docType, site, ageAlone } = await holdLicence(wallet, network);
  for (const way of WAYS) {
    const { id, request } = await reader.createDcApiRequest({ ...way, docType });
    const call = await getDigital(site, [request]);
    await wallet.decide('Share');
    expect(await reader.receive(id, (await call.result()).json.data), JSON.stringify(way)).toEqual(ageAlone);
  }
});

test('the prompt shows the age that really leaves, and that the site will keep it', async ({ wallet, network }) => {
  const { reader, docType, site, ageAlone } = await holdLicence(wallet, network);
  const { id, link } = await reader.createLink({ docType, elements: { age_over_20: true } });
  await clickLink(site, link);
  const prompt = await wallet.promptWith('Share');
  await prompt.shows(/over 21.{0,40}Site keeps this/is);
  expect(await prompt.text()).not.toMatch(/over 20/i);
  await inspectPrompt(prompt, 'Share', 'mdoc-share');
  await wallet.decide('Share');
  expect(reader.outcome(id)).toEqual(ageAlone);

  const elements = { age_over_18: false, age_over_21: false, age_over_65: false };
  await clickLink(site, (await reader.createLink({ docType, elements })).link);
  await (await wallet.prompt()).shows('more than two ages');
  await (await wallet.prompt()).close();
});

test('the Verify page reads an mdoc from its bytes, and names the unknown root', async ({ wallet }) => {
  const office = createMdocIssuer();
  const content = Buffer.from(await office.issue(office.signer.signer.publicKey), 'base64url');
  const page = await wallet.openPage();
  await page.role('link', 'Developer tools').press();
  await page.role('link', 'Verify').press();
  await page.css('input[type=file]').nth(0).setFiles({ name: 'licence.cbor', content });
  await page.shows(/It does not pass.*Example Licensing Office/s);
  await page.shows('which is not trusted');
});
