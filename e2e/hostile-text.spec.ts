import { utf8 } from '../lib/common/bytes.ts';
import { encryptToDid } from '../lib/credentials/did-jwe.ts';
import { DidResolver } from '../lib/dids/resolver.ts';
import { createOpenidIssuer } from './peers/openid-issuer.ts';
import { expect, test } from './support/fixtures.ts';
import { definitionFor, freshType } from './support/peers.ts';
import { StatusIssuer } from './support/status-issuer.ts';
import type { Connection } from './support/steps.ts';
import type { Tab } from './support/tab.ts';
import type { Decision } from './support/wallet.ts';

const LINK = 'javascript:void(0)';
const hostile = (label: string): string => `${label} <a id=injected href=${LINK}>\u202Egpj.exe\u2066</a>`;
const CLAIMS = {
  note: hostile('value'),
  website: LINK,
  [hostile('name')]: 1,
  ...JSON.parse('{"__proto__": {"polluted": true}}'),
};

/** Runs in a screen: each way in which others' text has become more than text. */
function findEscapes(): string[] {
  const escapes = [...document.querySelectorAll('#injected, [href^="javascript:"], [src^="javascript:"]')];
  const page = document.documentElement.cloneNode(true) as HTMLElement;
  // What the person has typed or pasted is their own.
  for (const field of page.querySelectorAll('textarea, input')) field.remove();
  return [
    ...escapes.map(({ outerHTML }) => outerHTML),
    ...(page.outerHTML.match(/.{0,120}[\u202A-\u202E\u2066-\u2069]/g) ?? []),
    ...('polluted' in {} ? ['Object.prototype has changed'] : []),
  ];
}

/** Each label must be there with its markup spelt out, or the screen would pass by showing nothing. */
async function expectText(tab: Tab, screen: string, ...labels: string[]): Promise<void> {
  for (const label of labels) await tab.shows(new RegExp(`${label} <a id=injected`, 'i'));
  expect.soft(await tab.evaluate(findEscapes), screen).toEqual([]);
}

test('markup, script links, bidirectional controls and __proto__ stay text on every screen', async ({
  wallet,
  site,
  network,
}) => {
  test.slow();
  const ask = async <Result>(method: string, options: object, button: Decision, ...labels: string[]) => {
    const call = await site.start<Result>(method, options);
    await expectText(await wallet.promptWith(button), method, ...labels);
    await wallet.decide(button);
    return call.result();
  };

  const { did } = await ask<Connection>(
    'did.request',
    { methods: ['key'], reason: hostile('reason') },
    'Connect',
    'reason',
  );
  const [signer, type] = [await StatusIssuer.create(site.origin), freshType()];
  const issuer = { id: signer.did.uri, name: hostile('issuer') };
  const credential = await signer.issue({ issuer, type: [type, hostile('type')], subject: did, claims: CLAIMS });
  await ask('vc.store', { credentials: [credential] }, 'Save', 'issuer', 'value');

  const descriptors = definitionFor(type).input_descriptors.map((one) => ({ ...one, name: hostile('descriptor') }));
  const presentationDefinition = { id: 'definition', purpose: hostile('purpose'), input_descriptors: descriptors };
  const sharing = { presentationDefinition, challenge: 'challenge' };
  await ask('vc.request', sharing, 'Share', 'purpose', 'descriptor', 'issuer', 'value');
  await ask('vc.issue', { type: hostile('type'), subject: did, claims: CLAIMS }, 'Sign', 'value');
  await ask('sign', { message: hostile('message') }, 'Sign', 'message');
  const resolver = new DidResolver({ http: () => Promise.reject(new Error('Offline')), now: Date.now, servers: {} });
  await ask('decrypt', { jwe: await encryptToDid(utf8(hostile('message')), did, { resolver }) }, 'Decrypt', 'message');

  const registryOrigin = network.mountFresh('registry', async (request) => {
    const response = await registry.handle(request);
    if (!request.url.includes('openid-credential-issuer')) return response;
    return new Response((await response.text()).replaceAll('Example Registry', hostile('registry')), response);
  });
  const registry = createOpenidIssuer(registryOrigin, {});
  await site.start('vc.acceptOffer', { offer: (await registry.createOffer()).object });
  await expectText(await wallet.promptWith('Save'), 'offer', 'registry');
  await wallet.decide('Deny');

  await expectText(await wallet.openPage('popup.html'), 'popup', 'issuer');
  const page = await wallet.openPage();
  await page.field('Search credentials').fill(type);
  await page.shows(/(^|\D)1 credential/);
  await expectText(page, 'list', 'issuer');
  await page.css('.card-grid a').press();
  await expectText(page, 'details', 'issuer', 'value');
  await page.role('link', 'Activity').press();
  await expectText(page, 'activity', 'purpose');
  await page.role('link', 'Developer tools').press();
  await page.role('link', 'Verify').press();
  await page.field('Credential or presentation').fill(credential);
  await page.button('Verify').press();
  await expectText(page, 'verify', 'issuer', 'type');
  await page.button('Add').press();
  await page.css('input[type=file]').setFiles({ name: `${hostile('file')}.jwt`, content: credential });
  await expectText(page, 'import', 'issuer');
});
