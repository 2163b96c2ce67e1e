import type { Handler } from '../../demo/serve.ts';
import { IDENTITY_TYPE } from '../peers/openid-credentials.ts';
import { createOpenidIssuer } from '../peers/openid-issuer.ts';
import { createVerifier } from '../peers/openid-verifier.ts';
import { html, type Network } from './network.ts';
import type { Call, Site } from './site.ts';
import type { Tab } from './tab.ts';
import type { Wallet } from './wallet.ts';

type Meddler = (request: Request) => ReturnType<Handler> | undefined;

/** An issuer with an empty page at its root. `meddle` may answer in its place. */
export function mountIssuer(network: Network, options = {}, meddle?: Meddler) {
  const origin = network.mountFresh('issuer', (request) =>
    request.url === `${origin}/` ? html('<h1>An issuer</h1>') : (meddle?.(request) ?? issuer.handle(request)),
  );
  const issuer = createOpenidIssuer(origin, options);
  return { ...issuer, origin, host: new URL(origin).host };
}

export type Issuer = ReturnType<typeof mountIssuer>;

/** For `vc.request`: proof of age from an identity card. */
export const ageDefinition = {
  id: 'age',
  input_descriptors: [
    {
      id: 'age',
      constraints: {
        fields: [{ path: ['$.vct'], filter: { type: 'string', const: IDENTITY_TYPE } }, { path: ['$.age_over_18'] }],
      },
    },
  ],
};

/** Asks for proof of age by this issuer alone, since the shared wallet holds the cards of other tests. */
export async function mountVerifier(network: Network, issuer: Issuer) {
  const origin = network.mountFresh('verifier', (request) => {
    const { pathname } = new URL(request.url);
    return pathname === '/' || pathname.startsWith('/done/') ? html('<h1>A verifier</h1>') : verifier.handler(request);
  });
  const claims = [
    { path: ['age_over_18'], values: [true] },
    { path: ['iss'], values: [issuer.origin] },
  ];
  const dcql = { credentials: [{ id: 'age', format: 'dc+sd-jwt', meta: { vct_values: [IDENTITY_TYPE] }, claims }] };
  const verifier = await createVerifier({ baseUrl: origin, dcql, issuerKey: () => issuer.publicKey });
  return { ...verifier, origin, host: new URL(origin).host };
}

export async function holdIdentityCard(wallet: Wallet, network: Network, options = {}): Promise<Issuer> {
  const issuer = mountIssuer(network, options);
  const site = await wallet.openSite(issuer.origin);
  await wallet.approve(site, 'Save', 'vc.acceptOffer', { offer: (await issuer.createOffer()).object });
  return issuer;
}

/** With the real mouse, inside a menu that keeps its clicks to itself. */
export async function clickLink(site: Site, href: string): Promise<void> {
  await site.evaluate((address) => {
    document.body.innerHTML = '<nav><a><b>Open your wallet</b></a></nav>';
    document.querySelector('a')?.setAttribute('href', address);
    document.querySelector('nav')?.addEventListener('click', (event) => event.stopPropagation());
  }, href);
  await site.role('link').press();
}

export async function pasteLink(page: Tab, text: string): Promise<void> {
  await page.button('Add').press();
  await page.field('Or paste it').fill(text);
  await page.button('Continue').press();
}

export interface Digital {
  looks: { isInstance: boolean; type: string };
  json: { protocol: string; data: object };
}

/** From a real press on a button, as the API demands. `window.controller` aborts the call. */
export async function getDigital(site: Site, requests: object[], extra = {}): Promise<Call<Digital>> {
  const call = await site.startScript(
    async (options) => {
      document.body.innerHTML = '<button>Prove it</button>';
      await new Promise((resolve) => document.querySelector('button')?.addEventListener('click', resolve));
      const { signal } = Object.assign(window, { controller: new AbortController() }).controller;
      const credential = await navigator.credentials.get({ ...options, signal });
      return {
        looks: { isInstance: credential instanceof Reflect.get(window, 'DigitalCredential'), type: credential.type },
        json: JSON.parse(JSON.stringify(credential)),
      };
    },
    { digital: { requests }, ...extra },
  );
  await site.button('Prove it').press();
  return call;
}
