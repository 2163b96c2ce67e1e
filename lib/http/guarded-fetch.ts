import { type Bytes, fromUtf8, readCapped } from '../common/bytes.ts';
import { Web5Error } from '../common/errors.ts';
import { describeBytes, LIMITS } from '../common/limits.ts';
import { assertAllowedUrl, policyAfter, type UrlPolicy } from './url-policy.ts';

export interface HttpRequest {
  maxBytes: number;
  method?: 'GET' | 'POST' | 'PUT';
  headers?: Record<string, string>;
  body?: string | Bytes;
  signal?: AbortSignal;
}

export interface HttpResponse {
  /** Where the answer came from, after redirects. */
  url: string;
  status: number;
  ok: boolean;
  headers: Headers;
  body: Bytes;
}

/**
 * Any status is a response. It rejects with `invalidRequest` (reason `refusedUrl`), `tooLarge`,
 * or `unavailable` (reason `timeout`, `unreachable` or `redirect`).
 */
export type Http = (url: string | URL, request: HttpRequest) => Promise<HttpResponse>;

export interface HttpOptions extends UrlPolicy {
  fetch: typeof fetch;
  /** Told of each piece of an answer as it arrives. It ends the request by throwing a `Web5Error`. */
  countBytes?: ((bytes: number) => void) | undefined;
}

const MAX_REDIRECTS = 5;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

async function followRedirects(start: URL, init: RequestInit, options: HttpOptions): Promise<[Response, URL]> {
  const { fetch } = options;
  let url = start;
  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const response = await fetch(url.href, { ...init, redirect: 'manual' });
    const location = REDIRECT_STATUSES.includes(response.status) ? response.headers.get('location') : null;
    if (location === null && response.type !== 'opaqueredirect') return [response, url];
    await response.body?.cancel();
    // A body or an access token was meant for the address that the person saw.
    if (init.method !== 'GET' || new Headers(init.headers).has('authorization')) break;
    if (location === null) {
      // The library in a web page: `fetch` hides where a redirect leads, so only the end can be judged, unread.
      const followed = await fetch(url.href, { ...init, redirect: 'follow' });
      return [followed, assertAllowedUrl(followed.url, policyAfter(url, options))];
    }
    url = assertAllowedUrl(location, policyAfter(url, options), url);
  }
  throw new Web5Error('unavailable', `${start.host} answered with a redirect that is not followed`, {
    reason: 'redirect',
  });
}

async function exchange(start: URL, request: HttpRequest, signal: AbortSignal, options: HttpOptions) {
  const { method = 'GET', headers = {}, body = null, maxBytes } = request;
  const [response, url] = await followRedirects(
    start,
    { method, headers, body, signal, credentials: 'omit', referrerPolicy: 'no-referrer', cache: 'no-store' },
    options,
  );
  const content = response.body ? await readCapped(response.body, maxBytes, options.countBytes) : new Uint8Array();
  if (!content) {
    throw new Web5Error('tooLarge', `The answer from ${url.host} is larger than ${describeBytes(maxBytes)}`);
  }
  return { url: url.href, status: response.status, ok: response.ok, headers: response.headers, body: content };
}

/** The only way out to the network: HTTPS, no cookies, no referrer, capped in size and time. */
export function createHttp(options: HttpOptions): Http {
  return async (address, request) => {
    const url = assertAllowedUrl(address, options);
    const finished = new AbortController();
    const signal = request.signal ? AbortSignal.any([request.signal, finished.signal]) : finished.signal;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const deadline = new Promise<never>((_, reject) => {
      const message = `${url.host} did not answer within ${LIMITS.networkTimeoutMs / 1000} seconds`;
      const expire = (): void => reject(new Web5Error('unavailable', message, { reason: 'timeout' }));
      timer = setTimeout(expire, LIMITS.networkTimeoutMs);
    });
    try {
      return await Promise.race([exchange(url, request, signal, options), deadline]);
    } catch (cause) {
      if (cause instanceof Web5Error || request.signal?.aborted) throw cause;
      throw new Web5Error('unavailable', `${url.host} could not be reached`, { reason: 'unreachable', cause });
    } finally {
      clearTimeout(timer);
      finished.abort();
    }
  };
}

/** The body as text, without the byte-order mark that some editors put before a hosted file. */
export function responseText(response: HttpResponse): string {
  return fromUtf8(response.body, `The answer from ${new URL(response.url).host}`).replace(/^\uFEFF/, '');
}

/** How long the server allows its answer to be kept, if it says. */
export function freshnessMs(headers: Headers): number | undefined {
  const control = headers.get('cache-control')?.toLowerCase() ?? '';
  if (/\bno-(store|cache)\b/.test(control)) return 0;
  const maxAge = /\bmax-age="?(\d+)/.exec(control)?.[1];
  if (maxAge !== undefined) return Math.max(0, Number(maxAge) - (Number(headers.get('age')) || 0)) * 1000;
  const expires = headers.get('expires');
  if (expires === null) return undefined;
  return Math.max(0, Date.parse(expires) - Date.parse(headers.get('date') ?? '') || 0);
}
