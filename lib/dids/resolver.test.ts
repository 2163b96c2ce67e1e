import { describe, expect, test } from 'vitest';
import { toBase64Url, utf8 } from '../common/bytes.ts';
import { generatePrivateKey } from '../crypto/curves.ts';
import { toMultibase } from '../crypto/multikey.ts';
import { canonicalJson } from './digest.ts';
import { methodsFor, publicKeyOf } from './document.ts';
import { errorOf, stubWeb } from './hosting.fixture.ts';
import { didJwkOf } from './methods/jwk.ts';
import { newSigner } from './methods/webvh/log.fixture.ts';

const id = 'did:web:example.com';
const DID_JSON = 'https://example.com/.well-known/did.json';
const signer = newSigner();

test.each([
  ['did:web', {}, 'invalidDid'],
  [`${id}#key`, {}, 'invalidDid'],
  [undefined, {}, 'invalidDid'],
  ['did:key:z6Mk', {}, 'invalidDid'],
  [`did:jwk:${toBase64Url(JSON.stringify(generatePrivateKey('P-256')))}`, {}, 'invalidDid'],
  ['did:example:1', {}, 'methodNotSupported'],
  [id, { versionId: '1' }, 'invalidDidUrl'],
  [`did:webvh:${signer.hash}:example.com`, { versionTime: 'today' }, 'invalidDidUrl'],
  [`did:webvh:${signer.hash}:example.com`, { versionNumber: '1.5' }, 'invalidDidUrl'],
  ['did:webvh:example.com', {}, 'invalidDid'],
])('bad input %# is an error in the metadata, and nothing is sent', async (did, version, error) => {
  const { resolver, fetch } = stubWeb();
  const problemDetails = { type: expect.any(String), title: expect.any(String), detail: expect.any(String) };
  expect(await resolver.resolve(did, version)).toEqual({
    didDocument: null,
    didDocumentMetadata: {},
    didResolutionMetadata: { error, problemDetails },
  });
  expect(fetch).not.toHaveBeenCalled();
});

test('did:key with the jwk_jcs-pub codec resolves', async () => {
  const { publicKey } = newSigner('P-256');
  const did = `did:key:${toMultibase(Uint8Array.of(0xd1, 0xd6, 0x03, ...utf8(canonicalJson(publicKey))))}`;
  const { didDocument } = await stubWeb().resolver.resolve(did);
  expect(methodsFor(didDocument, 'assertionMethod').map(publicKeyOf)).toEqual([publicKey]);
});

test.each([
  ['Ed25519', 1, 0],
  ['P-256', 1, 1],
  ['X25519', 0, 1],
])('a did:jwk on %s signs with %i key and agrees with %i', async (type, signing, agreeing) => {
  const { didDocument } = await stubWeb().resolver.resolve(didJwkOf(generatePrivateKey(type)));
  expect(methodsFor(didDocument, 'authentication')).toHaveLength(signing);
  expect(methodsFor(didDocument, 'keyAgreement')).toHaveLength(agreeing);
});

test('a did:jwk resolves with its padding left on, and no other method takes padding', async () => {
  const { resolver } = stubWeb();
  const did = `${didJwkOf(signer.publicKey)}==`;
  expect((await resolver.dereference(`${did}#0`)).contentStream.publicKeyJwk).toEqual(signer.publicKey);
  expect(errorOf(await resolver.resolve(`${id}=`))).toBe('invalidDid');
});

test('usesNetwork takes DIDs and DID URLs', () => {
  const { resolver } = stubWeb();
  expect(
    [id, `${id}#a`, signer.did, `${signer.did}#a`, 'did:example:1', ''].filter((url) => resolver.usesNetwork(url)),
  ).toEqual([id, `${id}#a`]);
});

