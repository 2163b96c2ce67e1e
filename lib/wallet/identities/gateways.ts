import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { serverHttp } from '../../dids/method.ts';
import { DhtGateway, type RetentionChallenge } from '../../dids/methods/dht/gateway.ts';
import { DEFAULT_PKARR_RELAYS } from '../../dids/methods/dht/relays.ts';
import { patch } from '../../vault/collection.ts';
import type { Wallet } from '../wallet.ts';
import type { IdentityContext } from './registry.ts';
import { signedPacketOf } from './republish.ts';
import { identities, requireIdentity } from './stored.ts';

// What the person's relays offer where they are did:dht gateways.

export const retentionSchema = v.object({
  did: v.string(),
  gateway: v.string(),
  challenge: v.object({ form: v.picklist(['challenge', 'difficulty']), hash: v.string(), difficulty: v.number() }),
  solution: v.object({ digest: v.string(), nonce: v.number() }),
});

const DIDS_PER_PAGE = 50;

const noGateway = (): Web5Error =>
  new Web5Error('unsupported', 'None of the relays is a gateway that offers this', { reason: 'noGateway' });

async function gatewaysOf(wallet: Wallet): Promise<Map<string, DhtGateway>> {
  const network = await wallet.network.forWallet();
  const urls = network.servers.pkarrRelays ?? DEFAULT_PKARR_RELAYS;
  return new Map(urls.map((url) => [url, new DhtGateway({ url, http: serverHttp(network) })]));
}

/** The answer of the first relay that has the feature. Where none has, one that was down may be the cause. */
async function askInTurn<Answer>(
  wallet: Wallet,
  ask: (gateway: DhtGateway) => Promise<Answer | undefined>,
): Promise<[url: string, answer: Answer]> {
  let failure: Web5Error | undefined;
  for (const [url, gateway] of await gatewaysOf(wallet)) {
    try {
      const answer = await ask(gateway);
      if (answer !== undefined) return [url, answer];
    } catch (error) {
      if (!(error instanceof Web5Error)) throw error;
      failure ??= error;
    }
  }
  throw failure ?? noGateway();
}

export async function findChallenge(wallet: Wallet): Promise<{ gateway: string; challenge: RetentionChallenge }> {
  const [gateway, challenge] = await askInTurn(wallet, (one) => one.getChallenge());
  return { gateway, challenge };
}

export async function retainIdentity(
  { gateway: url, ...proof }: v.InferOutput<typeof retentionSchema>,
  { wallet, records }: IdentityContext,
): Promise<void> {
  const gateway = (await gatewaysOf(wallet)).get(url);
  if (!gateway) throw noGateway();
  const payload = signedPacketOf(await requireIdentity(records, proof.did));
  if (payload === undefined) throw new Web5Error('invalidRequest', 'The identity has to be published first');
  const { expiry } = await gateway.retain({ ...proof, payload });
  const until = expiry === undefined ? undefined : expiry * 1000;
  await records.commit([patch(identities, proof.did, { retention: { gateway: url, until } })]);
}

export async function findByType(
  wallet: Wallet,
  type: number,
  offset: number,
): Promise<{ gateway: string; dids: string[]; next: number | null }> {
  const [gateway, found] = await askInTurn(wallet, (one) => one.findByType(type, { offset, limit: DIDS_PER_PAGE }));
  const dids = [...new Set(found.slice(0, DIDS_PER_PAGE))];
  return { gateway, dids, next: found.length < DIDS_PER_PAGE ? null : offset + DIDS_PER_PAGE };
}
