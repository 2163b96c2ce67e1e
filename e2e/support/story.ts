import type { Demo } from '../../demo/demo.ts';
import type { Site } from './site.ts';
import type { Wallet } from './wallet.ts';

export type Sites = Pick<Demo, 'club' | 'shop'>;

async function connectAndSave(wallet: Wallet): Promise<void> {
  // The second request may take over the first one's window, or get one of its own.
  await (await wallet.promptWith('Connect')).button('Connect').press();
  await wallet.decide('Save');
}

/** The first half of the story: connect to the club, and save its membership card. */
export async function joinClub(wallet: Wallet, demo: Sites, name: string): Promise<Site> {
  const club = await wallet.openSite(demo.club);
  await club.field('Name on the card').fill(name);
  await club.button('Join the club').press();
  await connectAndSave(wallet);
  await club.role('status').shows(`Welcome, ${name}`);
  return club;
}

/** The second half, up to the prompt. */
export async function askForMemberPrice(wallet: Wallet, demo: Sites): Promise<Site> {
  const shop = await wallet.openSite(demo.shop);
  await shop.button('Get the member price').press();
  return shop;
}

/** The club's SD-JWT identity card. */
export async function getIdentityCard(wallet: Wallet, demo: Sites, name: string): Promise<void> {
  const club = await wallet.openSite(`${demo.club}/id`);
  await club.field('Name on the card').fill(name);
  await club.button('Get an identity card').press();
  await connectAndSave(wallet);
  await club.role('status').shows('in your wallet');
}

/** The office's mdoc. */
export async function getLicence(wallet: Wallet, demo: Sites): Promise<void> {
  const office = await wallet.openSite(`${demo.club}/licence`);
  await office.button('Get a driving licence').press();
  await wallet.decide('Save');
  await office.role('status').shows('in your wallet');
}

/** The party's age gate or the bar's, up to the prompt. */
export async function askToProveAge(wallet: Wallet, demo: Sites, age: 18 | 21): Promise<Site> {
  const gate = await wallet.openSite(`${demo.shop}/${age === 18 ? 'party' : 'bar'}`);
  await gate.button(`Prove that I am over ${age}`).press();
  return gate;
}

/** What the shop's server says that it verified. */
export async function verifiedBy(shop: Site): Promise<unknown> {
  await shop.role('status').shows('Verified');
  return JSON.parse(await shop.evaluate(() => document.getElementById('verified')?.textContent ?? ''));
}
