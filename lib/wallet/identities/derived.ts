import * as v from 'valibot';
import { curveKeyOf, methodsFor } from '../../dids/document.ts';
import { defineCollection } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { hasOwnPhrase, ownSeed } from '../recovery/phrases.ts';
import {
  DERIVED_CURVES,
  DERIVED_METHODS,
  type DerivedIdentity,
  deriveSiteIdentity,
  type SitePath,
} from './site-identity.ts';
import { type Identity, identities, isOfMethod, methodOf } from './stored.ts';

/** Site identities that the person deleted, named by DID. The site knows them, so they are never offered as new. */
export const deletedIdentities = defineCollection('deletedIdentities', v.object({ deletedAt: v.number() }));

type Series = Omit<SitePath, 'counter'>;

/** What a site can verify. */
export interface Accepted {
  methods: readonly string[];
  /** Any, unless given. */
  curves?: readonly string[] | undefined;
}

/** Undefined where the phrase gives no identity that the site accepts. */
export function seriesFor(origin: string, { methods, curves }: Accepted): Series | undefined {
  const [method] = methods.flatMap((name) => DERIVED_METHODS.filter((derived) => derived === name));
  const curve = DERIVED_CURVES.find((derived) => curves?.includes(derived) ?? true);
  return method && curve && { origin, method, curve };
}

export function isAccepted({ did, document }: Identity, { methods, curves }: Accepted): boolean {
  const [signing] = methodsFor(document, 'authentication');
  if (!signing || !isOfMethod(did, methods)) return false;
  return curves?.includes(curveKeyOf(signing)?.crv ?? '') ?? true;
}

/** Of the identities that the phrase gives for a site: the first unused one, and the deleted ones before it. */
export async function unheldIdentities(
  records: Records,
  series: Series,
  now: number,
): Promise<{ unused: DerivedIdentity; deleted: DerivedIdentity[] }> {
  const seed = await ownSeed(records);
  const deleted: DerivedIdentity[] = [];
  for (let counter = 0; ; counter++) {
    const derived = deriveSiteIdentity(seed, { ...series, counter }, now);
    if (await records.get(identities, derived.identity.did)) continue;
    if (!(await records.get(deletedIdentities, derived.identity.did))) return { unused: derived, deleted };
    deleted.push(derived);
  }
}

/** The site's first identity that the person has not deleted, whether or not the wallet holds it yet. */
export async function firstUndeleted(records: Records, series: Series, now: number): Promise<DerivedIdentity> {
  const seed = await ownSeed(records);
  for (let counter = 0; ; counter++) {
    const derived = deriveSiteIdentity(seed, { ...series, counter }, now);
    const { did } = derived.identity;
    if ((await records.get(identities, did)) || !(await records.get(deletedIdentities, did))) return derived;
  }
}

/** False for a site identity that came in the backup of a wallet with another phrase. */
export async function comesFromOwnPhrase(records: Records, { did, derivedFor }: Identity): Promise<boolean> {
  const method = DERIVED_METHODS.find((candidate) => candidate === methodOf(did));
  if (!method || !derivedFor || !(await hasOwnPhrase(records))) return false;
  const seed = await ownSeed(records);
  return DERIVED_CURVES.some(
    (curve) => deriveSiteIdentity(seed, { ...derivedFor, method, curve }, 0).identity.did === did,
  );
}
