import { expect, test } from './support/fixtures.ts';
import { inspect, inspectDialogs, inspectPrompt } from './support/inspect.ts';
import { mountIssuer as mountStatusIssuer } from './support/issuer.ts';
import { clickLink, mountIssuer, mountVerifier } from './support/openid.ts';
import { definitionFor, freshType } from './support/peers.ts';
import { askFor, save } from './support/steps.ts';

test('rules, optional parts, and credentials that are withheld or not valid are put into words', async ({
  wallet,
  site,
  network,
}) => {
  const issuer = await mountStatusIssuer(network);
  const types = ['Passport', 'Licence', 'Bill', 'Lease', 'Permit'].map((label) => freshType(label));
  const [passport, licence, bill, lease, permit] = types;
  const tokens = await Promise.all(types.map((type, index) => issuer.issueListed(index, { type })));
  await save(wallet, site, ...tokens);
  Object.assign(issuer.set, { revocation: [4], suspension: [3] });
  const tab = await wallet.openPage();
  await tab.resize(1200, 800);
  await tab.button('Check all').press();
  await tab.shows(/Revoked.*Suspended|Suspended.*Revoked/s);
  await inspect(tab, 'not-valid');

  const descriptor = (type, name, group, constraints = {}) => {
    const [plain] = definitionFor(type).input_descriptors;
    return { ...plain, name, group: [group], constraints: { ...plain?.constraints, ...constraints } };
  };
  const presentationDefinition = {
    id: 'definition',
    submission_requirements: [
      { rule: 'pick', count: 1, from: 'identity', purpose: 'To know who you are' },
      {
        rule: 'pick',
        min: 1,
        from_nested: [
          { rule: 'all', from: 'home' },
          { rule: 'all', from: 'stay' },
        ],
      },
      { rule: 'pick', min: 0, max: 1, from: 'extra' },
    ],
    input_descriptors: [
      descriptor(passport, 'Passport', 'identity'),
      descriptor(licence, 'Driving licence', 'identity'),
      descriptor(lease, 'Lease', 'home'),
      descriptor(permit, 'Permit', 'home', { limit_disclosure: 'required' }),
      descriptor(bill, 'Utility bill', 'stay'),
      descriptor(freshType('Voucher'), 'Voucher', 'extra'),
    ],
  };
  await site.start('vc.request', { presentationDefinition, challenge: 'n' });
  const prompt = await wallet.promptWith('Share');
  await prompt.shows(/Choose 1 of these.*Passport.*Utility bill/s);
  expect(await prompt.css('main').text()).not.toMatch(/Voucher|Permit/);
  await prompt.css('summary').containing('What else the site would accept').press();
  await prompt.shows(
    /Choose 1 of these.*Passport.*Driving licence.*at least 1.*Lease” and “Permit.*only be sent whole/s,
  );
  await prompt.shows(/“Lease”\s+One of the choices.*“Voucher”\s+Optional/s);
  await inspectPrompt(prompt, 'Share', 'rules');
  await prompt.role('checkbox', /^Licence/).check();
  expect(await prompt.role('checkbox', /^Passport/).isChecked()).toBe(false);
  await wallet.decide('Deny');

  await askFor(site, permit);
  const revoked = await wallet.promptWith('Share');
  await revoked.role('status').shows('What fits is no longer valid');
  await inspect(revoked, 'revoked');
  await wallet.decide('Deny');
});

test('an offer forgets a wrong code once it is retyped, and a link says where its answer goes', async ({
  wallet,
  site,
  network,
}) => {
  const issuer = mountIssuer(network);
  await clickLink(site, (await issuer.createOffer({ txCode: '4711' })).link);
  const offer = await wallet.promptWith('Save');
  await offer.field('Code from the issuer').fill('0000');
  await offer.button('Save').press();
  await offer.role('alert').shows('did not accept that code');
  await inspect(offer, 'offer');
  await offer.field('Code from the issuer').fill('4711');
  await offer.role('alert').waitUntilGone();
  await wallet.decide('Save');

  const verifier = await mountVerifier(network, issuer);
  await clickLink(site, (await verifier.createLink({ signed: 'x509_san_dns' })).link);
  const request = await wallet.promptWith('Share');
  await request.shows('The answer goes to another site');
  await inspectPrompt(request, 'Share', 'link');
  await wallet.decide('Deny');

  await clickLink(site, (await verifier.createLink({ parameters: { transaction_data: ['e30'] } })).link);
  const unusable = await wallet.promptWith('Share');
  await unusable.shows('Nothing was shared or saved');
  await inspect(unusable, 'unusable');
  await wallet.decide('Deny');
});

test('a credential that its issuer has put off can be given up', async ({ wallet, network }) => {
  const issuer = mountIssuer(network, { deferrals: 1 }, ({ url }) =>
    url.endsWith('/deferred') ? new Response(null, { status: 503 }) : undefined,
  );
  const site = await wallet.openSite(issuer.origin);
  await wallet.approve(site, 'Save', 'vc.acceptOffer', { offer: (await issuer.createOffer()).object });
  const tab = await wallet.openPage('wallet.html#/verify');
  await tab.shows('It is not ready yet');
  await inspect(tab, 'pending');
  await inspectDialogs(tab, 'pending', 'Stop waiting');
  await tab.button('Stop waiting').press();
  await tab.role('dialog').button('Stop waiting').press();
  await tab.containing('It is not ready yet').waitUntilGone();
});
