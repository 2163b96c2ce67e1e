import { Web5Error } from '../../common/errors.ts';
import { KeyedSerial } from '../../common/keyed-serial.ts';
import type { PrivateJwk } from '../../crypto/jwk.ts';
import { KeyManager } from '../../crypto/key-manager.ts';
import { Registrar } from '../../dids/registrar/registrar.ts';
import type { Registration } from '../../dids/registrar/registration.ts';
import { errorOf, type RegistrationResult } from '../../dids/registrar/results.ts';
import { type Change, putIfAbsent, remove, update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { logActivity } from '../activity/log.ts';
import { keys } from '../keys.ts';
import { sites } from '../sites/connections.ts';
import type { Wallet } from '../wallet.ts';
import { type Identity, identities } from './stored.ts';

// The registrar, with the vault as its store.

export interface IdentityContext {
  wallet: Wallet;
  records: Records;
}

const turns = new KeyedSerial();

/** Work on one identity is done in order, while a slow server holds up no other. */
export function inTurnOf<Result>(did: string, task: () => Promise<Result>): Promise<Result> {
  return turns.run(did, task);
}

/** For adding and removing identities, which may share keys. */
export function inTurnOfList<Result>(task: () => Promise<Result>): Promise<Result> {
  return turns.run('list', task);
}

/** An identity that no registrar made is nothing but its key, and has nothing to publish. */
export function registrationOf({ document, deactivated = false, registration }: Identity): Registration {
  return { document, deactivated, ...(registration ?? { state: {}, revision: 1, published: true }) };
}

/** Keys and registration go into one transaction, so that neither is ever stored without the other. */
export function registrationChanges(
  { document, deactivated, state, ...progress }: Registration,
  newKeys: ReadonlyMap<string, PrivateJwk>,
  first: Pick<Identity, 'createdAt' | 'label'>,
): Change[] {
  const store = (current: Identity | undefined): Identity => ({
    ...(current ?? first),
    ...(first.label && { label: first.label }),
    did: document.id,
    document,
    deactivated,
    registration: { ...progress, state: state && { ...state } },
    keyUris: [...new Set([...(current?.keyUris ?? []), ...newKeys.keys()])],
  });
  return [...[...newKeys].map(([uri, key]) => putIfAbsent(keys, uri, key)), update(identities, document.id, store)];
}

export async function originsUsing(records: Records, did: string): Promise<string[]> {
  return (await records.all(sites)).filter(({ value }) => value.did === did).map(({ name }) => name);
}

export async function disconnections(did: string, { wallet, records }: IdentityContext): Promise<Change[]> {
  return (await originsUsing(records, did)).flatMap((origin) => [
    remove(sites, origin),
    logActivity(wallet, { kind: 'disconnected', origin, did }),
  ]);
}

/** Good for one turn: it has the servers that are set now. `label` goes to the identity that it stores. */
export async function openRegistrar(context: IdentityContext, label?: string): Promise<Registrar> {
  const { wallet, records } = context;
  const { http, now, servers, sequenceNumbers } = await wallet.network.forWallet();
  const newKeys = new Map<string, PrivateJwk>();
  const keyManager = new KeyManager({
    store: { get: (uri) => newKeys.get(uri) ?? records.get(keys, uri), set: (uri, key) => newKeys.set(uri, key) },
  });
  const store = {
    async get(did: string): Promise<Registration | undefined> {
      const identity = await records.get(identities, did);
      return identity && registrationOf(identity);
    },
    async set(did: string, registration: Registration): Promise<void> {
      await records.commit([
        ...registrationChanges(registration, newKeys, { createdAt: now(), label }),
        ...(registration.deactivated ? await disconnections(did, context) : []),
      ]);
    },
  };
  return new Registrar({ http, now, servers, sequenceNumbers, keyManager, store });
}

/** The DID of an operation that was stored. Any other was refused, and has changed nothing. */
export function storedDid({ didState }: RegistrationResult): string {
  if (didState.did !== undefined) return didState.did;
  if (didState.state !== 'failed') throw new Web5Error('internal', 'The registrar did not finish');
  throw errorOf(didState);
}
