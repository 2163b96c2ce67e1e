import * as v from 'valibot';
import { validate } from '../common/validate.ts';
import { IDENTITY_METHODS } from '../wallet/identities/stored.ts';
import type { NetworkAccess } from '../wallet/network/network.ts';
import type { KindName } from '../wallet/requests/kinds.ts';
import { connectedIdentity, requireConnection } from '../wallet/sites/connections.ts';
import { disconnectNowOrLater, recordsForSites } from '../wallet/sites/deferred-disconnects.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { DIGITAL_GET, LINK_METHODS } from './page-messages.ts';

type Answer = (params: unknown, origin: string, wallet: Wallet) => Promise<unknown>;

/** A site that could resolve freely would have the wallet as a proxy that no CORS rule stops. */
async function networkToResolve(didUrl: string, origin: string, wallet: Wallet): Promise<NetworkAccess> {
  const network = await wallet.network.forSite(origin);
  if (network.resolver.usesNetwork(didUrl)) {
    await requireConnection(await recordsForSites(wallet), origin);
    network.countResolution();
  }
  return network;
}

const current: Answer = async (_, origin, wallet) => {
  const records = await recordsForSites(wallet);
  const identity = records && (await connectedIdentity(records, origin));
  return identity ? { did: identity.did } : null;
};

const resolve: Answer = async (params, origin, wallet) => {
  const did = validate(v.string(), params, 'did');
  return (await networkToResolve(did, origin, wallet)).resolver.resolve(did);
};

const dereference: Answer = async (params, origin, wallet) => {
  const didUrl = validate(v.string(), params, 'didUrl');
  return (await networkToResolve(didUrl, origin, wallet)).resolver.dereference(didUrl, { onBehalfOf: origin });
};

/** All that a page can reach. A name stands for a kind of request, which waits for the person. */
export const PAGE_METHODS: ReadonlyMap<string, KindName | Answer> = new Map<string, KindName | Answer>([
  ['did.request', 'connect'],
  ['did.current', current],
  ['did.disconnect', (_, origin, wallet) => disconnectNowOrLater(wallet, origin)],
  ['did.supportedMethods', async () => IDENTITY_METHODS],
  ['did.resolve', resolve],
  ['did.dereference', dereference],
  ['vc.store', 'save'],
  ['vc.request', 'share'],
  ['vc.issue', 'issue'],
  ['vc.acceptOffer', 'offer'],
  ['sign', 'sign'],
  ['decrypt', 'decrypt'],
  [DIGITAL_GET, 'digitalRequest'],
  [LINK_METHODS.request, 'linkRequest'],
  [LINK_METHODS.offer, 'offerLink'],
  [LINK_METHODS.interaction, 'interaction'],
]);
