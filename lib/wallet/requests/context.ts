import type { NetworkAccess } from '../network/network.ts';
import { recordsForSites } from '../sites/deferred-disconnects.ts';
import type { Wallet } from '../wallet.ts';
import type { Asking, Unlocked } from './kind.ts';

// What a kind of request is given to work with, and what is kept from it.

/** Storage that fails counts as locked here: the prompt opens, and tells the person what is wrong. */
export async function contextOf(wallet: Wallet, origin: string): Promise<Asking | Unlocked> {
  const [network, records] = await Promise.all([
    wallet.network.forSite(origin),
    recordsForSites(wallet).catch(() => undefined),
  ]);
  return { wallet, origin, network, ...(records && { records }) };
}

const untrusting = new WeakMap<NetworkAccess, NetworkAccess>();

/** For whatever answers a site before consent. It is one object for each asker, since caches go by that. */
export function withoutTrust<Context extends Asking>(context: Context): Context {
  const network = untrusting.get(context.network) ?? { ...context.network, trustedCertificates: [] };
  untrusting.set(context.network, network);
  return { ...context, network };
}

/** Work that has been given up on must send nothing more: the person may have refused since. */
export function until(expired: AbortSignal, network: NetworkAccess): NetworkAccess {
  return {
    ...network,
    async http(url, request) {
      expired.throwIfAborted();
      return network.http(url, request);
    },
  };
}
