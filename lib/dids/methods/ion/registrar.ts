import * as v from 'valibot';
import { quote, Web5Error } from '../../../common/errors.ts';
import { jsonObject, validate } from '../../../common/validate.ts';
import { publicJwkSchema, toPublicJwk } from '../../../crypto/jwk.ts';
import { type MethodContext, serverHttp } from '../../method.ts';
import { assertOnlyMembers, type DocumentContent, notExpressible } from '../../registrar/content.ts';
import { contentOf } from '../../registrar/edits.ts';
import type { MethodRegistrar } from '../../registrar/method-registrar.ts';
import { commitmentTo } from './hashes.ts';
import { longFormOf, parseIonDid } from './long-form.ts';
import { type AnchoredState, fetchAnchored, submitOperation } from './node.ts';
import { creationOf, deactivateOperation, patchesBetween, updateOperation } from './operations.ts';
import { composeDocument, type DocumentState, documentStateSchema } from './patches.ts';

const managementKeysSchema = v.object({ updateKey: publicJwkSchema, recoveryKey: publicJwkSchema });

const stateSchema = v.object({
  ...managementKeysSchema.entries,
  /** Signed operations that are not known to be anchored, oldest first. */
  queue: v.array(
    v.object({
      operation: jsonObject,
      /** The update commitments that a node shows before and after the operation, where it has them. */
      from: v.optional(v.string()),
      to: v.optional(v.string()),
      /** The node that has it in its queue, and since when. */
      sent: v.optional(v.object({ node: v.string(), at: v.number() })),
    }),
  ),
});

type IonState = v.InferOutput<typeof stateSchema>;
type Queue = IonState['queue'];

/** Anchoring takes an hour or two, and each copy costs the node a fee. After this long the operation counts as lost. */
const RESEND_AFTER_MS = 12 * 60 * 60_000;

function toDocumentState(content: DocumentContent): DocumentState {
  assertOnlyMembers('ion', content, []);
  const publicKeys = content.keys.map(({ id, publicKeyJwk, purposes, controller }) => {
    if (controller) throw notExpressible('ion', 'a key with another controller');
    const { alg } = publicKeyJwk;
    const listed = { ...(alg !== undefined && { alg }), ...toPublicJwk(publicKeyJwk) };
    // Sidetree allows no empty list of purposes.
    return { id: id.slice(1), type: 'JsonWebKey2020', publicKeyJwk: listed, ...(purposes.length > 0 && { purposes }) };
  });
  const services = content.services.map(({ id, type, serviceEndpoint, ...others }) => {
    const [extra] = Object.keys(others);
    if (extra !== undefined) throw notExpressible('ion', `the service property ${quote(extra)}`);
    if (Array.isArray(serviceEndpoint)) throw notExpressible('ion', 'a list of endpoints');
    return { id: id.slice(1), type, serviceEndpoint };
  });
  return validate(documentStateSchema, { publicKeys, services }, 'didDocument');
}

/** Without a node nobody would learn of a change, and the owner would sign with keys that nobody knows. */
function nodeOf({ servers }: MethodContext): string {
  if (servers.ionNode) return servers.ionNode;
  throw new Web5Error('unsupported', 'Changing a did:ion needs an ION node', { reason: 'noIonNode' });
}

/** The operations that the ledger still lacks. */
function remainder(queue: Queue, anchored: AnchoredState | undefined): Queue {
  if (!anchored) return queue;
  const deactivates = queue.at(-1)?.operation.type === 'deactivate';
  if (deactivates) return anchored.document ? queue.slice(-1) : [];
  const { updateCommitment } = anchored.commitments;
  const rest = queue.slice(queue.findIndex(({ to }) => to === updateCommitment) + 1);
  if (rest.length === 0 || (anchored.document && rest[0]?.from === updateCommitment)) return rest;
  throw new Web5Error('invalidRequest', 'The ION node has a version of the DID that was made elsewhere', {
    reason: 'changedElsewhere',
  });
}

export const ionRegistrar: MethodRegistrar<IonState> = {
  stateSchema,

  async create(content, _options, { keys }) {
    const documentState = toDocumentState(content);
    const updateKey = await keys.newKey('secp256k1', 'update');
    const recoveryKey = await keys.newKey('secp256k1', 'recovery');
    const creation = creationOf(documentState, { updateKey, recoveryKey });
    const queue = [{ operation: { type: 'create', ...creation }, to: commitmentTo(updateKey) }];
    return { document: composeDocument(longFormOf(creation), documentState), state: { updateKey, recoveryKey, queue } };
  },

  async update({ document, state }, content, _options, context) {
    nodeOf(context);
    const documentState = toDocumentState(content);
    const patches = patchesBetween(toDocumentState(contentOf(document)), documentState);
    // An update reveals its key, so each commits to a new one.
    const updateKey = await context.keys.newKey('secp256k1', 'update');
    const signer = context.keys.signerFor(state.updateKey);
    const operation = await updateOperation(parseIonDid(document.id).suffix, patches, signer, updateKey);
    const queue = [...state.queue, { operation, from: commitmentTo(state.updateKey), to: commitmentTo(updateKey) }];
    return { document: composeDocument(document.id, documentState), state: { ...state, updateKey, queue } };
  },

  async deactivate({ document, state }, context) {
    nodeOf(context);
    const signer = context.keys.signerFor(state.recoveryKey);
    const operation = await deactivateOperation(parseIonDid(document.id).suffix, signer);
    return { document, state: { ...state, queue: [...state.queue, { operation }] } };
  },

  canPublish: ({ ionNode }) => Boolean(ionNode),
  isPending: ({ queue }) => queue.length > 0,

  /** One operation at a time: the next goes out once the node shows this one as anchored. */
  async publish({ document, state }, context) {
    const [node, did] = [nodeOf(context), { did: document.id, shortForm: parseIonDid(document.id).shortForm }];
    const http = serverHttp(context);
    let queue = state.queue.length > 0 ? remainder(state.queue, await fetchAnchored(node, did, http)) : [];
    for (let [next] = queue; next; [next] = queue) {
      const { operation, sent } = next;
      if (sent?.node === node && context.now() - sent.at < RESEND_AFTER_MS) break;
      // Only a deactivation overtakes, so only then may the operation in the node's queue be another one.
      if ((await submitOperation(node, operation, http)) === 'busy' && operation.type === 'deactivate') break;
      queue = queue.with(0, { ...next, sent: { node, at: context.now() } });
      // If this look fails, that the operation was sent must still be stored. The next try looks again.
      const anchored = await fetchAnchored(node, did, http).catch(() => undefined);
      queue = remainder(queue, anchored);
    }
    return { ...state, queue };
  },

  managementKeys: ({ updateKey, recoveryKey }) => [updateKey, recoveryKey],

  metadata: ({ document, state: { updateKey, recoveryKey } }) => ({
    equivalentId: [parseIonDid(document.id).shortForm],
    updateKey,
    recoveryKey,
  }),

  adopt(document, metadata) {
    const { initial } = parseIonDid(document.id);
    const keys = v.safeParse(managementKeysSchema, metadata);
    if (!keys.success) return undefined;
    return {
      updateKey: toPublicJwk(keys.output.updateKey),
      recoveryKey: toPublicJwk(keys.output.recoveryKey),
      queue: initial ? [{ operation: { type: 'create', ...initial.creation }, to: initial.updateCommitment }] : [],
    };
  },
};
