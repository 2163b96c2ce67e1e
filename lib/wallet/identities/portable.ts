import * as v from 'valibot';
import { invalidRequest, quote, Web5Error } from '../../common/errors.ts';
import { isJsonObject } from '../../common/json.ts';
import { readJsonInput, type TextInput } from '../../common/text-input.ts';
import { keyUriOf } from '../../crypto/key-manager.ts';
import { canonicalJson } from '../../dids/digest.ts';
import { type PortableDid, readPortableDid } from '../../dids/portable-did.ts';
import { type Change, putIfAbsent } from '../../vault/collection.ts';
import { keys } from '../keys.ts';
import type { IdentityView } from '../view-models.ts';
import { labelSchema } from './create.ts';
import { keyUrisOf } from './held-keys.ts';
import { type IdentityContext, inTurnOfList, openRegistrar, registrationChanges } from './registry.ts';
import { IDENTITY_METHODS, identities, identityView, isOfMethod, methodOf, requireIdentity } from './stored.ts';

type Incoming = ReturnType<typeof readPortableDid> & { label: string | undefined };

const MAX_PER_IMPORT = 100;

/** A PortableDid as this wallet exports it, or inside the PortableIdentity of @web5/agent. */
const namedSchema = v.object({ metadata: v.object({ name: labelSchema }) });

const nameIn = (value: unknown): string | undefined =>
  v.is(namedSchema, value) ? value.metadata.name.trim() || undefined : undefined;

/** Looks through lists and wrappers such as `{"portableDid": …}`. */
function findPortable(value: unknown, outerName?: string): { portable: unknown; label: string | undefined }[] {
  if (typeof value !== 'object' || value === null) return [];
  const label = nameIn(value) ?? outerName;
  const isPortable = isJsonObject(value) && ('privateKeys' in value || ('uri' in value && 'document' in value));
  return isPortable ? [{ portable: value, label }] : Object.values(value).flatMap((it) => findPortable(it, label));
}

function whyNone(value: unknown): Web5Error {
  if (isJsonObject(value) && 'keySet' in value) {
    return invalidRequest(
      'oldFormat',
      'This is an older format of @web5/dids, with a keySet: export it again with a newer version',
    );
  }
  if (isJsonObject(value) && ('verificationMethod' in value || 'didDocument' in value)) {
    return invalidRequest('noPrivateKeys', 'This is a DID document, which holds no private keys');
  }
  return invalidRequest('notPortableDid', 'This is not a PortableDid: it has no uri, document and privateKeys');
}

function readOne({ portable, label }: ReturnType<typeof findPortable>[number]): Incoming {
  if (isJsonObject(portable) && portable.privateKeys === undefined) {
    throw invalidRequest('noPrivateKeys', 'The PortableDid holds no private keys');
  }
  const read = readPortableDid(portable);
  const did = read.registration.document.id;
  if (isOfMethod(did, IDENTITY_METHODS)) return { ...read, label };
  throw new Web5Error('unsupported', `An identity cannot be of the method ${quote(methodOf(did))}`);
}

/** Every identity in the files or pastes, once each. One that is wrong fails them all. */
export function readIdentities(inputs: readonly TextInput[]): Incoming[] {
  const found = inputs
    .flatMap((input) => readJsonInput(input, 'The identity'))
    .flatMap((value) => {
      const inside = findPortable(value);
      if (inside.length === 0) throw whyNone(value);
      return inside;
    });
  if (found.length > MAX_PER_IMPORT) {
    throw new Web5Error('tooLarge', `At most ${MAX_PER_IMPORT} identities can be imported at once`);
  }
  const contentOf = ({ registration, privateKeys }: Incoming): string => canonicalJson({ registration, privateKeys });
  const byDid = new Map<string, Incoming>();
  for (const incoming of found.map(readOne)) {
    const did = incoming.registration.document.id;
    const earlier = byDid.get(did) ?? incoming;
    if (contentOf(earlier) !== contentOf(incoming)) {
      throw invalidRequest(
        'ambiguous',
        `There are two different versions of ${quote(did)}: import the newer one alone`,
      );
    }
    byDid.set(did, earlier);
  }
  return [...byDid.values()];
}

/**
 * All or none. An identity that is here already stays as it is, since an old export would set it back.
 * It only gets back those of its keys that are missing or damaged.
 */
export function importIdentities(
  inputs: readonly TextInput[],
  { wallet, records }: IdentityContext,
): Promise<{ identity: IdentityView; isNew: boolean }[]> {
  return inTurnOfList(async () => {
    const outcomes: { identity: IdentityView; isNew: boolean }[] = [];
    const changes: Change[] = [];
    for (const { registration, privateKeys, label } of readIdentities(inputs)) {
      const { document } = registration;
      const held = await records.get(identities, document.id);
      const first = { createdAt: wallet.now(), label };
      outcomes.push({ identity: identityView(held ?? { ...first, did: document.id, document }), isNew: !held });
      const named = await Promise.all(privateKeys.map(async (key) => [await keyUriOf(key), key] as const));
      if (held) {
        const own = await keyUrisOf(held);
        changes.push(...named.filter(([uri]) => own.includes(uri)).map(([uri, key]) => putIfAbsent(keys, uri, key)));
      } else {
        changes.push(...registrationChanges(registration, new Map(named), first));
      }
    }
    await records.commit(changes);
    return outcomes;
  });
}

export async function exportIdentity(did: string, password: string, context: IdentityContext): Promise<PortableDid> {
  await context.wallet.vault.confirm({ kind: 'password', password });
  const { label } = await requireIdentity(context.records, did);
  const portable = await (await openRegistrar(context)).export(did);
  return { ...portable, metadata: { ...portable.metadata, ...(label && { name: label }) } };
}
