import { BAKERS } from './peers/baking.ts';
import { ACHIEVEMENTS, createRegistrar } from './peers/diploma.ts';
import { createCollege, createEmployer } from './peers/vc-api.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import { openCredential } from './support/issuer.ts';
import { html, type Network } from './support/network.ts';
import { clickLink } from './support/openid.ts';

/** With an empty page at every address but those of its exchanges. */
async function mount(network: Network, label: string, create) {
  const origin = network.mountFresh(label, (request) =>
    /\/(interactions|exchanges)\//.test(request.url) ? peer.handle(request) : html('<h1>A page</h1>'),
  );
  const peer = await create(origin);
  return { ...peer, host: new URL(origin).host };
}

test('a college issues a diploma over an exchange, and an employer verifies it', async ({ wallet, network }) => {
  const college = await mount(network, 'college', createCollege);
  const employer = await mount(network, 'employer', createEmployer);
  const issuing = college.offerDiploma();
  const site = await wallet.openSite(college.origin);
  await clickLink(site, issuing.link);
  const prompt = await wallet.promptWith('Connect');
  await prompt.role('heading').shows(college.host);
  await inspect(prompt, 'exchange-connect');
  await prompt.button('Connect').press();
  await prompt.shows(ACHIEVEMENTS.degree.name);

  // A college moves on when it sees the exchange complete, and the diploma would not come again.
  await site.goto(`${college.origin}/collected`);
  await wallet.killBackground();
  await inspect(prompt, 'exchange-save');
  await wallet.decide('Save');

  const asking = employer.askForDiplomas(college.did);
  await clickLink(site, asking.address);
  const sharing = await wallet.promptWith('Share');
  await sharing.shows(`You came here by a link on ${college.host}`);
  await inspect(sharing, 'exchange-share');
  await wallet.decide('Share');
  const { holder } = issuing.presentations[0];
  expect(asking.presentations).toMatchObject([
    { holder, proof: { domain: employer.host }, verifiableCredential: [{ credentialSubject: { id: holder } }] },
  ]);
  await wallet.waitForTab(`${employer.origin}/thanks`);
});

test('a diploma that was issued and not yet saved outlives its window and the browser', async ({
  installWallet,
  network,
}) => {
  const wallet = await installWallet();
  await wallet.onboard();
  const college = await mount(network, 'college', createCollege);
  await clickLink(await wallet.openSite(college.origin), college.offerDiploma().link);
  await (await wallet.promptWith('Connect')).button('Connect').press();
  const first = await wallet.promptWith('Save');
  await first.shows('Denying discards it');
  await first.close();
  await expect.poll(() => wallet.screenCall('requests.queue', {})).toMatchObject({ prompts: [] });

  await wallet.restart();
  await wallet.unlock();
  const again = await wallet.promptWith('Save');
  for (const text of ['you have not saved it yet', college.host, ACHIEVEMENTS.degree.name]) await again.shows(text);
  await inspect(again, 'exchange-unsaved');
  await wallet.decide('Save');
  await openCredential(wallet, ACHIEVEMENTS.degree.name);
});

test('before there is a wallet, the window says that closing it discards what was issued', async ({
  installWallet,
  network,
}) => {
  const wallet = await installWallet();
  const college = await mount(network, 'college', async (origin) => {
    const diploma = await (await createRegistrar()).issue('mailto:graduate@college.example');
    const protocols = { vcapi: `${origin}/exchanges/once` };
    return { origin, handle: ({ url }) => Response.json(url === protocols.vcapi ? diploma : { protocols }) };
  });
  await clickLink(await wallet.openSite(college.origin), `interaction:${college.origin}/interactions/once?iuv=1`);
  const prompt = await wallet.promptWith('Deny');
  await prompt.shows('Until you have a wallet, closing this window discards what was issued');
  await inspect(prompt, 'exchange-no-wallet');
});

test('a diploma with one changed letter is refused', async ({ wallet, network }) => {
  const college = await mount(network, 'college', createCollege);
  const alter = (diploma) => JSON.parse(JSON.stringify(diploma).replace('With distinction', 'With distinctiom'));
  const before = await wallet.screenCall('credentials.count', {});
  await clickLink(await wallet.openSite(college.origin), college.offerDiploma({ alter }).link);
  const prompt = await wallet.promptWith('Connect');
  await prompt.button('Connect').press();
  await prompt.shows('It was changed after signing');
  expect(await prompt.button('Save').count()).toBe(0);
  await inspect(prompt, 'exchange-refused');
  await wallet.decide('Deny');
  expect(await wallet.screenCall('credentials.count', {})).toBe(before);
});

test("the demo's badge is shown by its achievement", async ({ wallet, demo }) => {
  const club = await wallet.openSite(demo.club);
  await club.button('Collect the Dawn Chorus badge').press();
  await (await wallet.promptWith('Connect')).button('Connect').press();
  const prompt = await wallet.promptWith('Save');
  for (const text of ['Dawn Chorus', 'Deep listening']) await prompt.shows(text);
  await inspect(prompt, 'demo-badge');
  await wallet.decide('Save');
  await club.shows('The badge is in your wallet');
  await inspect(club, 'demo-club');
});

test('a baked badge goes out as the picture that came in', async ({ wallet, network }) => {
  const college = await mount(network, 'college', createCollege);
  const achievement = { ...ACHIEVEMENTS.certificate, name: `Diving ${college.host}` };
  const badge = await college.issue('mailto:graduate@college.example', { achievement });
  const picture = BAKERS['a PNG, compressed'](JSON.stringify(badge));
  const inputs = [{ fileName: 'badge.png', bytes: picture.toString('base64url') }];
  const { ids } = await wallet.screenCall('credentials.previewImport', { inputs });
  await wallet.screenCall('credentials.import', { inputs, ids });

  const details = await openCredential(wallet, achievement.name);
  await details.shows('Not bound to you');
  await details.button('Export').press();
  const { name, content } = await wallet.download(() => details.button('Save file').press());
  expect([name, content]).toEqual([expect.stringMatching(/\.png$/), picture]);
});
