import * as v from 'valibot';
import type { Runtime } from 'webextension-polyfill';
import { utf8 } from '../common/bytes.ts';
import { overdue, within } from '../common/deadline.ts';
import { quote, Web5Error } from '../common/errors.ts';
import { parseJson } from '../common/json.ts';
import { describeBytes, LIMITS } from '../common/limits.ts';
import { validate } from '../common/validate.ts';
import { DENIED, failureOf, type Outcome } from '../wallet/requests/outcome.ts';
import type { Call, RequestQueue } from '../wallet/requests/request-queue.ts';
import { isSiteOrigin } from '../wallet/sites/origin.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { CALL_PORT, type PageCall, type PageReply } from './page-messages.ts';
import { PAGE_METHODS } from './page-methods.ts';

const callSchema: v.GenericSchema<unknown, PageCall> = v.object({
  id: v.pipe(v.string(), v.uuid()),
  method: v.string(),
  params: v.string(),
  age: v.optional(v.number(), 0),
});

const MAX_OPEN_CALLS = 500;

/** The origin that the browser vouches for: that of a tab's top frame, and never what a message says. */
function originOf(sender: (Runtime.MessageSender & { origin?: string }) | undefined): string | undefined {
  return sender?.tab && sender.frameId === 0 && isSiteOrigin(sender.origin) ? sender.origin : undefined;
}

function toReply(outcome: Outcome): PageReply {
  if ('result' in outcome) return outcome;
  const { code, message } = outcome.failure;
  return { failure: { code, message: code === 'internal' ? 'Something went wrong inside the wallet' : message } };
}

/** Answers the bridges. Nothing that comes in here is trusted. */
export class PageServer {
  readonly #wallet: Wallet;
  readonly #queue: RequestQueue;
  readonly #openCalls = new Map<string, number>();

  constructor(wallet: Wallet, queue: RequestQueue) {
    this.#wallet = wallet;
    this.#queue = queue;
  }

  accept(port: Runtime.Port): void {
    if (port.name !== CALL_PORT) {
      port.disconnect();
      return;
    }
    const gone = new AbortController();
    port.onDisconnect.addListener(() => gone.abort());
    const serve = async (message: unknown): Promise<void> => {
      port.onMessage.removeListener(serve);
      const outcome = await this.#counted(message, port.sender, gone.signal).catch((error) => ({
        failure: failureOf(error),
      }));
      if (!gone.signal.aborted) port.postMessage(toReply(outcome));
    };
    port.onMessage.addListener(serve);
  }

  async #counted(message: unknown, sender: Runtime.MessageSender | undefined, signal: AbortSignal): Promise<Outcome> {
    const origin = originOf(sender);
    if (!origin)
      throw new Web5Error('unsupported', 'The wallet serves only top-level pages with an origin of their own');
    const open = this.#openCalls.get(origin) ?? 0;
    if (open >= MAX_OPEN_CALLS) throw new Web5Error('busy', 'This site has too many calls under way');
    this.#openCalls.set(origin, open + 1);
    try {
      return await this.#answer(validate(callSchema, message, 'call'), { origin, tabId: sender?.tab?.id, signal });
    } finally {
      const left = (this.#openCalls.get(origin) ?? 1) - 1;
      if (left > 0) this.#openCalls.set(origin, left);
      else this.#openCalls.delete(origin);
    }
  }

  async #answer(call: PageCall, caller: Pick<Call, 'origin' | 'tabId' | 'signal'>): Promise<Outcome> {
    const { origin, signal } = caller;
    const { blockedHosts } = await this.#wallet.settings.get();
    if (blockedHosts.includes(new URL(origin).hostname)) return { failure: DENIED };
    const method = PAGE_METHODS.get(call.method);
    if (!method) throw new Web5Error('unsupported', `There is no method ${quote(call.method)}`);
    if (utf8(call.params).length > LIMITS.requestBytes) {
      throw new Web5Error('tooLarge', `The request is larger than ${describeBytes(LIMITS.requestBytes)}`);
    }
    const params = parseJson(call.params, 'The request');
    // Work that kills the background would otherwise be begun again for ever.
    const isOverdue = call.age >= LIMITS.callMs;
    if (typeof method === 'function') {
      if (isOverdue) throw overdue();
      return {
        result: await this.#wallet.keepAlive(within(LIMITS.callMs, () => method(params, origin, this.#wallet))),
      };
    }

    // With the origin in the id, no site can name another's request.
    const id = `${origin} ${call.id}`;
    const outcome = await this.#queue.submit({ ...caller, id, kind: method, params, isOverdue });
    // The bridge closes the port once it has the reply.
    if ('result' in outcome) signal.addEventListener('abort', () => this.#queue.acknowledge(id).catch(failureOf));
    return outcome;
  }
}
