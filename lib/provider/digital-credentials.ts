import { DIGITAL_GET, RELEASE_DIGITAL } from '../protocol/page-messages.ts';
import type { BridgeClient } from './bridge-client.ts';
import type { Web5ProviderError } from './types.ts';

interface Exchange {
  protocol: string;
  data: unknown;
}

type Options = CredentialRequestOptions & { digital?: { requests?: unknown } };

interface DigitalCredentialClass {
  prototype: object;
  userAgentAllowsProtocol?(protocol: string): boolean;
}

const isServed = (protocol: unknown): boolean =>
  /^(openid4vp(-v1-(un|multi)?signed)?|org-iso-mdoc)$/.test(String(protocol));

/** Gives a function that undoes it, unless someone else has replaced the member since. */
function replace(owner: object, name: string, value: unknown): () => void {
  const original = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, { value, configurable: true, writable: true });
  return () => {
    if (Reflect.get(owner, name) !== value) return;
    if (original) Object.defineProperty(owner, name, original);
    else Reflect.deleteProperty(owner, name);
  };
}

function servedRequests(options: Options | undefined): Exchange[] {
  const requests = options?.digital?.requests;
  // The browser has its own answer to a call that mixes kinds of credential.
  return Array.isArray(requests) && !options?.publicKey ? requests.filter((one) => isServed(one?.protocol)) : [];
}

/** The browser's own getters throw on an object that it did not make, so each member is shadowed. */
function toCredential(answer: Exchange, { prototype }: DigitalCredentialClass): object {
  const members = { id: '', type: 'digital', ...answer, toJSON: (): Exchange => ({ ...answer }) };
  return Object.freeze(Object.setPrototypeOf(members, prototype));
}

function toRejection({ code, message }: Web5ProviderError): Error {
  if (code === 'invalidRequest' || code === 'tooLarge') return new TypeError(message);
  return new DOMException(message, code === 'internal' ? 'OperationError' : 'NotAllowedError');
}

/** Answers `navigator.credentials.get({ digital })` in its protocols. Any other call goes straight to the browser. */
export function serveDigitalCredentials(bridge: BridgeClient): void {
  // A page that is not a secure context has none.
  if (!navigator.credentials) return;
  const type: DigitalCredentialClass =
    Reflect.get(window, 'DigitalCredential') ?? class DigitalCredential extends Credential {};
  const nativeAllows = type.userAgentAllowsProtocol?.bind(type);

  const ask = (requests: Exchange[], signal: AbortSignal | undefined, native: () => unknown): Promise<unknown> =>
    bridge.call<Exchange>(DIGITAL_GET, requests, signal).then(
      (answer) => toCredential(answer, type),
      (error: Web5ProviderError) => {
        signal?.throwIfAborted();
        if (error.code === 'unsupported' || error.code === 'unavailable') return native();
        throw toRejection(error);
      },
    );

  const { prototype } = CredentialsContainer;
  const get = new Proxy(prototype.get, {
    apply(target, container, parameters: [Options?]) {
      const native = (): unknown => Reflect.apply(target, container, parameters);
      const [options] = parameters;
      const requests = servedRequests(options);
      if (requests.length === 0) return native();
      return options?.signal?.aborted ? Promise.reject(options.signal.reason) : ask(requests, options?.signal, native);
    },
  });

  const undoings = [
    replace(prototype, 'get', get),
    replace(window, 'DigitalCredential', type),
    replace(type, 'userAgentAllowsProtocol', (protocol: string) => isServed(protocol) || !!nativeAllows?.(protocol)),
  ];
  addEventListener(RELEASE_DIGITAL, () => {
    for (const undo of undoings) undo();
  });
}
