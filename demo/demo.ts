import { createDid } from 'lanyard-wallet';
import { bar } from './bar.ts';
import { selfCertify } from './certificate.ts';
import { createClub } from './club.ts';
import { OFFICE } from './licence.ts';
import { licenceOffice } from './licence-office.ts';
import { type Handler, serve } from './serve.ts';
import { createShop } from './shop.ts';

export interface Demo {
  /** The two origins. */
  club: string;
  shop: string;
  close(): Promise<void>;
}

const USUAL_PORT = 4545;

/** Two origins on one loopback port: the club is `localhost` and the shop is `127.0.0.1`. Port 0 is any free one. */
export async function startDemo(port = USUAL_PORT): Promise<Demo> {
  const issuer = await createDid();
  const sites = new Map<string, Handler>();
  const route: Handler = (request) => {
    const { origin, pathname } = new URL(request.url);
    const link = new Map([
      ['/to/club', club],
      ['/to/shop', shop],
      ['/to/id', `${club}/id`],
      ['/to/licence', `${club}/licence`],
      ['/to/bar', `${shop}/bar`],
      ['/to/party', `${shop}/party`],
    ]).get(pathname);
    if (link) return Response.redirect(link);
    return sites.get(origin)?.(request) ?? new Response('There is no such site', { status: 421 });
  };
  const server = await serve(route, port).catch(() => serve(route));
  const club = `http://localhost:${server.port}`;
  const shop = `http://127.0.0.1:${server.port}`;
  const office = selfCertify(OFFICE);
  sites.set(club, createClub({ origin: club, issuer }, licenceOffice(club, office)));
  sites.set(shop, createShop({ origin: shop, clubDid: issuer.uri }, bar(shop, office.certificate.toString())));
  return { club, shop, close: server.close };
}
