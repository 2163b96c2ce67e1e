import { put, remove } from '../../vault/collection.ts';
import { listIndex } from '../cards/indexes.ts';
import { credentials, findCards } from '../cards/stored.ts';
import { credentialSummary } from '../cards/views.ts';
import { keys } from '../keys.ts';
import type { CredentialSummary } from '../view-models.ts';
import { comesFromOwnPhrase, deletedIdentities } from './derived.ts';
import { keyUrisOf } from './held-keys.ts';
import { HOSTED_METHODS } from './publication-state.ts';
import { disconnections, type IdentityContext, inTurnOf, inTurnOfList, originsUsing } from './registry.ts';
import { identities, isOfMethod, requireIdentity } from './stored.ts';

export interface Dependents {
  /** The newest of the credentials that only this identity can present. */
  credentials: CredentialSummary[];
  credentialCount: number;
  sites: string[];
  phraseBringsItBack: boolean;
  /** It may be out on a network or a site, where only its keys can deactivate it. */
  staysPublic: boolean;
}

const MAX_LISTED_CREDENTIALS = 20;

export async function dependentsOf(did: string, { wallet, records }: IdentityContext): Promise<Dependents> {
  const identity = await requireIdentity(records, did);
  const bound = (await records.rows(credentials, listIndex)).filter(
    ({ value }) => value.holder === did && !value.keyUri,
  );
  const listed = await findCards(
    records,
    bound.slice(0, MAX_LISTED_CREDENTIALS).map(({ name }) => name),
  );
  const { deactivated, registration } = identity;
  // Files may be on the website although nobody has checked.
  const mayBeOut =
    isOfMethod(did, HOSTED_METHODS) || registration?.published || registration?.publishedAt !== undefined;
  return {
    credentials: listed.map((held) => credentialSummary(held, wallet.now())),
    credentialCount: bound.length,
    sites: await originsUsing(records, did),
    phraseBringsItBack: await comesFromOwnPhrase(records, identity),
    staysPublic: mayBeOut && !isOfMethod(did, ['jwk', 'key']) && !(deactivated && registration?.published),
  };
}

/** Its credentials stay: they can be presented again if the identity comes back. */
export function deleteIdentity(did: string, context: IdentityContext): Promise<void> {
  const { wallet, records } = context;
  const work = async (): Promise<void> => {
    const identity = await requireIdentity(records, did);
    const others = (await records.all(identities)).filter(({ name }) => name !== did);
    const ofCards = (await records.rows(credentials, listIndex)).map(({ value }) => value.keyUri);
    const stillUsed = new Set([...ofCards, ...(await Promise.all(others.map(({ value }) => keyUrisOf(value)))).flat()]);
    await records.commit([
      remove(identities, did),
      ...(await keyUrisOf(identity)).filter((uri) => !stillUsed.has(uri)).map((uri) => remove(keys, uri)),
      ...(await disconnections(did, context)),
      ...(identity.derivedFor ? [put(deletedIdentities, did, { deletedAt: wallet.now() })] : []),
    ]);
  };
  return inTurnOf(did, () => inTurnOfList(work));
}
