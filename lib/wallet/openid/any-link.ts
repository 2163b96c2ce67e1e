import { linkKindOf } from '../../common/link-kind.ts';
import type { UrlPolicy } from '../../http/url-policy.ts';
import type { NetworkAccess } from '../network/network.ts';
import { readRequestLink } from './link-request.ts';
import { readOffered } from './offer.ts';
import { recipientOf } from './presenting.ts';

export interface OpenidLink {
  kind: 'offerLink' | 'linkRequest';
  request: unknown;
  /** The issuer, or whoever gets the answer. */
  origin: string;
}

export async function readOfferLink(offer: unknown, network: NetworkAccess): Promise<OpenidLink> {
  const request = await readOffered(offer, network.http);
  return { kind: 'offerLink', request, origin: new URL(request.issuance.issuer).origin };
}

/** A link to an offer or a request, parsed for its prompt. It throws where there is nothing to put before the person. */
export async function readOpenidLink(link: string, network: NetworkAccess, policy: UrlPolicy): Promise<OpenidLink> {
  if (linkKindOf(new URL(link)) === 'offer') return readOfferLink(link, network);
  const request = await readRequestLink(link, network, policy);
  const { destination } = 'refusal' in request ? request.refusal : request.request;
  return { kind: 'linkRequest', request, origin: recipientOf(destination) };
}
