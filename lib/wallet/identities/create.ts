import * as v from 'valibot';
import type { JsonObject } from '../../common/json.ts';
import { isDid } from '../../dids/syntax.ts';
import { HOSTED_METHODS } from './publication-state.ts';
import { publishStored } from './publish.ts';
import { type IdentityContext, inTurnOfList, openRegistrar, storedDid } from './registry.ts';
import { IDENTITY_METHODS, isOfMethod } from './stored.ts';

export const MAX_LABEL_LENGTH = 100;

export const labelSchema = v.pipe(v.string(), v.trim(), v.maxLength(MAX_LABEL_LENGTH));
const optionalText = v.optional(v.pipe(v.string(), v.trim()), '');

export const newIdentitySchema = v.object({
  method: v.picklist(IDENTITY_METHODS),
  keyType: v.optional(v.picklist(['Ed25519', 'P-256', 'secp256k1']), 'Ed25519'),
  label: v.optional(labelSchema, ''),
  /** For did:web and did:webvh: a domain, or the address of a folder. */
  domain: optionalText,
  alias: optionalText,
  /** The DID of a Decentrl mediator. */
  mediator: v.pipe(
    optionalText,
    v.check((text) => text === '' || isDid(text), 'must be a DID'),
  ),
});

type NewIdentity = v.InferOutput<typeof newIdentitySchema>;

function firstDocument({ alias, mediator }: NewIdentity): JsonObject {
  const service = { id: '#mediator-client', type: 'DecentrlMediatorClient', serviceEndpoint: mediator };
  return { ...(alias && { alias }), ...(mediator && { service: [service] }) };
}

/** Gives the DID. A failure to publish does not undo it: the identity notes the cause, and is tried again. */
export async function createIdentity(input: NewIdentity, context: IdentityContext): Promise<string> {
  const { method, keyType, label, domain } = input;
  const request = { method, didDocument: firstDocument(input), options: { keyType, domain, publish: false } };
  const did = await inTurnOfList(async () =>
    storedDid(await (await openRegistrar(context, label || undefined)).create(request)),
  );
  context.wallet.network.forgetDocuments();
  // Files that were made a moment ago cannot be hosted yet.
  if (!isOfMethod(did, ['jwk', 'key', ...HOSTED_METHODS])) await publishStored(did, context);
  return did;
}
