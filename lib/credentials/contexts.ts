import { BoundedCache } from '../common/bounded-cache.ts';
import type { Clock } from '../common/clock.ts';
import { FetchedDocumentError, quote, Web5Error } from '../common/errors.ts';
import { parseJsonObject } from '../common/json.ts';
import { JSON_LD_LIMITS } from '../common/limits.ts';
import { type Http, responseText } from '../http/guarded-fetch.ts';
import type { FetchedContext } from './credential.ts';

const KEPT_CONTEXTS = 32;
const LIFETIME_MS = 5 * 60_000;

async function fetchContext(url: string, http: Http): Promise<FetchedContext> {
  try {
    const headers = { accept: 'application/ld+json, application/json;q=0.9' };
    const response = await http(url, { maxBytes: JSON_LD_LIMITS.contextBytes, headers });
    if (!response.ok) throw new Web5Error('unavailable', `Its server answered ${response.status}`);
    const { '@context': context } = parseJsonObject(responseText(response), 'It');
    if (context === undefined) throw new Web5Error('invalidCredential', 'It has no @context');
    return { text: JSON.stringify({ '@context': context }), origin: new URL(response.url).origin };
  } catch (cause) {
    if (!(cause instanceof Web5Error)) throw cause;
    throw new FetchedDocumentError(`The context ${quote(url)} cannot be used`, cause, 'contextUnusable');
  }
}

/** Fetches JSON-LD contexts, each once for all the credentials that come together. */
export function contextFetcher(http: Http, now: Clock): (url: string) => Promise<FetchedContext> {
  const cache = new BoundedCache<Promise<FetchedContext>>(KEPT_CONTEXTS, now);
  return (url) => {
    const known = cache.get(url);
    if (known) return known;
    const fetching = fetchContext(url, http);
    cache.set(url, fetching, LIFETIME_MS);
    fetching.catch(() => cache.delete(url));
    return fetching;
  };
}
