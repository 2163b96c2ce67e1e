import { browser } from 'wxt/browser';
import { REQUEST_BYTES } from '../common/limits.ts';
import {
  type BridgeMessage,
  CONNECTIONS_CHANGED,
  DIGITAL_GET,
  type PageReply,
  type ProviderMessage,
  TO_BRIDGE,
  TO_PROVIDER,
} from '../protocol/page-messages.ts';
import { callBackground, isExtensionAlive } from './background-call.ts';
import { isLinkMethod, takeLinkClicks } from './link-clicks.ts';
import { listen, send } from './page-channel.ts';

/** A flood stops here, before each call costs the browser a port. */
const MAX_OPEN_CALLS = 200;
/** The background holds each open call in memory, and that many of the largest would be 800 MiB. */
const MAX_OPEN_CHARACTERS = 4 * REQUEST_BYTES;

const TOO_MANY: PageReply = { failure: { code: 'busy', message: 'This page has too many calls under way' } };
const WITHDRAWN: PageReply = { failure: { code: 'denied', message: 'The request was withdrawn' } };
const NOT_ALLOWED: PageReply = { failure: { code: 'denied', message: 'The page may not ask for this now' } };

const DIGITAL_FEATURE = 'digital-credentials-get';

/** Chromium alone has it. */
type WithPolicy = Document & { featurePolicy?: { features(): string[]; allowsFeature(name: string): boolean } };

/** Decided here, where the page cannot redefine what the browser reports. */
function mayCall(method: string): boolean {
  if (method !== DIGITAL_GET) return !isLinkMethod(method);
  const { featurePolicy: policy }: WithPolicy = document;
  const forbidden = policy?.features().includes(DIGITAL_FEATURE) && !policy.allowsFeature(DIGITAL_FEATURE);
  return navigator.userActivation.isActive && !forbidden;
}

const toProvider = (message: BridgeMessage): boolean => send(TO_PROVIDER, message);

/** Reports each change of the site's DID from now on. */
function watchDid(): void {
  let known: string | null | undefined;
  let checks = Promise.resolve();
  const check = (): undefined => {
    checks = checks.then(async () => {
      const reply = await new Promise<PageReply>((resolve) => callBackground('did.current', 'null', resolve));
      if ('failure' in reply && reply.failure.code !== 'denied') return;
      const did = 'result' in reply ? ((reply.result as { did: string } | null)?.did ?? null) : null;
      if (known !== undefined && did !== known) toProvider({ type: 'didChanged', did });
      known = did;
    });
  };
  browser.runtime.onMessage.addListener((message) => (message === CONNECTIONS_CHANGED ? check() : undefined));
  addEventListener('pageshow', (event) => event.isTrusted && event.persisted && check());
  check();
}

/** Carries the provider's calls to the background. Until the page calls, it sends nothing and wakes nothing. */
export function startBridge(): void {
  const openCalls = new Map<number, { cancel(): void; characters: number }>();
  let watching = false;

  const reply = (id: number, answer: PageReply): void => {
    openCalls.delete(id);
    toProvider({ type: 'reply', id, reply: answer });
  };
  const withdraw = (id: number): void => {
    openCalls.get(id)?.cancel();
    reply(id, WITHDRAWN);
  };
  const forward = (id: number, method: string, params: string): void => {
    // A page can send anything in place of the two strings.
    const characters = JSON.stringify([method, params]).length;
    const openCharacters = [...openCalls.values()].reduce((sum, call) => sum + call.characters, characters);
    if (openCalls.size >= MAX_OPEN_CALLS || openCharacters > MAX_OPEN_CHARACTERS || openCalls.has(id)) {
      toProvider({ type: 'reply', id, reply: TOO_MANY });
    } else if (!mayCall(method)) {
      reply(id, NOT_ALLOWED);
    } else {
      const cancel = callBackground(method, params, (answer) => queueMicrotask(() => reply(id, answer)));
      openCalls.set(id, { cancel, characters });
    }
  };

  listen<ProviderMessage>(TO_BRIDGE, (message) => {
    if (!isExtensionAlive()) return false;
    if (message.type === 'ping') return openCalls.has(message.id);
    if (message.type === 'call') forward(message.id, message.method, message.params);
    if (message.type === 'abort') withdraw(message.id);
    if (message.type === 'watch' && !watching) {
      watching = true;
      watchDid();
    }
    return true;
  });

  takeLinkClicks();

  // A page in the back/forward cache keeps its scripts, but its prompt must go.
  addEventListener('pagehide', () => [...openCalls.keys()].forEach(withdraw));
}
