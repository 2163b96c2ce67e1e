import type { Web5Provider } from '../provider/types.ts';

export type { Web5Provider, Web5ProviderError } from '../provider/types.ts';

declare global {
  interface Window {
    web5?: Web5Provider;
  }
  interface WindowEventMap {
    'web5#initialized': Event;
  }
}

/** The wallet, or null where there is none, as on a server. It is there before a page's scripts, so nothing waits. */
export async function getProvider(): Promise<Web5Provider | null> {
  // An element with the id "web5" is a member of `window` too.
  return typeof window !== 'undefined' && window.web5?.version === '1' ? window.web5 : null;
}
