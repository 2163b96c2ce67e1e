import { issueSdJwtVc } from '../lib/formats/sd-jwt/issue.ts';
import { ACHIEVEMENTS, createRegistrar } from './peers/diploma.ts';
import { createMdocIssuer, PORTRAIT } from './peers/mdoc-issuer.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect, inspectDialogs, inspectPrompt } from './support/inspect.ts';
import { mountIssuer } from './support/openid.ts';
import { freshType } from './support/peers.ts';
import { StatusIssuer } from './support/status-issuer.ts';
import { connect } from './support/steps.ts';

test("an ID is shown in its issuer's labels, can be renamed, and tells with whom it was shared", async ({
  wallet,
  site,
  network,
}) => {
  const types = network.mountFresh('types', () =>
    Response.json({
      display: [{ locale: 'en', name: 'Resident card' }],
      claims: [
        { path: ['given_name'], display: [{ locale: 'en', label: 'Forename' }] },
        { path: ['tax_id'], display: [{ locale: 'en', label: 'Nickname' }] },
      ],
    }),
  );
  const vct = `${types}/resident`;
  const { did } = await StatusIssuer.create(site.origin);
  const claims = {
    sex: 2,
    nationalities: ['DE', 'FR'],
    tax_id: '86095742719',
    family_name: 'Mustermann',
    given_name: 'Erika',
    picture: Buffer.from(PORTRAIT).toString('base64url'),
  };
  const holderKey = `${await connect(wallet, site)}#0`;
  const token = await issueSdJwtVc({ issuer: did.uri, signer: await did.getSigner(), vct, claims, holderKey });
  await site.start('vc.store', { credentials: [token] });
  const saving = await wallet.promptWith('Save');
  await saving.css('.card').shows(/Resident card.*unverified.*Erika Mustermann/s);
  await saving.shows(/Forename\s+Erika\s+Nickname\s+86095742719\s+Last name.*Sex\s+2\s+Nationality\s+Germany, France/s);
  await saving.css('.card img').waitFor();
  await wallet.decide('Save');

  const fields = [{ path: ['$.vct'], filter: { const: vct } }, { path: ['$.tax_id'] }];
  const input_descriptors = [{ id: 'id', constraints: { limit_disclosure: 'required', fields } }];
  await site.start('vc.request', { presentationDefinition: { id: 'tax', input_descriptors }, challenge: 'n' });
  await (await wallet.promptWith('Share')).shows(/Nickname\s+Sent as “tax_id”\s+86095742719/);
  await wallet.decide('Share');

  const tab = await wallet.openPage();
  await tab
    .role('link', /^Resident card/)
    .nth(0)
    .press();
  await tab.shows(new RegExp(`Shared with\\s+${site.host}\\s+Nickname`));
  await inspect(tab, 'resident');
  await inspectDialogs(tab, 'resident', 'Rename');
  const name = freshType('Mine');
  await tab.button('Rename').press();
  await tab.field('Your name for it').fill(name);
  await tab.button('Save').press();
  await tab.role('heading', name).waitFor();
  expect(network.requests.filter((url) => url.startsWith(types))).toEqual([vct]);
});

test('a licence and two diplomas look as a person knows them, also in a narrow window', async ({ wallet, network }) => {
  const office = mountIssuer(network, { mdoc: createMdocIssuer() });
  const site = await wallet.openSite(office.origin);
  await wallet.approve(site, 'Save', 'vc.acceptOffer', {
    offer: (await office.createOffer({ ids: ['licence'] })).object,
  });
  const [graduate, college] = [await connect(wallet, site), await createRegistrar()];
  const credentials = await Promise.all(
    Object.values(ACHIEVEMENTS).map((achievement) => college.issue(graduate, { achievement })),
  );
  await site.start('vc.store', { credentials });
  await inspectPrompt(await wallet.promptWith('Save'), 'Save', 'diplomas');
  await wallet.decide('Save');

  const tab = await wallet.openPage();
  await tab
    .role('link', /^Certificate in Scientific Diving/)
    .nth(0)
    .css('img')
    .waitFor();
  await inspect(tab, 'grid');
  await tab.resize(500, 900);
  await tab
    .role('link', /^Bachelor of Science in Marine Biology/)
    .nth(0)
    .press();
  await tab.shows(/Criteria\s+Earn 180 credits.*Skills\s+Ecology, Oceanography.*Field sampling/s);
  await inspect(tab, 'diploma');
  await tab.role('link', 'All credentials').press();
  await tab
    .role('link', /^Driving licence.*Erika Mustermann/s)
    .nth(0)
    .press();
  await tab.shows(/Over 18\s+Yes.*Driving privileges\s+A\s+Issued: June 2, 2008.*Issuing country\s+Germany/s);
  await tab.role('img', 'Picture').waitFor();
  await inspect(tab, 'licence');
});
