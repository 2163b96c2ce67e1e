import type { ErrorCode } from '../common/errors.ts';
import { REQUEST_BYTES } from '../common/limits.ts';
import {
  type BridgeMessage,
  type PageReply,
  type ProviderMessage,
  TO_BRIDGE,
  TO_PROVIDER,
  UNAVAILABLE,
} from '../protocol/page-messages.ts';
import { listen, send } from './page-channel.ts';
import type { DidChangedListener, Web5ProviderError } from './types.ts';

export interface BridgeClient {
  call<Result>(method: string, params?: unknown, signal?: AbortSignal): Promise<Result>;
  watch(listener: DidChangedListener): void;
  unwatch(listener: DidChangedListener): void;
}

/** Firefox removes the bridge without a word when the extension is updated, so a waiting call keeps asking. */
const PING_INTERVAL_MS = 250;

export function web5Error(code: ErrorCode, message: string): Web5ProviderError {
  return Object.assign(new Error(message), { name: 'Web5Error' as const, code });
}

const toBridge = (message: ProviderMessage): boolean => send(TO_BRIDGE, message);

function serialize(params: unknown): string {
  let text: string;
  try {
    text = JSON.stringify(params) ?? 'null';
  } catch (error) {
    // A cycle or a BigInt is a TypeError; anything else is the stack or a string running out.
    throw error instanceof TypeError
      ? web5Error('invalidRequest', 'The options cannot be written as JSON')
      : web5Error('tooLarge', 'The request is too large or nested too deeply');
  }
  if (text.length > REQUEST_BYTES) throw web5Error('tooLarge', 'The request is larger than 4 MiB');
  return text;
}

/** The page world's end of the way to the wallet. */
export function connectToBridge(): BridgeClient {
  const waiting = new Map<number, (reply: PageReply) => void>();
  const listeners = new Set<DidChangedListener>();
  let lastId = 0;

  listen<BridgeMessage>(TO_PROVIDER, (message) => {
    if (message.type === 'reply') waiting.get(message.id)?.(message.reply);
    // A task each, so that a listener that throws does not silence the others.
    else for (const listener of listeners) queueMicrotask(() => listener(message.did));
    return true;
  });

  return {
    call: <Result>(method: string, params?: unknown, signal?: AbortSignal) =>
      new Promise<Result>((resolve, reject) => {
        const text = serialize(params);
        const id = ++lastId;
        const settle = (reply: PageReply): void => {
          waiting.delete(id);
          clearInterval(pinging);
          if ('failure' in reply) reject(web5Error(reply.failure.code, reply.failure.message));
          else resolve(reply.result as Result);
        };
        const pinging = setInterval(() => toBridge({ type: 'ping', id }) || settle(UNAVAILABLE), PING_INTERVAL_MS);
        waiting.set(id, settle);
        signal?.addEventListener('abort', () => toBridge({ type: 'abort', id }));
        if (!toBridge({ type: 'call', id, method, params: text })) settle(UNAVAILABLE);
      }),
    watch(listener) {
      listeners.add(listener);
      toBridge({ type: 'watch' });
    },
    unwatch: (listener) => void listeners.delete(listener),
  };
}
