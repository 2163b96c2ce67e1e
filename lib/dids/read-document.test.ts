import { base58, hex } from '@scure/base';
import { expect, test } from 'vitest';
import { utf8 } from '../common/bytes.ts';
import { generatePrivateKey, publicKeyToBytes } from '../crypto/curves.ts';
import { decodeJws, signJws } from '../crypto/jws.ts';
import { verifyDidSignature } from './did-signature.ts';
import { errorOf, stubWeb } from './hosting.fixture.ts';
import { newSigner } from './methods/webvh/log.fixture.ts';
import { readDocument, readOwnDocument } from './read-document.ts';

const id = 'did:web:example.com';
const signer = newSigner('secp256k1');
const method = { id: '#key', type: 'JsonWebKey2020', controller: id, publicKeyJwk: signer.publicKey };
const document = { id, verificationMethod: [method], assertionMethod: ['#key'] };
const service = { id: '#home', type: 'LinkedDomains', serviceEndpoint: 'https://example.com' };

const resolverOf = (file) => stubWeb({ 'https://example.com/.well-known/did.json': file }).resolver;

async function keyThatSigned(file) {
  const jws = decodeJws(await signJws(utf8('text'), { ...signer, kid: `${id}#key` }));
  return verifyDidSignature(jws, id, 'assertionMethod', resolverOf(file));
}

test.each([
  ['service', [service], { type: 'LinkedDomains', serviceEndpoint: 'https://example.com' }],
  ['service', [service], { ...service, serviceEndpoint: null }],
  ['service', [service], { ...service, type: 1 }],
  ['service', [service], 'https://example.com'],
  ['verificationMethod', [method], { id: '#other', type: 'JsonWebKey2020', publicKeyJwk: { crv: 'BLS12381_G2' } }],
  ['verificationMethod', [method], '#key'],
  ['assertionMethod', ['#key'], null],
  ['alsoKnownAs', ['https://example.com'], {}],
  ['controller', [id], 1],
  ['@context', ['https://www.w3.org/ns/did/v1'], null],
])('a malformed entry of %s (%#) is left out, but refused in a document to keep', async (name, good, bad) => {
  const found = { ...document, [name]: [bad, ...good] };
  expect(readDocument(found)).toEqual({ ...document, [name]: good });
  expect(await keyThatSigned(found)).toEqual(signer.publicKey);
  expect(() => readOwnDocument(found)).toThrow(name);
});

test.each([
  [{ authentication: [7] }, /authentication\[0\]/],
  [{ service: [{ id: '#s', type: 'T' }] }, /service\[0\]\.serviceEndpoint is missing/],
])('fault %# of a document to keep is named', (members, cause) => {
  expect(() => readOwnDocument({ id, ...members })).toThrow(cause);
});

const bytes = publicKeyToBytes(signer.publicKey);
const bare = { id: '#key', type: 'EcdsaSecp256k1VerificationKey2019' };

test.each([
  ['no type', { ...method, type: undefined }],
  ['a list of types and of controllers', { ...method, type: [method.type], controller: [id] }],
  ['nulls in its JWK', { ...method, publicKeyJwk: { ...signer.publicKey, kid: null, d: null } }],
  ['no multicodec prefix', { ...bare, publicKeyMultibase: `z${base58.encode(bytes)}` }],
  ['0x before its hex', { ...bare, publicKeyHex: `0x${hex.encode(bytes)}` }],
])('a key with %s verifies', async (_, sloppy) => {
  expect(await keyThatSigned({ ...document, verificationMethod: [sloppy] })).toEqual(signer.publicKey);
});

test.each([{ id: '#leaked' }, {}])(
  'a private key, with which anyone could sign, spoils the document (%#)',
  async (labels) => {
    const found = { ...document, authentication: [{ ...labels, publicKeyJwk: generatePrivateKey('P-256') }] };
    expect(errorOf(await resolverOf(found).resolve(id))).toBe('invalidDidDocument');
  },
);

test('a malformed relationship does not open the key to every purpose', async () => {
  const found = { id, publicKey: [method], assertionMethod: [1] };
  await expect(keyThatSigned(found)).rejects.toMatchObject({ reason: 'wrongKey' });
});

test('an old list that holds no key grants nothing', () => {
  expect(readDocument({ id, publicKey: {} })).toEqual({ id, publicKey: {}, verificationMethod: [] });
});

test('nulls in the metadata of a did.json are absent members, and an unclear deactivation is not dropped', async () => {
  const withMetadata = (didDocumentMetadata) => keyThatSigned({ didDocument: document, didDocumentMetadata });
  expect(await withMetadata({ created: null, deactivated: null })).toEqual(signer.publicKey);
  await expect(withMetadata({ deactivated: 'yes' })).rejects.toMatchObject({ reason: 'unresolvable' });
});
