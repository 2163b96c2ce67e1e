import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { jsonObject } from '../../common/validate.ts';
import { KEY_TYPES } from '../../crypto/curves.ts';
import { absoluteId, type DidDocument, methodsFor, SIGNING_RELATIONSHIPS } from '../../dids/document.ts';
import type { UpdateRequest } from '../../dids/registrar/requests.ts';
import { HOSTED_METHODS } from './publication-state.ts';
import { operate } from './publish.ts';
import type { IdentityContext } from './registry.ts';
import { isOfMethod } from './stored.ts';

const text = v.pipe(v.string(), v.trim());

export const editSchema = v.variant('kind', [
  v.object({ kind: v.literal('names'), alias: text, alsoKnownAs: v.array(text) }),
  v.object({ kind: v.literal('saveService'), service: jsonObject, replaces: v.optional(text) }),
  v.object({ kind: v.literal('removeService'), id: text }),
  v.object({ kind: v.literal('addKey'), keyType: v.picklist(KEY_TYPES), use: v.picklist(['signing', 'encryption']) }),
  v.object({ kind: v.literal('rotateKey'), id: text }),
  v.object({ kind: v.literal('removeKey'), id: text }),
  v.object({ kind: v.literal('types'), types: v.array(v.number()) }),
]);

type Edit = v.InferOutput<typeof editSchema>;

type Update = Omit<UpdateRequest, 'did'>;

function replacing(removed: object, added: object = {}): Update {
  return {
    didDocumentOperation: ['removeFromDidDocument', 'addToDidDocument'],
    didDocument: [{ ...removed }, { ...added }],
  };
}

function assertCanStillSign(document: DidDocument, removedId: string): void {
  for (const purpose of ['authentication', 'assertionMethod'] as const) {
    const [first, ...others] = methodsFor(document, purpose);
    if (others.length === 0 && first?.id === absoluteId(removedId, document)) {
      throw new Web5Error('invalidRequest', `This is the only key for ${purpose}`, { reason: 'lastSigningKey' });
    }
  }
}

function updateFor(edit: Edit, document: DidDocument): Update {
  switch (edit.kind) {
    case 'names': {
      const { alias, alsoKnownAs } = edit;
      return replacing({ alias, alsoKnownAs: document.alsoKnownAs ?? [] }, { alsoKnownAs, ...(alias && { alias }) });
    }
    case 'saveService':
      return replacing({ service: edit.replaces ? [{ id: edit.replaces }] : [] }, { service: [edit.service] });
    case 'removeService':
      return replacing({ service: [{ id: edit.id }] });
    case 'addKey': {
      const purpose = edit.use === 'signing' ? [...SIGNING_RELATIONSHIPS] : ['keyAgreement' as const];
      return { options: { requestVerificationMethod: [{ purpose, publicKeyJwk: { crv: edit.keyType } }] } };
    }
    case 'rotateKey':
      return { options: { rotateKeys: [edit.id] } };
    case 'removeKey':
      assertCanStillSign(document, edit.id);
      return replacing({ verificationMethod: [{ id: edit.id }] });
    case 'types':
      return { options: { types: edit.types } };
  }
}

/** Files that were made a moment ago cannot be hosted yet, so they are not looked for. */
const publishesAtOnce = (did: string): boolean => !isOfMethod(did, HOSTED_METHODS);

export function editIdentity(did: string, edit: Edit, context: IdentityContext): Promise<void> {
  return operate(did, context, (registrar, { document }) => {
    const { options, ...update } = updateFor(edit, document);
    return registrar.update({ ...update, did, options: { ...options, publish: publishesAtOnce(did) } });
  });
}

/** Its sites are disconnected in the same step. */
export function deactivateIdentity(did: string, context: IdentityContext): Promise<void> {
  return operate(did, context, (registrar) =>
    registrar.deactivate({ did, options: { publish: publishesAtOnce(did) } }),
  );
}
