import { cp, rm } from 'node:fs/promises';
import { makeCertificate } from '../lib/credentials/x509/certificate.fixture.ts';
import { cardIdOf } from '../lib/wallet/cards/stored.ts';
import { issueCredentials } from './bench/workload.ts';
import { inBackground } from './support/background.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import { mountIssuer } from './support/openid.ts';
import { currentBuild, releasedBuild } from './support/release.ts';
import { screenCallFrom } from './support/screen-call.ts';
import { connect, type Shared } from './support/steps.ts';
import type { Tab } from './support/tab.ts';
import { unlockIn } from './support/wallet.ts';

/** Runs in an extension page. It waits for any write that is under way. */
function readMeta(): Promise<{ version: number; text: string }> {
  return new Promise((resolve) => {
    const opening = indexedDB.open('lanyard');
    opening.onsuccess = () => {
      const reading = opening.result.transaction('meta').objectStore('meta').getAll();
      reading.onsuccess = () =>
        resolve({ version: reading.result.find((one) => one.slots).version, text: JSON.stringify(reading.result) });
      opening.result.close();
    };
  });
}

async function contentsIn(tab: Tab) {
  const { items, total } = await screenCallFrom(tab, 'credentials.list', { search: 'gold', limit: 100 });
  return {
    found: [total, items.map(({ id }) => id)],
    cards: await screenCallFrom(tab, 'credentials.count', {}),
    sites: (await screenCallFrom(tab, 'sites.list', {})).items.map(({ origin }) => origin),
    certificates: (await screenCallFrom(tab, 'certificates.list', {})).map(({ fingerprint }) => fingerprint),
    activity: (await screenCallFrom(tab, 'activity.list', {})).items.length,
    autoLockMinutes: (await screenCallFrom(tab, 'settings.get', {})).autoLockMinutes,
  };
}

test('the released extension is updated, killed while it migrates, and then has all that it had', async ({
  installWallet,
  network,
}, info) => {
  test.slow();
  const browser = info.project.name === 'firefox' ? 'firefox' : 'chromium';
  const folder = info.outputPath('extension');
  await cp(await releasedBuild(browser), folder, { recursive: true });
  const wallet = await installWallet(folder);
  const old = await wallet.onboard();
  const issuer = mountIssuer(network);
  const site = await wallet.openSite(issuer.origin);
  const did = await connect(wallet, site);
  await wallet.approve(site, 'Save', 'vc.acceptOffer', { offer: (await issuer.createOffer()).object });
  const tokens = await issueCredentials(60, did, 2);
  await screenCallFrom(old, 'credentials.import', {
    inputs: [{ text: tokens.join('\n') }],
    ids: tokens.map(cardIdOf),
  });
  const root = Buffer.from(makeCertificate('Root', { ca: true }).pem).toString('base64url');
  await screenCallFrom(old, 'certificates.add', { files: [root] });
  await screenCallFrom(old, 'settings.change', { autoLockMinutes: 45 });
  const before = await contentsIn(old);
  expect(await old.evaluate(readMeta)).toEqual({ version: 1, text: expect.stringContaining('CERTIFICATE') });

  await rm(folder, { recursive: true });
  await cp(currentBuild(browser), folder, { recursive: true });
  await wallet.reinstall();
  const stalled = await wallet.openPage();
  await stalled.button('Unlock').waitFor();
  // A disk that never finishes: the transaction stays open after its first sealed record.
  await inBackground(wallet, stalled, (scope) => {
    const { put } = scope.IDBObjectStore.prototype;
    scope.IDBObjectStore.prototype.put = function (...written) {
      const linger = (): void => void Object.assign(this.count(), { onsuccess: linger });
      if (this.name === 'records') linger();
      return put.apply(this, written);
    };
  });
  await unlockIn(stalled);
  await stalled.shows('Updating your wallet');
  await stalled.css('progress[value="1"]').waitFor();
  await inspect(stalled, 'migrating');
  await wallet.restart('kill');

  const tab = await wallet.openPage();
  await tab.button('Unlock').waitFor();
  expect(await tab.evaluate(readMeta)).toMatchObject({ version: 1 });
  await unlockIn(tab);
  await tab.button('Lock').waitFor();
  expect(await contentsIn(tab)).toEqual(before);
  expect(await tab.evaluate(readMeta)).toEqual({ version: 2, text: expect.not.stringContaining('CERTIFICATE') });
  expect((await screenCallFrom(tab, 'identities.list', {})).items.map((identity) => identity.did)).toEqual([did]);

  const fields = [{ path: ['$.vct'] }, { path: ['$.age_over_18'] }];
  const presentationDefinition = { id: 'age', input_descriptors: [{ id: 'age', constraints: { fields } }] };
  const { presentations } = await wallet.approve<Shared>(await wallet.openSite(), 'Share', 'vc.request', {
    presentationDefinition,
    challenge: 'challenge',
  });
  expect(presentations).toEqual([expect.stringMatching(/~ey[\w-]+\.[\w-]+\.[\w-]+$/)]);
});
