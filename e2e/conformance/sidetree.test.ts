import { describe, expect, test } from 'vitest';
import { toPublicJwk } from '../../lib/crypto/jwk.ts';
import { decodeJws } from '../../lib/crypto/jws.ts';
import { commitmentTo } from '../../lib/dids/methods/ion/hashes.ts';
import { longFormOf, parseIonDid } from '../../lib/dids/methods/ion/long-form.ts';
import { createIonNode } from '../../lib/dids/methods/ion/node.fixture.ts';
import {
  creationOf,
  deactivateOperation,
  patchesBetween,
  updateOperation,
} from '../../lib/dids/methods/ion/operations.ts';
import { applyPatch, composeDocument } from '../../lib/dids/methods/ion/patches.ts';
import { ION_NODE, setUp } from '../../lib/dids/registrar/registrar.fixture.ts';
import { readVectorText } from './vectors.ts';

// The prefix is not part of any hash.
const read = (name) => JSON.parse(readVectorText('sidetree', `${name}.json`).replaceAll('did:sidetree:', 'did:ion:'));
const { longFormDid, shortFormDid } = read('resolution/did');
const [create, update, recover, deactivate] = ['create', 'update', 'recover', 'deactivate'].map((type) =>
  read(`operations/${type}Operation`),
);
const initial = create.delta.patches[0].document;

/** Stands in for the missing private key: it gives the vector's signature, so all the rest must be the vector's too. */
function signerOf({ signedData }, keyName) {
  const { payload, signature } = decodeJws(signedData);
  return {
    publicKey: JSON.parse(Buffer.from(payload))[keyName],
    sign: async () => Buffer.from(signature, 'base64url'),
  };
}

test('the inputs give the create operation and the long form', () => {
  const document = { publicKeys: [read('inputs/publicKeyModel1')], services: [read('inputs/service1')] };
  const keys = { recoveryKey: read('inputs/jwkEs256k1Public'), updateKey: read('inputs/jwkEs256k2Public') };
  const creation = creationOf(document, keys);
  expect({ type: 'create', ...creation }).toEqual(create);
  expect(longFormOf(creation)).toBe(longFormDid);
});

test('the long form resolves offline', async () => {
  const { didDocument, didDocumentMetadata } = read('resolution/longFormResponseDidDocument');
  const result = await setUp().resolve(longFormDid);
  expect(result.didDocument).toEqual(didDocument);
  expect(result.didDocumentMetadata).toEqual({ ...didDocumentMetadata, published: false });
});

test('the update operation has the same patches and reveals the same value', async () => {
  const after = update.delta.patches.reduce(applyPatch, initial);
  const signer = signerOf(update, 'updateKey');
  // The vectors do not give the next update key, so the commitment to it differs, and with it the signed hash.
  const nextKey = toPublicJwk(read('inputs/jwkEs256k1Public'));
  const ours = await updateOperation(parseIonDid(shortFormDid).suffix, patchesBetween(initial, after), signer, nextKey);
  const delta = { ...update.delta, updateCommitment: commitmentTo(nextKey) };
  expect(ours).toEqual({ ...update, delta, signedData: expect.stringMatching(`^${update.signedData.slice(0, 200)}`) });
});

test('the deactivate operation is the same', async () => {
  const { suffix } = parseIonDid(shortFormDid);
  expect(await deactivateOperation(suffix, signerOf(deactivate, 'recoveryKey'))).toEqual(deactivate);
});

describe.each([
  ['afterCreate', [create]],
  ['afterUpdate', [create, update]],
  ['afterRecover', [create, update, recover]],
  ['afterDeactivate', [create, update, recover, deactivate]],
])('%s', (name, operations) => {
  const expected = read(`resolution/${name}`);
  const { deactivated } = expected.didDocumentMetadata;

  test('is read from a node', async () => {
    const hosts = { [ION_NODE]: () => Response.json(expected) };
    const result = await setUp({ hosts, servers: { ionNode: ION_NODE } }).resolve(shortFormDid);
    // Deviation: a deactivated DID has no document here, whatever its method.
    expect(result.didDocument).toEqual(deactivated ? null : expected.didDocument);
    expect(result.didDocumentMetadata).toEqual({ ...expected.didDocumentMetadata, published: true });
  });

  test('is what the node of the other tests makes of the operations', async () => {
    const { handle } = createIonNode();
    for (const operation of operations) {
      await handle(new Request(`${ION_NODE}/operations`, { method: 'POST', body: JSON.stringify(operation) }));
    }
    expect(await (await handle(new Request(`${ION_NODE}/identifiers/${shortFormDid}`))).json()).toEqual(expected);
  });
});

test.each([
  ['afterUpdate', update],
  ['afterRecover', recover],
])('the patches give the document %s', (name, { delta }) => {
  expect(composeDocument(shortFormDid, delta.patches.reduce(applyPatch, initial))).toEqual(
    read(`resolution/${name}`).didDocument,
  );
});
