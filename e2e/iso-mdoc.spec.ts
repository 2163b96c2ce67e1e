import { askLicence, createIsoReader } from './peers/iso-reader.ts';
import { createMdocIssuer, LICENCE_NAMESPACE, LICENCE_TYPE } from './peers/mdoc-issuer.ts';
import { expect, test } from './support/fixtures.ts';
import { getDigital, mountIssuer } from './support/openid.ts';
import { askToProveAge, getLicence, verifiedBy } from './support/story.ts';

test('a reader over org-iso-mdoc gets "over 21" and no more, signed or not', async ({ wallet, network, site }) => {
  // The shared wallet holds the licences of other tests.
  const docType = `${LICENCE_TYPE}.${crypto.randomUUID()}`;
  const office = createMdocIssuer({ docType });
  const issuer = mountIssuer(network, { mdoc: office });
  const offer = (await issuer.createOffer({ ids: ['licence'] })).object;
  await wallet.approve(await wallet.openSite(issuer.origin), 'Save', 'vc.acceptOffer', { offer });
  const reader = createIsoReader({ origin: site.origin, rootPem: office.rootPem });
  const page = await wallet.openSite(site.origin);
  const docRequests = [{ ...askLicence({ age_over_21: true }), docType }];

  for (const signedFor of [undefined, site.origin]) {
    const { request, receive } = await reader.ask({ docRequests, signedFor });
    const call = await getDigital(page, [request]);
    const prompt = await wallet.promptWith('Share');
    await prompt.shows('Site keeps this');
    await prompt.css('.verifier summary').press();
    await prompt.shows(signedFor ? 'not on your list' : 'not signed');
    await wallet.decide('Share');
    const { protocol, data } = (await call.result()).json;
    expect(protocol).toBe('org-iso-mdoc');
    expect(await receive(data)).toEqual([{ docType, nameSpaces: { [LICENCE_NAMESPACE]: { age_over_21: true } } }]);
  }

  const relayed = await getDigital(page, [(await reader.ask({ docRequests, signedFor: issuer.origin })).request]);
  const prompt = await wallet.prompt();
  await prompt.shows('Nothing was shared');
  expect(await prompt.button('Share').isEnabled()).toBe(false);
  await wallet.decide('Deny');
  expect((await relayed.error()).name).toBe('NotAllowedError');
});

test("the demo's bar learns from a licence that a visitor is over 21, and no more", async ({ wallet, demo }) => {
  await getLicence(wallet, demo);
  const bar = await askToProveAge(wallet, demo, 21);
  await wallet.decide('Share');
  expect(await verifiedBy(bar)).toEqual({ age_over_21: true });
});