describe('the cache', () => {
  test.each([
    [{}, 300_000],
    [{ 'cache-control': 'max-age=86400' }, 300_000],
    [{ 'cache-control': 'max-age=30' }, 30_000],
  ])('with %o keeps a result for %i ms', async (headers, lifetime) => {
    const { resolver, fetch, clock } = stubWeb({ [DID_JSON]: () => Response.json({ id }, { headers }) });
    for (const [wait, requests] of [
      [0, 1],
      [lifetime - 1, 1],
      [1, 2],
    ]) {
      clock.time += wait;
      await resolver.resolve(id);
      expect(fetch).toHaveBeenCalledTimes(requests);
    }
  });

  test('concurrent look-ups share a request, even one that may not be kept', async () => {
    const headers = { 'cache-control': 'no-store' };
    const { resolver, fetch } = stubWeb({ [DID_JSON]: () => Response.json({ id }, { headers }) });
    await Promise.all([resolver.resolve(id), resolver.resolve(id), resolver.dereference(`${id}#a`)]);
    expect(fetch).toHaveBeenCalledTimes(1);
    await resolver.resolve(id);
    expect(fetch).toHaveBeenCalledTimes(2);
  });

  test('keeps no failure', async () => {
    const { resolver, files } = stubWeb();
    expect(errorOf(await resolver.resolve(id))).toBe('notFound');
    files[DID_JSON] = { id };
    expect((await resolver.resolve(id)).didDocument).toEqual({ id });
  });

  test('cannot be changed by a caller', async () => {
    const { didDocument, didDocumentMetadata } = await stubWeb().resolver.resolve(signer.did);
    expect(() => Object.assign(didDocument.verificationMethod[0].publicKeyJwk, { x: '' })).toThrow(TypeError);
    expect(() => didDocument.authentication.push('#mine')).toThrow(TypeError);
    expect(() => Object.assign(didDocumentMetadata, { equivalentId: [id] })).toThrow(TypeError);
  });

  test('a look-up that began before invalidate does not bring the old document back', async () => {
    let finish = null;
    const { resolver, files } = stubWeb({
      [DID_JSON]: () =>
        new Promise((resolve) => {
          finish = resolve;
        }),
    });
    const slow = resolver.resolve(id);
    files[DID_JSON] = { id, alias: 'new' };
    resolver.invalidate(id);
    await resolver.resolve(id);
    finish(Response.json({ id, alias: 'old' }));
    await slow;
    expect((await resolver.resolve(id)).didDocument.alias).toBe('new');
  });
});

describe('a Universal Resolver', () => {
  const did = 'did:example:1';
  const using = (file, universalResolver = 'https://resolver.example/') =>
    stubWeb({ [`https://resolver.example/1.0/identifiers/${did}`]: file }, { servers: { universalResolver } });

  test.each(['https://resolver.example', 'https://resolver.example/1.0/identifiers/'])(
    'at %s takes other methods',
    async (server) => {
      const { resolver, fetch } = using({ didDocument: { id: did }, didResolutionMetadata: { proof: {} } }, server);
      expect(resolver.usesNetwork(did)).toBe(true);
      expect(await resolver.resolve(did)).toEqual({
        didDocument: { id: did },
        didDocumentMetadata: {},
        didResolutionMetadata: { resolvedBy: 'https://resolver.example' },
      });
      await resolver.resolve(signer.did);
      expect(fetch).toHaveBeenCalledTimes(1);
    },
  );

  test.each([
    [{ id: did }, undefined],
    [{ didDocument: { id: 'did:example:2' }, didDocumentMetadata: { canonicalId: 'did:example:2' } }, undefined],
    [{ didDocument: { id: 'did:example:2' } }, 'invalidDidDocument'],
    [{ didDocument: null, didResolutionMetadata: { error: 'invalidDid' } }, 'invalidDid'],
    [{ didResolutionMetadata: { error: 'constructor' } }, 'internalError'],
    [{ didResolutionMetadata: { error: { type: 'https://www.w3.org/ns/did#NOT_FOUND', detail: 'No' } } }, 'notFound'],
    [{ didResolutionMetadata: { error: { type: 'METHOD_NOT_SUPPORTED' } } }, 'methodNotSupported'],
    [{ didDocument: { id: did }, didResolutionMetadata: { error: {} } }, 'internalError'],
    [{ didDocument: { id: did }, didResolutionMetadata: { error: null }, didDocumentMetadata: null }, undefined],
    [{ didDocument: { id: did }, didDocumentMetadata: { deactivated: 'true' } }, 'invalidDidDocument'],
    [undefined, 'notFound'],
    [() => new Response('<p>', { status: 501 }), 'methodNotSupported'],
  ])('answer %# gives the right error or none', async (file, error) => {
    expect(errorOf(await using(file).resolver.resolve(did))).toBe(error);
  });

  test('nulls and odd types in the metadata are read', async () => {
    const nulls = { updated: null, deactivated: null, canonicalId: null };
    const didDocumentMetadata = { ...nulls, created: 1, versionId: 7, equivalentId: 'did:example:2' };
    const result = await using({ didDocument: { id: did }, didDocumentMetadata }).resolver.resolve(did);
    expect(result.didDocumentMetadata).toEqual({ versionId: '7', equivalentId: ['did:example:2'] });
  });

  test('status 410 is a deactivated DID', async () => {
    const result = await using(() => new Response('', { status: 410 })).resolver.resolve(did);
    expect(result).toMatchObject({ didDocument: null, didDocumentMetadata: { deactivated: true } });
  });
});
