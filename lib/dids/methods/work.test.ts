import { base58 } from '@scure/base';
import { expect, test } from 'vitest';
import { SERVICE, setUp } from '../registrar/registrar.fixture.ts';
import { verifyWorkDocument } from './work.ts';

test('the id is the first 16 bytes of the key that signs the document', async () => {
  const { did, didDocument } = await setUp().create('work');
  const key = base58.decode(didDocument.verificationMethod[0].publicKeyBase58);
  expect(did).toBe(`did:work:${base58.encode(key.subarray(0, 16))}`);
  await expect(verifyWorkDocument(didDocument)).resolves.toBeUndefined();
});

test("a changed document, or one under another's id, is refused", async () => {
  const { create } = setUp();
  const [{ didDocument }, other] = [await create('work'), await create('work')];
  await expect(verifyWorkDocument({ ...didDocument, service: [SERVICE] })).rejects.toThrow('does not match');
  await expect(verifyWorkDocument({ ...didDocument, id: other.did })).rejects.toThrow('does not come from');
  await expect(verifyWorkDocument({ id: other.did })).rejects.toThrow('document.proof is missing');
});

test('a key is added, the first key stays, and a deactivation is checked against the last document', async () => {
  const { registrar, create } = setUp();
  const [{ did }, other] = [await create('work'), await create('work')];
  const options = { requestVerificationMethod: [{ id: '#key-2', publicKeyJwk: { crv: 'P-256' } }] };
  const { didDocument } = (await registrar.update({ did, options })).didState;
  expect(didDocument.authentication).toEqual([`${did}#key-1`, `${did}#key-2`]);
  await expect(verifyWorkDocument(didDocument)).resolves.toBeUndefined();
  expect((await registrar.update({ did, options: { rotateKeys: ['#key-1'] } })).didState.reason).toBe('identityKey');

  const { signedDocument } = (await registrar.deactivate({ did })).didDocumentMetadata;
  expect(Object.keys(signedDocument)).toEqual(['id', 'proof']);
  await expect(verifyWorkDocument(signedDocument, didDocument)).resolves.toBeUndefined();
  await expect(verifyWorkDocument(signedDocument, other.didDocument)).rejects.toThrow('does not list');
});

test('it resolves only through a Universal Resolver, whose answer must prove itself', async () => {
  const { did, didDocument } = await setUp().create('work');
  const universalResolver = 'https://resolver.example';
  const resolveAs = (answer) =>
    setUp({
      hosts: { [universalResolver]: () => Response.json({ didDocument: answer }) },
      servers: { universalResolver },
    }).resolve(did);
  expect((await setUp().resolve(did)).didResolutionMetadata.error).toBe('notFound');
  expect((await resolveAs(didDocument)).didDocument).toEqual(didDocument);
  expect((await resolveAs({ ...didDocument, service: [SERVICE] })).didResolutionMetadata.error).toBe(
    'invalidDidDocument',
  );
});

test('the signed id alone resolves as deactivated', async () => {
  const { registrar, create } = setUp();
  const { did } = await create('work');
  const { signedDocument } = (await registrar.deactivate({ did })).didDocumentMetadata;
  const universalResolver = 'https://resolver.example';
  const hosts = { [universalResolver]: () => Response.json({ ...signedDocument, publicKey: null, service: null }) };
  expect(await setUp({ hosts, servers: { universalResolver } }).resolve(did)).toMatchObject({
    didDocument: null,
    didDocumentMetadata: { deactivated: true },
  });
});
