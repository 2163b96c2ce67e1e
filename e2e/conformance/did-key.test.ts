import { expect, test } from 'vitest';
import { toPublicJwk } from '../../lib/crypto/jwk.ts';
import { methodsFor, publicKeyOf, RELATIONSHIPS } from '../../lib/dids/document.ts';
import { stubWeb } from '../../lib/dids/hosting.fixture.ts';
import { didKeyOf } from '../../lib/dids/methods/key.ts';
import { readVector } from './vectors.ts';

const documents = [
  ...['ed25519-x25519', 'nist-curves', 'secp256k1']
    .flatMap((name) => Object.values(readVector(`did-key/${name}.json`)))
    .map(({ didDocument }) => didDocument),
  ...Object.values(readVector('did-key/x25519.json').didDocument),
];

// The vectors write keys in several retired forms, so ids and key material are compared.
const keysOf = (document) =>
  RELATIONSHIPS.map((name) =>
    methodsFor(document, name).map((method) => [method.id, toPublicJwk(publicKeyOf(method))]),
  );

test('the suite is whole', () => expect(documents).toHaveLength(22));

test.each(documents.map((document) => [document.id, document]))('%s', async (did, expected) => {
  const { didDocument } = await stubWeb().resolver.resolve(did);
  expect(keysOf(didDocument)).toEqual(keysOf(expected));
  expect(didKeyOf(publicKeyOf(expected.verificationMethod[0]))).toBe(did);
});
