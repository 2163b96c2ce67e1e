import type { ErrorCode } from '../common/errors.ts';

// Both scripts on every page import this, so it holds no code of any size.

/** Provider to bridge, as DOM events. The bridge cancels the event to show that it is there. */
export const TO_BRIDGE = 'lanyard:to-bridge';
export const TO_PROVIDER = 'lanyard:to-provider';

/** From a script that runs before the page's own: leave the Digital Credentials API, or links, to the browser. */
export const RELEASE_DIGITAL = 'lanyard:release-digital';
export const RELEASE_LINKS = 'lanyard:release-links';

/** The bridge passes this method on only while the page has user activation. */
export const DIGITAL_GET = 'digital.get';

/** The bridge alone calls these, on a real click. Each is named by the scheme of its link. */
export const LINK_METHODS = { request: 'openid4vp:', offer: 'openid-credential-offer:', interaction: 'interaction:' };

export type ProviderMessage =
  /** `params` is JSON text, which the bridge passes on unread. */
  | { type: 'call'; id: number; method: string; params: string }
  /** Cancelled only while the bridge still works on the call. */
  | { type: 'ping'; id: number }
  | { type: 'abort'; id: number }
  /** The page wants `didChanged`. */
  | { type: 'watch' };

export type BridgeMessage =
  { type: 'reply'; id: number; reply: PageReply } | { type: 'didChanged'; did: string | null };

/** Bridge to background: each call has a port of its own, and this is its one message. */
export const CALL_PORT = 'call';

export interface PageCall {
  /** Made by the bridge, and kept when it sends the call again. */
  id: string;
  method: string;
  params: string;
  /** Milliseconds since it was first sent. */
  age: number;
}

export type PageReply = { result: unknown } | { failure: { code: ErrorCode; message: string } };

/** Background to every bridge. It says nothing: a bridge that cares asks for its own site's DID. */
export const CONNECTIONS_CHANGED = 'connections-changed';

export const UNAVAILABLE: PageReply = {
  failure: { code: 'unavailable', message: 'The wallet was updated or turned off: reload the page' },
};
