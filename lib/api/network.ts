import * as v from 'valibot';
import type { MethodContext } from '../dids/method.ts';
import { createHttp } from '../http/guarded-fetch.ts';
import { callback, flag, store } from './options.ts';
import type { NetworkOptions } from './types.ts';

const isWebAddress = (value: unknown): boolean =>
  typeof value === 'string' && /^https?:\/\//.test(value) && URL.canParse(value);
const server = v.custom(isWebAddress, 'must be a URL, such as https://example.com');

export const networkEntries = {
  fetch: callback,
  now: callback,
  allowLoopback: flag,
  sequenceNumbers: store,
  servers: v.optional(
    v.strictObject({
      pkarrRelays: v.optional(v.array(server)),
      ionNode: v.optional(server),
      universalResolver: v.optional(server),
    }),
  ),
};

export function toMethodContext(options: NetworkOptions): MethodContext {
  const { now = Date.now, allowLoopback = false, servers = {}, sequenceNumbers } = options;
  // The global is looked up at each request, so that a site's tests can replace it.
  const { fetch = (input, init) => globalThis.fetch(input, init) } = options;
  const trustedOrigins = Object.values(servers)
    .flatMap((urls) => urls ?? [])
    .map((url) => new URL(url).origin);
  return {
    http: createHttp({ fetch, allowLoopback }),
    servers: { ...servers, http: createHttp({ fetch, allowLoopback, trustedOrigins }) },
    now,
    sequenceNumbers,
  };
}
