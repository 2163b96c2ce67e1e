import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { defineCollection, remove } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { logActivity } from '../activity/log.ts';
import { type Identity, identities, identityView } from '../identities/stored.ts';
import type { SiteView } from '../view-models.ts';
import type { Wallet } from '../wallet.ts';
import { originSchema } from './origin.ts';

const siteSchema = v.object({ origin: originSchema, did: v.string(), connectedAt: v.number() });

export type Site = v.InferOutput<typeof siteSchema>;

/** Connected sites, named by origin. */
export const sites = defineCollection('sites', siteSchema);

/** A site whose identity has been deleted or deactivated is not connected. */
export async function connectedIdentity(records: Records, origin: string): Promise<Identity | undefined> {
  const site = await records.get(sites, origin);
  const identity = site && (await records.get(identities, site.did));
  return identity?.deactivated ? undefined : identity;
}

export function notConnected(): Web5Error {
  return new Web5Error('notConnected', 'This site is not connected: call did.request first');
}

export async function requireConnection(records: Records | undefined, origin: string): Promise<Identity> {
  const identity = records && (await connectedIdentity(records, origin));
  if (!identity) throw notConnected();
  return identity;
}

export async function siteView(records: Records, { origin, did, connectedAt }: Site): Promise<SiteView | undefined> {
  const identity = await records.get(identities, did);
  return identity && !identity.deactivated ? { origin, connectedAt, identity: identityView(identity) } : undefined;
}

export async function disconnectSite(wallet: Wallet, records: Records, origin: string): Promise<void> {
  const site = await records.get(sites, origin);
  if (!site) return;
  await records.commit([remove(sites, origin), logActivity(wallet, { kind: 'disconnected', origin, did: site.did })]);
}
