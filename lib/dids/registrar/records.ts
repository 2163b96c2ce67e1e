import { quote, Web5Error } from '../../common/errors.ts';
import type { Reason } from '../../common/reasons.ts';
import type { Registered } from './method-registrar.ts';
import { findRegistrar } from './methods.ts';
import type { Registration, RegistrationStore } from './registration.ts';

const refuse = (did: string, fault: string, reason: Reason): Web5Error =>
  new Web5Error('invalidRequest', `${quote(did)} ${fault}`, { reason });

/** The store of registrations, with writes that never undo another operation's. */
export class Records {
  readonly #store: RegistrationStore;
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(store: RegistrationStore) {
    this.#store = store;
  }

  async get(did: string): Promise<Registration> {
    const registration = await this.#store.get(did);
    if (!registration) throw refuse(did, 'was neither made nor imported here', 'unknownDid');
    if (registration.movedTo) throw refuse(did, `has moved to ${quote(registration.movedTo)}`, 'moved');
    return registration;
  }

  async active(did: string): Promise<Registration> {
    const registration = await this.get(did);
    if (registration.deactivated) throw refuse(did, 'is deactivated', 'deactivated');
    return registration;
  }

  add(registration: Registration): Promise<void> {
    const did = registration.document.id;
    return this.#inTurn(async () => {
      if (await this.#store.get(did)) throw refuse(did, 'is here already', 'alreadyExists');
      await this.#store.set(did, registration);
    });
  }

  /** Stores the outcome of an operation that began from `previous`, or from nothing. */
  commit(next: Registered<object>, previous: Registration | undefined, deactivated: boolean): Promise<Registration> {
    const did = next.document.id;
    return this.#inTurn(async () => {
      const base = previous && (await this.#store.get(previous.document.id));
      if (base?.revision !== previous?.revision) throw refuse(did, 'was changed meanwhile', 'conflict');
      const existing = await this.#store.get(did);
      const isNew = previous?.document.id !== did;
      // A name such as a did:web can be taken up again.
      if (isNew && existing && !existing.deactivated && !existing.movedTo) {
        throw refuse(did, 'is here already', 'alreadyExists');
      }
      const registration: Registration = {
        ...next,
        revision: (existing?.revision ?? 0) + 1,
        deactivated,
        published: !findRegistrar(did)?.publish,
        ...(!isNew && existing?.publishedAt !== undefined && { publishedAt: existing.publishedAt }),
      };
      await this.#store.set(did, registration);
      if (isNew && base)
        await this.#store.set(base.document.id, { ...base, revision: base.revision + 1, movedTo: did });
      return registration;
    });
  }

  /** Publishing takes a while. An operation that was stored meanwhile is the newer, and stays. */
  notePublication(registration: Registration): Promise<void> {
    const did = registration.document.id;
    return this.#inTurn(async () => {
      if ((await this.#store.get(did))?.revision === registration.revision) await this.#store.set(did, registration);
    });
  }

  #inTurn<Result>(write: () => Promise<Result>): Promise<Result> {
    const result = this.#lastWrite.then(write);
    this.#lastWrite = result.catch(() => undefined);
    return result;
  }
}
