import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { makeCertificate } from '../../lib/credentials/x509/certificate.fixture.ts';
import type { BackupFile } from '../../lib/wallet/recovery/backup-file.ts';
import { IDENTITY_TYPE } from '../peers/openid-credentials.ts';
import type { BrowserName } from '../scripts/browsers.ts';
import { html, type Network } from '../support/network.ts';
import { mountIssuer } from '../support/openid.ts';
import { releasedBuild } from '../support/release.ts';
import { StatusIssuer } from '../support/status-issuer.ts';
import { PASSWORD, Wallet } from '../support/wallet.ts';
import { Batches } from './batch.ts';
import { Ledger } from './ledger.ts';
import { SiteCall } from './site-call.ts';
import { Subject } from './subject.ts';
import { type Contents, VaultCopy } from './vault-copy.ts';

/** The type of the credentials that a wallet starts with. */
export const FIRST_TYPE = 'Founder';
const FIRST_CREDENTIALS = 50;

const randomText = (): string => randomBytes(32).toString('base64url');
/** It opens the released vault, since a password would take longer than the migration. */
export const PASSKEY = { credentialId: randomText(), salt: randomText(), output: randomText() };

export interface Setting {
  subject: Subject;
  issuer: StatusIssuer;
  batches: Batches;
  ledger: Ledger;
  /** The wallet as it began. */
  first: VaultCopy;
  /** These two are made when they are first needed. The backup takes the wallet back to its beginning. */
  backup(): Promise<{ file: BackupFile; contents: Contents }>;
  released(): Promise<VaultCopy>;
}

export function issueMany(issuer: StatusIssuer, subject: string | undefined, type: string, count: number) {
  return Promise.all(Array.from({ length: count }, (_, serial) => issuer.issue({ type, subject, claims: { serial } })));
}

function once<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Promise<Value> | undefined;
  return () => (made ??= make());
}

const copyOf = async (subject: Subject): Promise<VaultCopy> =>
  VaultCopy.open(await subject.readDisk(), await subject.vaultKey());

/** Creates the wallet, connects the site at the issuer's origin, and saves the first credentials. */
async function furnish(wallet: Wallet, network: Network, issuer: StatusIssuer): Promise<Subject> {
  const subject = new Subject(wallet, network);
  await subject.openTabs(issuer.origin);
  await subject.call('vault.create', { password: PASSWORD });
  await subject.parkConsentWindow();
  await new SiteCall(subject, 'did.request', {}).run();
  const { did } = await subject.site.call<{ did: string }>('did.current');
  const credentials = await issueMany(issuer, did, FIRST_TYPE, FIRST_CREDENTIALS);
  await new SiteCall(subject, 'vc.store', { credentials }).run();
  assert.deepEqual((await copyOf(subject)).contents.tokens, credentials.sort());
  return subject;
}

/** With all that the migration changes: a card whose key is an identity, and a trusted certificate. */
async function makeReleasedVault(browser: BrowserName, network: Network, issuer: StatusIssuer): Promise<VaultCopy> {
  const wallet = await Wallet.install({ browser, network, extension: await releasedBuild(browser) });
  try {
    const subject = await furnish(wallet, network, issuer);
    const { object: offer } = await mountIssuer(network).createOffer({ ids: ['membership'] });
    await new SiteCall(subject, 'vc.acceptOffer', { offer }).run();
    const root = Buffer.from(makeCertificate('Root', { ca: true }).pem).toString('base64url');
    await subject.call('certificates.add', { files: [root] });
    await subject.call('passkey.add', { password: PASSWORD, passkey: PASSKEY });
    const copy = await copyOf(subject);
    const { version, identities, certificates } = copy.contents;
    assert.deepEqual([version, identities.length, certificates.open.length], [1, 2, 1]);
    return copy;
  } finally {
    await wallet.close();
  }
}

/** Of the wallet as it began, with a batch. */
async function makeBackup({ subject, batches, ledger, first }: Setting): ReturnType<Setting['backup']> {
  await ledger.putBack(first);
  await (await batches.taking()).run();
  const { transfer, head, partCount } = await subject.call('backup.make', { password: PASSWORD });
  const parts: string[] = [];
  for (let index = 0; index < partCount; index++)
    parts.push(await subject.call('backup.takePart', { transfer, index }));
  const activity = [...first.contents.activity, `saved ${IDENTITY_TYPE}`].sort();
  await ledger.putBack(first);
  return { file: { ...head, parts }, contents: { ...first.contents, activity, restoredBatches: 1 } };
}

export async function setUp(wallet: Wallet, network: Network): Promise<Setting> {
  const issuer = await StatusIssuer.create(network.mountFresh('site', () => html('<h1>A site</h1>')));
  const subject = await furnish(wallet, network, issuer);
  const browser = wallet.extensionOrigin.startsWith('moz-extension:') ? 'firefox' : 'chromium';
  const [batches, first] = [new Batches(subject, network), await copyOf(subject)];
  const setting: Setting = {
    subject,
    issuer,
    batches,
    ledger: new Ledger(subject, batches, first),
    first,
    backup: once(() => makeBackup(setting)),
    released: once(() => makeReleasedVault(browser, network, issuer)),
  };
  return setting;
}
