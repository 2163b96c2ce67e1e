import browser from 'webextension-polyfill';
import { Web5Error } from '../common/errors.ts';
import { PAGE_MATCHES } from '../provider/page-matches.ts';

type Hop = browser.WebRequest.OnHeadersReceivedDetailsType;

/** The event and the answer reach the background by different ways, in either order. */
const EVENT_DELAY_MS = 3000;

/** Requests that come from no tab. Those of sites' service workers are among them, and are passed over. */
const FILTER: browser.WebRequest.RequestFilter = { urls: PAGE_MATCHES, types: ['xmlhttprequest'], tabId: -1 };

/** By the fragment that marks each request under way. */
const watchers = new Map<string, (hop: Hop) => void>();

function onHeadersReceived(hop: Hop): undefined {
  // A proxy's demand for a password, for one, comes before the real answer.
  if (hop.statusCode >= 300 && hop.statusCode < 400) watchers.get(new URL(hop.url).hash)?.(hop);
}

/** It listens only while a request is under way, so that others' traffic never wakes the background. */
function watch(mark: string): { seen: Promise<Hop>; stop(): void } {
  const event = browser.webRequest.onHeadersReceived;
  if (watchers.size === 0) event.addListener(onHeadersReceived, FILTER, ['responseHeaders']);
  return {
    seen: new Promise((resolve) => watchers.set(mark, resolve)),
    stop() {
      watchers.delete(mark);
      if (watchers.size === 0) event.removeListener(onHeadersReceived);
    },
  };
}

function toResponse({ statusCode, responseHeaders = [] }: Hop, url: URL): Response {
  const location = responseHeaders.find(({ name }) => name.toLowerCase() === 'location')?.value;
  const target = location === undefined ? null : URL.parse(location, url);
  return new Response(null, { status: statusCode, headers: target ? { location: target.href } : {} });
}

/**
 * Under `redirect: 'manual'` a browser hides where a redirect leads. This `fetch` shows it, as Node's does, so that
 * each hop can be judged before anything is sent to it. A redirect that it cannot read is a failure.
 */
export const fetchShowingRedirects: typeof fetch = async (address, init) => {
  const url = new URL(address instanceof Request ? address.url : address);
  // A fragment is never sent, yet the event has it. It tells apart two requests for one address.
  url.hash = crypto.randomUUID();
  const { seen, stop } = watch(url.hash);
  try {
    const response = await fetch(url, init);
    if (response.type !== 'opaqueredirect') return response;
    const hop = await Promise.race([seen, new Promise<undefined>((resolve) => setTimeout(resolve, EVENT_DELAY_MS))]);
    if (hop) return toResponse(hop, url);
    const message = `${url.host} answered with a redirect that cannot be read without access to that site`;
    throw new Web5Error('unavailable', message, { reason: 'redirect' });
  } finally {
    stop();
  }
};
