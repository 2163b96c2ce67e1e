import { compactVerify, decodeProtectedHeader, importJWK } from 'jose';
import { createRelay } from '../../lib/dids/methods/dht/relay.fixture.ts';
import type { Network } from './network.ts';
import type { Site } from './site.ts';
import type { Connection } from './steps.ts';
import type { Tab } from './tab.ts';
import type { Wallet } from './wallet.ts';

/** A website that serves what a test puts into `files`, by URL. */
export function mountWebsite(network: Network) {
  const files = new Map<string, string>();
  const origin = network.mountFresh(
    'home',
    ({ url }) => new Response(files.get(url), { status: files.has(url) ? 200 : 404 }),
  );
  return { files, origin, host: new URL(origin).host };
}

/** Stands in for the default relays. */
export function mountRelay(network: Network, options?: Parameters<typeof createRelay>[0]) {
  const relay = createRelay(options);
  for (const host of ['pkarr.pubky.app', 'pkarr.pubky.org']) network.mount(host, relay.handle);
  return relay;
}

/** Fills in the form on `page`, waits for the identity's own page, and gives the DID. */
export async function createIdentity(page: Tab, method: string, fields: Record<string, string>): Promise<string> {
  await page.field(new RegExp(`\\(did:${method}\\)`)).check();
  for (const [label, text] of Object.entries(fields)) await page.field(label).fill(text);
  await page.button('Create identity').press();
  await page.button('Rename').waitFor();
  return page.evaluate(() => document.querySelector('dd code')?.getAttribute('title') ?? '');
}

export async function signInAs(
  wallet: Wallet,
  site: Site,
  method: string,
  name: string,
): Promise<Required<Connection>> {
  const call = await site.start<Required<Connection>>('did.request', { methods: [method], challenge: 'challenge' });
  const prompt = await wallet.promptWith('Connect');
  await prompt.shows(name);
  if (await prompt.field(name).count()) await prompt.field(name).check();
  await wallet.decide('Connect');
  return call.result();
}

/** With jose, against a document that other software resolved. Gives the claims. */
export async function verifyProof(proof: string, document) {
  const { kid = '', alg } = decodeProtectedHeader(proof);
  const { publicKeyJwk } = document.verificationMethod.find(({ id }) => kid.endsWith(id));
  const { kty, crv, x, y } = publicKeyJwk;
  const { payload } = await compactVerify(proof, await importJWK({ kty, crv, x, y }, alg));
  return JSON.parse(Buffer.from(payload).toString());
}

/** The shared wallet would offer them to later tests, and go on publishing them. */
export async function deleteIdentities(wallet: Wallet, ...dids: string[]): Promise<void> {
  for (const did of dids) await wallet.screenCall('identities.delete', { did });
}
