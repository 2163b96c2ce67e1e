import * as v from 'valibot';
import { jsonObject } from '../../../common/validate.ts';
import { publicJwkSchema } from '../../../crypto/jwk.ts';
import { DID_CONTEXT, type DidDocument, RELATIONSHIPS } from '../../document.ts';

// Sidetree, "Standard Patch Actions".

const idSchema = v.pipe(v.string(), v.regex(/^[\w-]{1,50}$/, 'must be 1 to 50 letters, digits, "-" or "_"'));

const withUniqueIds = <Entry extends { id: string }>(
  entry: v.GenericSchema<unknown, Entry>,
): v.GenericSchema<unknown, Entry[]> =>
  v.pipe(
    v.array(entry),
    v.check((list) => new Set(list.map(({ id }) => id)).size === list.length, 'must not use an id twice'),
  );

const publicKeys = withUniqueIds(
  v.object({
    id: idSchema,
    type: v.string(),
    controller: v.exactOptional(v.string()),
    publicKeyJwk: v.exactOptional(publicJwkSchema),
    publicKeyMultibase: v.exactOptional(v.string()),
    purposes: v.exactOptional(v.array(v.string())),
  }),
);

const serviceSchema = v.object({
  id: idSchema,
  type: v.pipe(v.string(), v.maxLength(30, 'must be at most 30 characters long')),
  serviceEndpoint: v.union([v.pipe(v.string(), v.url('must be a URI')), jsonObject], 'must be a URI or an object'),
});

/** What is written: a node refuses anything else. */
export const documentStateSchema = v.object({ publicKeys, services: withUniqueIds(serviceSchema) });

/** What is read: the hash in the DID vouches for the keys, whatever is wrong with a service beside them. */
const services = v.pipe(
  v.array(v.unknown()),
  v.transform((entries) => entries.filter((entry) => v.is(serviceSchema, entry))),
  v.array(serviceSchema),
);

export const patchSchema = v.variant('action', [
  v.object({
    action: v.literal('replace'),
    document: v.object({ publicKeys: v.nullish(publicKeys, []), services: v.nullish(services, []) }),
  }),
  v.object({ action: v.literal('add-public-keys'), publicKeys }),
  v.object({ action: v.literal('add-services'), services }),
  v.object({ action: v.picklist(['remove-public-keys', 'remove-services']), ids: v.array(idSchema) }),
  v.object({ action: v.picklist(['add-also-known-as', 'remove-also-known-as']), uris: v.array(v.string()) }),
]);

export type DocumentState = v.InferOutput<typeof documentStateSchema> & { alsoKnownAs?: string[] };
export type Patch = v.InferOutput<typeof patchSchema>;

function upsert<Entry extends { id: string }>(entries: Entry[], added: Entry[]): Entry[] {
  return [...new Map([...entries, ...added].map((entry) => [entry.id, entry])).values()];
}

export function applyPatch(state: DocumentState, patch: Patch): DocumentState {
  switch (patch.action) {
    case 'replace':
      return patch.document;
    case 'add-public-keys':
      return { ...state, publicKeys: upsert(state.publicKeys, patch.publicKeys) };
    case 'add-services':
      return { ...state, services: upsert(state.services, patch.services) };
    case 'remove-public-keys':
      return { ...state, publicKeys: state.publicKeys.filter(({ id }) => !patch.ids.includes(id)) };
    case 'remove-services':
      return { ...state, services: state.services.filter(({ id }) => !patch.ids.includes(id)) };
    case 'add-also-known-as':
      return { ...state, alsoKnownAs: [...new Set([...(state.alsoKnownAs ?? []), ...patch.uris])] };
    case 'remove-also-known-as':
      return { ...state, alsoKnownAs: (state.alsoKnownAs ?? []).filter((uri) => !patch.uris.includes(uri)) };
  }
}

/** Sidetree, "DID Resolver Output". */
export function composeDocument(did: string, { publicKeys, services, alsoKnownAs }: DocumentState): DidDocument {
  const document: DidDocument = {
    id: did,
    '@context': [DID_CONTEXT, { '@base': did }],
    service: services.map((service) => ({ ...service, id: `#${service.id}` })),
    verificationMethod: publicKeys.map(({ id, purposes: _, ...key }) => ({ id: `#${id}`, controller: did, ...key })),
    ...(alsoKnownAs && { alsoKnownAs }),
  };
  for (const relationship of RELATIONSHIPS) {
    const ids = publicKeys.filter(({ purposes }) => purposes?.includes(relationship)).map(({ id }) => `#${id}`);
    if (ids.length > 0) document[relationship] = ids;
  }
  return document;
}
