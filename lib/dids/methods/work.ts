import { base58 } from '@scure/base';
import * as v from 'valibot';
import { utf8 } from '../../common/bytes.ts';
import { toTimestamp } from '../../common/clock.ts';
import { Web5Error } from '../../common/errors.ts';
import { asList, assertJsonDepth, type JsonObject } from '../../common/json.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import { publicKeyFromBytes, publicKeyToBytes } from '../../crypto/curves.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import { fromBase58 } from '../../crypto/multikey.ts';
import { verify } from '../../crypto/signatures.ts';
import { canonicalJson } from '../digest.ts';
import { absoluteId, type DidDocument, SIGNING_RELATIONSHIPS } from '../document.ts';
import type { DidMethod } from '../method.ts';
import { type DocumentContent, documentOf } from '../registrar/content.ts';
import { contentOf } from '../registrar/edits.ts';
import type { MethodRegistrar, Registered, RegistrationContext } from '../registrar/method-registrar.ts';
import { ResolutionError } from '../resolution.ts';
import { universalResolver } from './universal.ts';

const SUITE = 'JcsEd25519Signature2020';
const FIRST_KEY_ID = '#key-1';

const keyList = v.nullish(v.array(v.object({ id: v.string(), publicKeyBase58: v.optional(v.string(), '') })));
const keysSchema = v.object({ verificationMethod: keyList, publicKey: keyList });
const signedSchema = v.object({
  id: v.string(),
  proof: v.looseObject({ type: v.literal(SUITE), verificationMethod: v.string(), signatureValue: v.string() }),
});
const stateSchema = v.object({ signed: jsonObject });

/** The last document that was signed: after deactivation, the id alone. */
type WorkState = v.InferOutput<typeof stateSchema>;

const refuse = (message: string): Web5Error => new Web5Error('invalidCredential', message, { reason: 'badSignature' });

/** The first 16 bytes of an Ed25519 key. */
function didWorkOf(key: Jwk): string {
  return `did:work:${base58.encode(publicKeyToBytes(key).subarray(0, 16))}`;
}

/**
 * Checks that a document is signed by the key that its id comes from.
 * A deactivation lists no key, so it is checked against the `previous` document.
 */
export async function verifyWorkDocument(document: unknown, previous: unknown = document): Promise<void> {
  assertJsonDepth(document, 'The document');
  const { id, proof } = validate(signedSchema, document, 'document');
  const { verificationMethod, publicKey } = validate(keysSchema, previous, 'document');
  const method = [...asList(verificationMethod), ...asList(publicKey)].find(
    (listed) => absoluteId(listed.id, { id }) === absoluteId(proof.verificationMethod, { id }),
  );
  if (!method) throw refuse('The document does not list the key of its proof');
  const key = publicKeyFromBytes('Ed25519', fromBase58(method.publicKeyBase58, 'The key'));
  if (didWorkOf(key) !== id) throw refuse('The DID does not come from the key that signed the document');
  const { signatureValue, ...options } = proof;
  const signed = utf8(canonicalJson({ ...validate(jsonObject, document, 'document'), proof: options }));
  if (!(await verify(key, signed, fromBase58(signatureValue, 'The signature')))) {
    throw refuse("The document's signature does not match");
  }
}

function firstKeyOf(content: DocumentContent, did?: string): Jwk {
  const key = content.keys.find(({ id }) => id === FIRST_KEY_ID)?.publicKeyJwk;
  if (key?.crv === 'Ed25519' && (did === undefined || didWorkOf(key) === did)) return key;
  throw new Web5Error('invalidRequest', `A did:work needs the Ed25519 key that it comes from, as ${FIRST_KEY_ID}`, {
    reason: 'identityKey',
  });
}

async function signDocument(
  document: DidDocument,
  key: Jwk,
  { keys, now }: RegistrationContext,
): Promise<DidDocument & JsonObject> {
  const proof = { type: SUITE, created: toTimestamp(now()), verificationMethod: document.id + FIRST_KEY_ID };
  const signature = await keys.signerFor(key).sign(utf8(canonicalJson({ ...document, proof })));
  return { ...document, proof: { ...proof, signatureValue: base58.encode(signature) } };
}

async function selfSigned(
  key: Jwk,
  content: DocumentContent,
  context: RegistrationContext,
): Promise<Registered<WorkState>> {
  const document = documentOf(didWorkOf(key), content);
  const first = {
    id: document.id + FIRST_KEY_ID,
    type: 'Ed25519VerificationKey2018',
    controller: document.id,
    publicKeyBase58: base58.encode(publicKeyToBytes(key)),
  };
  const verificationMethod = asList(document.verificationMethod).map((method) =>
    method.id === first.id ? first : method,
  );
  const signed = await signDocument({ ...document, verificationMethod }, key, context);
  return { document: signed, state: { signed } };
}

export const workRegistrar: MethodRegistrar<WorkState> = {
  stateSchema,
  defaultKeys: (keyType) => [{ id: FIRST_KEY_ID, keyType, purposes: [...SIGNING_RELATIONSHIPS] }],
  create: async (content, _options, context) => selfSigned(firstKeyOf(content), content, context),
  update: async ({ document }, content, _options, context) =>
    selfSigned(firstKeyOf(content, document.id), content, context),
  async deactivate({ document }, context) {
    const key = firstKeyOf(contentOf(document), document.id);
    return { document, state: { signed: await signDocument({ id: document.id }, key, context) } };
  },
  metadata: ({ state }) => ({ signedDocument: state.signed }),
  adopt: (document) => ({ signed: { ...document } }),
};

/** Workday's own software writes the absent lists as null. */
function isDeactivation(document: object, did: string): boolean {
  const members = Object.entries(document).filter(([, value]) => asList(value).length > 0);
  return v.is(signedSchema, document) && document.id === did && members.length === 2;
}

/** There is no public ledger, so only a Universal Resolver can find a document. The document then proves itself. */
export const workMethod: DidMethod = {
  usesNetwork: (servers) => Boolean(servers.universalResolver),
  async resolve(did, context, version) {
    if (!context.servers.universalResolver) {
      throw new ResolutionError('notFound', 'did:work has no public ledger: it needs a Universal Resolver');
    }
    const answer = await universalResolver.resolve(did, context, version);
    // The ledger's deactivation is the id and a proof. With no key left to check that, the resolver's word counts.
    if (!answer.document || isDeactivation(answer.document, did.did))
      return { ...answer, document: null, documentMetadata: { deactivated: true } };
    await verifyWorkDocument(answer.document);
    return { ...answer, documentMetadata: {} };
  },
};
