import { quote, Web5Error } from '../../common/errors.ts';
import { validate } from '../../common/validate.ts';
import { checkPrivateKey } from '../../crypto/curves.ts';
import { keyUriOf } from '../../crypto/key-manager.ts';
import { keyListsSchema } from '../../dids/read-document.ts';
import { type Change, type Collection, update } from '../../vault/collection.ts';
import { activity } from '../activity/log.ts';
import { attachments, cardIdOf, credentials, instances } from '../cards/stored.ts';
import { deletedIdentities } from '../identities/derived.ts';
import { type Identity, identities } from '../identities/stored.ts';
import { keys } from '../keys.ts';
import { registrations } from '../openid/registrations.ts';
import { sites } from '../sites/connections.ts';
import type { BackupRecord } from './backup-cipher.ts';
import { backupDamaged } from './backup-file.ts';
import { restoredCard, restoredInstances } from './merge-batches.ts';
import { mergeAttachments, mergeCredential, mergeIdentity, mergePhrase } from './merge-rules.ts';
import { phrases } from './phrases.ts';

interface Rule<Value> {
  /** The name that a record with this value must have. It throws for a value that the wallet could not use. */
  nameOf?(value: Value): string | Promise<string>;
  /** What becomes of a record that the wallet does not hold. Without one, it is taken as it is. */
  adopt?(incoming: Value): Value;
  /** Without one, the record that is held stays. */
  merge?(held: Value, incoming: Value): Value;
}

type Intake = (name: string, value: unknown) => Promise<Change>;

/** The value is kept as it came: the schema's output would lack any member that the schema does not name. */
function assertFits<Value>({ schema }: Collection<Value>, value: unknown): asserts value is Value {
  validate(schema, value, 'value');
}

function backedUp<Value>(collection: Collection<Value>, { nameOf, adopt, merge }: Rule<Value> = {}): [string, Intake] {
  const intake: Intake = async (name, value) => {
    assertFits(collection, value);
    if (nameOf && (await nameOf(value)) !== name) throw new Web5Error('invalidRequest', 'its name does not fit it');
    return update(collection, name, (held) =>
      held === undefined ? (adopt?.(value) ?? value) : (merge?.(held, value) ?? held),
    );
  };
  return [collection.store, intake];
}

/** Each prompt to connect reads the keys of every identity, so one that is malformed would stop them all. */
function didOfUsable({ did, document }: Identity): string {
  validate(keyListsSchema, document, 'value.document');
  if (document.id === did) return did;
  throw new Web5Error('invalidRequest', 'its document is that of another DID');
}

/** What a backup holds. A test fails for any collection that is neither here nor in `LEFT_OUT`. */
export const BACKED_UP: ReadonlyMap<string, Intake> = new Map([
  backedUp(phrases, { merge: mergePhrase }),
  backedUp(keys, { nameOf: (key) => keyUriOf(checkPrivateKey(key)) }),
  backedUp(identities, { nameOf: didOfUsable, merge: mergeIdentity }),
  backedUp(sites, { nameOf: ({ origin }) => origin }),
  backedUp(credentials, {
    nameOf: ({ id, token }) => id ?? cardIdOf(token),
    adopt: restoredCard,
    merge: mergeCredential,
  }),
  backedUp(instances, { adopt: restoredInstances }),
  backedUp(attachments, { merge: mergeAttachments }),
  backedUp(deletedIdentities),
  backedUp(activity),
  backedUp(registrations),
]);

/** Each with its reason. */
export const LEFT_OUT = {
  receipts: 'answers to pages that are open in this browser',
  issuances: 'short-lived tokens that must be spent in one place',
  refills: 'tokens that must be spent in one place',
  certificates: 'they go with the settings',
  sequences: 'a cache',
  statusChecks: 'a cache',
  lastBackup: 'describes this copy of the wallet',
};

/** Checks one record of a backup, and gives the change that merges it into a vault. */
export async function changeFor({ store, name, value }: BackupRecord, index: number): Promise<Change> {
  const intake = BACKED_UP.get(store);
  if (!intake) {
    // To pass over it would be to lose it.
    throw new Web5Error('unsupported', `The backup holds ${quote(store)}, which this version does not know`, {
      reason: 'newerFormat',
    });
  }
  try {
    return await intake(name, value);
  } catch (error) {
    if (!(error instanceof Web5Error)) throw error;
    throw backupDamaged(`record ${index + 1}, in ${store}: ${error.message}`);
  }
}
