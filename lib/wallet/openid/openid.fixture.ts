import { IDENTITY_TYPE } from '../../../e2e/peers/openid-credentials.ts';
import { createOpenidIssuer } from '../../../e2e/peers/openid-issuer.ts';
import { ageQuery, createVerifier } from '../../../e2e/peers/openid-verifier.ts';
import { testWallet } from '../wallet.fixture.ts';

export const ISSUER = 'https://issuer.example';
export const VERIFIER = 'https://verifier.example';

/** A wallet whose network is the two peers. `servers.meddle` may answer in their place. */
export async function openidWorld(issuerOptions = {}, issuerUrl = ISSUER) {
  const issuer = createOpenidIssuer(issuerUrl, issuerOptions);
  const dcql = ageQuery(IDENTITY_TYPE);
  const verifier = await createVerifier({ baseUrl: VERIFIER, dcql, issuerKey: () => issuer.publicKey });
  const servers = { requests: [], meddle: (_request) => undefined };
  const world = await testWallet({
    async fetch(url, init) {
      const request = new Request(url, init);
      servers.requests.push(url);
      return (await servers.meddle(request)) ?? (url.startsWith(ISSUER) ? issuer.handle : verifier.handler)(request);
    },
  });
  return Object.assign(world, {
    issuer,
    verifier,
    servers,
    requestsTo: (path) => servers.requests.filter((url) => url.includes(path)).length,
    stored: async (collection) =>
      (await (await world.wallet.vault.records()).all(collection)).map(({ value }) => value),
    takeOffer: async (options) => world.approve(ISSUER, 'offer', { offer: (await issuer.createOffer(options)).link }),
    /** The background dies while it waits for the answer to a request that the server has taken. */
    dieAt(path, work) {
      return new Promise((resolve) => {
        servers.meddle = (request) => {
          if (!request.url.includes(path)) return undefined;
          servers.meddle = () => undefined;
          world.restart();
          resolve();
          return new Promise(() => undefined);
        };
        work();
      });
    },
  });
}
