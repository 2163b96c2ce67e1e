import { StatusListCredential, StatusPurpose, VerifiableCredential } from '@web5/credentials';
import { DidKey } from '@web5/dids';
import { decodeJwt } from 'jose';
import type { Browser } from 'webextension-polyfill';
import { createIssuer } from './peers/data-integrity.ts';
import { expect, test } from './support/fixtures.ts';
import { mountIssuer, openCredential } from './support/issuer.ts';
import { freshType } from './support/peers.ts';
import { askFor, connect, save } from './support/steps.ts';

declare const chrome: Browser;

test('what is revoked, breaks its schema or has another format is refused, with the cause', async ({
  site,
  network,
}) => {
  const did = await DidKey.create();
  const url = `${network.mountFresh('lists', () => new Response(list))}/1`;
  const revoked = await VerifiableCredential.create({
    issuer: did.uri,
    subject: did.uri,
    data: {},
    credentialStatus: {
      id: `${url}#7`,
      type: 'StatusList2021Entry',
      statusPurpose: 'revocation',
      statusListIndex: '7',
      statusListCredential: url,
    },
  });
  const list: string = await StatusListCredential.create({
    statusListCredentialId: url,
    issuer: did.uri,
    statusPurpose: StatusPurpose.revocation,
    credentialsToDisable: [revoked],
  }).sign({ did });

  const issuer = await mountIssuer(network);
  issuer.files.set('/schema', { properties: { credentialSubject: { required: ['memberSince'] } } });
  const misfit = await issuer.issue({ credentialSchema: { id: `${issuer.origin}/schema`, type: 'JsonSchema' } });
  const linkedData = { ...(await (await createIssuer()).issue({ level: 'gold' })), proof: { type: 'MerkleProof2019' } };

  for (const [credential, code, cause] of [
    [await revoked.sign({ did }), 'invalidCredential', /revoked/],
    [misfit, 'invalidCredential', /does not fit its schema$/],
    [linkedData, 'unsupported', /MerkleProof2019/],
  ] as const) {
    const refusal = await site.refusal('vc.store', { credentials: [credential] });
    expect(refusal).toMatchObject({ code, message: expect.stringMatching(cause) });
  }
});

test('a later revocation shows after a check, and presenting tells the issuer nothing', async ({
  wallet,
  site,
  network,
}) => {
  const issuer = await mountIssuer(network);
  const [type, marker] = [freshType(), freshType('Lost')];
  const kept = await issuer.issueListed(0, { type });
  await save(wallet, site, kept, await issuer.issueListed(1, { type, claims: { tier: marker } }));

  const page = await openCredential(wallet, marker);
  await page.css('.card').shows('Valid');
  for (const [isDown, set, state] of [
    [true, {}, 'Could not be checked'],
    [false, { suspension: [1] }, 'Suspended'],
    [false, { revocation: [1] }, 'Revoked'],
  ] as const) {
    issuer.isDown = isDown;
    Object.assign(issuer.set, set);
    await page.button('Check now').press();
    await page.css('.card').shows(state);
  }

  issuer.requests.length = 0;
  const askedAt = Date.now();
  const sharing = await askFor(site, type);
  const prompt = await wallet.promptWith('Share');
  expect(await prompt.role('radio', /Revoked/).isChecked()).toBe(false);
  await wallet.decide('Share');
  const [presentation = ''] = (await sharing.result()).presentations;
  expect(decodeJwt(presentation).vp).toMatchObject({ verifiableCredential: [kept] });
  expect(issuer.requests).toEqual([]);
  const alarm = await page.evaluate(() => chrome.alarms.get('status'));
  expect(alarm?.scheduledTime).toBeGreaterThanOrEqual(askedAt + 60_000);
});

test('data model 2.0 is saved and presented, with its proven domain and its evidence', async ({
  wallet,
  site,
  network,
}) => {
  const [issuer, stranger] = [await mountIssuer(network), await mountIssuer(network)];
  const { origin, did } = issuer;
  const link = await issuer.issue({ type: 'DomainLinkageCredential', subject: did.uri, claims: { origin } });
  issuer.files.set('/.well-known/did-configuration.json', { linked_dids: [link] });
  stranger.isDown = true;
  const home = await wallet.openSite(`${origin}/`);
  const [type, subject] = [freshType(), await connect(wallet, home)];
  const evidence = [{ type: 'DocumentCheck', document: 'Passport seen in person' }];
  const credential = await issuer.issueListed(0, { type, subject, dataModel: '2.0', evidence });
  const unproven = await stranger.issueListed(0, { issuer: { id: stranger.did.uri, name: 'Royal Mint' } });

  const saving = await home.start('vc.store', { credentials: [credential, unproven] });
  const prompt = await wallet.promptWith('Save');
  await prompt.shows('Passport seen in person');
  await prompt.css('.card').nth(0).shows(home.host);
  await prompt
    .css('.card')
    .nth(1)
    .shows(/Royal Mint.*unverified.*Could not be checked/s);
  await wallet.decide('Save');
  await saving.result();

  const sharing = await askFor(site, type);
  await (await wallet.promptWith('Share')).shows(home.host);
  await wallet.decide('Share');
  const [presentation = ''] = (await sharing.result()).presentations;
  expect(decodeJwt(presentation)).toMatchObject({ iss: subject, vp: { verifiableCredential: [credential] } });
});
