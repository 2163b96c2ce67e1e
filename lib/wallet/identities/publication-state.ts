import { type Identity, isOfMethod, methodOf } from './stored.ts';

/**
 * Whether others see an identity as the wallet holds it. `unhosted`: its current files are not known to be on its
 * site. `unpublished`: its network lacks the current version. `lapsed`: the DHT has probably dropped it.
 */
export type PublicationState = 'ready' | 'unhosted' | 'unpublished' | 'lapsed';

export const HOSTED_METHODS = ['web', 'webvh'];

const DHT_RECORD_LIFETIME_MS = 2 * 60 * 60_000;

export function publicationStateOf({ did, registration, problem, retention }: Identity, now: number): PublicationState {
  // Of an import that came without its method's state, the wallet knows no better.
  if (!registration?.state) return 'ready';
  const { published, publishedAt = 0, revision, state } = registration;
  if (isOfMethod(did, HOSTED_METHODS)) return published && !problem ? 'ready' : 'unhosted';
  if (methodOf(did) === 'ion') {
    // The long form carries its first version itself, and so needs no ledger until it changes.
    const awaitsChange = revision > 1 || (Array.isArray(state.queue) && state.queue.length > 1);
    return published || !awaitsChange ? 'ready' : 'unpublished';
  }
  if (methodOf(did) !== 'dht') return 'ready';
  if (!published) return 'unpublished';
  return now < Math.max(publishedAt + DHT_RECORD_LIFETIME_MS, retention?.until ?? 0) ? 'ready' : 'lapsed';
}
