import { html, type Network } from './network.ts';
import { StatusIssuer } from './status-issuer.ts';
import type { Tab } from './tab.ts';
import type { Wallet } from './wallet.ts';

/** An issuer on a host that no test has used, with an empty page at its root. */
export async function mountIssuer(network: Network): Promise<StatusIssuer> {
  const origin = network.mountFresh('issuer', ({ url }) => (url === `${origin}/` ? html('') : issuer.answer(url)));
  const issuer: StatusIssuer = await StatusIssuer.create(origin);
  return issuer;
}

/** The wallet page, at the one credential that a search finds. */
export async function openCredential(wallet: Wallet, search: string): Promise<Tab> {
  const page = await wallet.openPage();
  await page.field('Search credentials').fill(search);
  await page.shows(/(^|\D)1 credential/);
  await page.css('.card-grid a').press();
  await page.shows('About this credential');
  return page;
}
