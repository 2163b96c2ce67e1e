import type { BearerDid } from '../dids/bearer-did.ts';
import type { PortableDid } from '../dids/portable-did.ts';
import { Registrar as DidRegistrar } from '../dids/registrar/registrar.ts';
import type { RegistrationStore } from '../dids/registrar/registration.ts';
import type { Continuation, CreateRequest, DeactivateRequest, UpdateRequest } from '../dids/registrar/requests.ts';
import type { RegistrationResult } from '../dids/registrar/results.ts';
import { KeyManager } from './keys.ts';
import { networkEntries, toMethodContext } from './network.ts';
import { checkOptions, keyManager, passedOn, store, text } from './options.ts';
import type { NetworkOptions } from './types.ts';

export interface RegistrarOptions extends NetworkOptions {
  /** Both of these are in memory unless given. A DID whose keys or registration are lost can never be changed. */
  keyManager?: KeyManager | undefined;
  store?: RegistrationStore | undefined;
}

/** DID Registration. `create`, `update`, `deactivate` and `publish` give a refusal as the state `failed`. */
export class Registrar {
  readonly #registrar: DidRegistrar;

  constructor(options: RegistrarOptions = {}) {
    checkOptions(options, { ...networkEntries, keyManager, store });
    this.#registrar = new DidRegistrar({
      ...toMethodContext(options),
      keyManager: options.keyManager ?? new KeyManager(),
      store: options.store,
    });
  }

  create(request: CreateRequest | Continuation): Promise<RegistrationResult> {
    return this.#registrar.create(request);
  }

  update(request: UpdateRequest | Continuation): Promise<RegistrationResult> {
    return this.#registrar.update(request);
  }

  deactivate(request: DeactivateRequest | Continuation): Promise<RegistrationResult> {
    return this.#registrar.deactivate(request);
  }

  /** Publishes what is stored, for the first time or again. */
  async publish(options: { did: string }): Promise<RegistrationResult> {
    checkOptions(options, { did: text });
    return this.#registrar.publish(options.did);
  }

  async getBearerDid(options: { did: string }): Promise<BearerDid> {
    checkOptions(options, { did: text });
    return this.#registrar.getBearerDid(options.did);
  }

  /** The result holds the private keys in the clear, with those that update and recover the DID. */
  async export(options: { did: string }): Promise<PortableDid> {
    checkOptions(options, { did: text });
    return this.#registrar.export(options.did);
  }

  /** Takes a PortableDid or its JSON. It never replaces a DID that is here. */
  async import(options: { portableDid: object | string }): Promise<BearerDid> {
    checkOptions(options, passedOn('portableDid'));
    return this.#registrar.import(options.portableDid);
  }
}
