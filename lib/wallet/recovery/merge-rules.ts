import canonicalize from 'canonicalize';
import type { StoredCard } from '../cards/stored.ts';
import type { Identity } from '../identities/stored.ts';
import type { Phrase } from './phrases.ts';

// How two records of one name become one. Each gives `held` itself where the backup adds nothing, so that a second
// merge writes nothing.

function unlessSame<Value>(held: Value, merged: Value): Value {
  return canonicalize(merged) === canonicalize(held) ? held : merged;
}

export function mergePhrase(held: Phrase, incoming: Phrase): Phrase {
  return incoming.confirmed && !held.confirmed ? { ...held, confirmed: true } : held;
}

/** The later check gives the status, but nothing undoes a revocation. Of two batches, only the later one's counts. */
export function mergeCredential(held: StoredCard, incoming: StoredCard): StoredCard {
  const isNews = incoming.status === 'revoked' || incoming.statusCheckedAt > held.statusCheckedAt;
  const laterBy = held.batch && incoming.batch ? incoming.batch.receivedAt - held.batch.receivedAt : 0;
  const isTaken = laterBy === 0 ? isNews && held.status !== 'revoked' : laterBy > 0;
  const { status, statusCheckedAt } = isTaken ? incoming : held;
  return unlessSame(held, {
    ...held,
    name: held.name ?? incoming.name,
    display: held.display ?? incoming.display,
    labels: held.labels ?? incoming.labels,
    status,
    statusCheckedAt,
  });
}

/** A later batch may be read with more documents. */
export function mergeAttachments(
  held: Record<string, string>,
  incoming: Record<string, string>,
): Record<string, string> {
  return unlessSame(held, { ...incoming, ...held });
}

/** An identity that was imported without its registration is older than any with one. */
export function revisionOf({ registration }: Identity): number {
  return registration?.state ? registration.revision : -1;
}

/** The higher revision gives the document. No key is let go, and nothing undoes a deactivation. */
export function mergeIdentity(held: Identity, incoming: Identity): Identity {
  const isNewer =
    Boolean(held.deactivated) === Boolean(incoming.deactivated)
      ? revisionOf(incoming) > revisionOf(held)
      : incoming.deactivated;
  const keyUris = [...new Set([...(held.keyUris ?? []), ...(incoming.keyUris ?? [])])];
  return unlessSame(held, {
    ...(isNewer ? incoming : held),
    label: held.label ?? incoming.label,
    keyUris: keyUris.length > 0 ? keyUris : held.keyUris,
  });
}
