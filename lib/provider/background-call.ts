import { browser } from 'wxt/browser';
import { CALL_PORT, type PageCall, type PageReply, UNAVAILABLE } from '../protocol/page-messages.ts';

/** A port that closes sooner than this never reached a working background. */
const HEALTHY_MS = 5000;
const MAX_FAILED_ATTEMPTS = 12;
/** While the person decides, an idle background is stopped every 30 s: some 20 times in a prompt's life. */
const MAX_ATTEMPTS = 60;

export function isExtensionAlive(): boolean {
  return browser.runtime?.id !== undefined;
}

/** A prerendered page is not one that the person has opened yet. */
function whenShown(start: () => void): void {
  if ('prerendering' in document && document.prerendering) {
    document.addEventListener('prerenderingchange', start, { once: true });
  } else {
    start();
  }
}

/**
 * Sends one call over a port of its own, and sends it again under the same id whenever the background dies first.
 * Gives a function that withdraws it. The port closes with the document, which is how a prompt knows to go.
 */
export function callBackground(method: string, params: string, onReply: (reply: PageReply) => void): () => void {
  const id = crypto.randomUUID();
  let port: ReturnType<typeof browser.runtime.connect> | undefined;
  let over = false;
  let failedAttempts = 0;
  let attempts = 0;
  let firstSent: number | undefined;

  const close = (): void => {
    over = true;
    if (isExtensionAlive()) port?.disconnect();
  };
  const finish = (reply: PageReply): void => {
    close();
    onReply(reply);
  };
  const attempt = (): void => {
    if (over) return;
    const started = Date.now();
    firstSent ??= started;
    try {
      port = browser.runtime.connect({ name: CALL_PORT });
      port.onMessage.addListener(finish);
      port.onDisconnect.addListener(() => {
        void browser.runtime?.lastError;
        failedAttempts = Date.now() - started < HEALTHY_MS ? failedAttempts + 1 : 0;
        if (failedAttempts > MAX_FAILED_ATTEMPTS || ++attempts >= MAX_ATTEMPTS) finish(UNAVAILABLE);
        else setTimeout(attempt, failedAttempts * 50);
      });
      port.postMessage({ id, method, params, age: started - firstSent } satisfies PageCall);
    } catch {
      finish(UNAVAILABLE);
    }
  };
  whenShown(attempt);
  return close;
}
