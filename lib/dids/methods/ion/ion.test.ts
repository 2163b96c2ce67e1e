import { DidIon } from '@web5/dids';
import { describe, expect, test } from 'vitest';
import { ION_NODE, SERVICE, serve, setUp } from '../../registrar/registrar.fixture.ts';
import { newSigner } from '../webvh/log.fixture.ts';
import { hashOf } from './hashes.ts';
import { longFormOf } from './long-form.ts';
import { createIonNode } from './node.fixture.ts';

const shortFormOf = (did) => did.split(':', 3).join(':');

function withNode(options) {
  const node = createIonNode(options);
  return { node, ...setUp({ hosts: { [ION_NODE]: node.handle }, servers: { ionNode: ION_NODE } }) };
}

describe('with no node', () => {
  test('a long form works at once, and says that it is the initial state, unchecked', async () => {
    const { create, resolve, store } = setUp();
    const { state, did, didDocument } = await create('ion', {}, { service: [SERVICE] });
    expect(await resolve(did)).toMatchObject({
      didDocument,
      didDocumentMetadata: { equivalentId: [shortFormOf(did)], published: false, method: { published: false } },
      didResolutionMetadata: { state: 'initial', checked: false },
    });
    expect([state, store.get(did).published]).toEqual(['finished', false]);
    expect((await resolve(shortFormOf(did))).didResolutionMetadata.error).toBe('notFound');
  });

  test("others' long forms may use every form of key and name, and have a malformed service", async () => {
    const key = { type: 'Multikey', controller: 'did:example:1', publicKeyMultibase: newSigner().multikey };
    const publicKeys = [{ ...key, id: 'a', purposes: ['assertionMethod', 'other'] }];
    const patches = [
      { action: 'replace', document: { publicKeys, services: [{ id: 'bad' }, { ...SERVICE, id: 'good' }] } },
      { action: 'add-also-known-as', uris: ['did:example:2', 'did:example:3'] },
      { action: 'remove-also-known-as', uris: ['did:example:2'] },
    ];
    const delta = { patches, updateCommitment: hashOf('update') };
    const did = longFormOf({ delta, suffixData: { deltaHash: hashOf(delta), recoveryCommitment: hashOf('recovery') } });
    expect((await setUp().resolve(did)).didDocument).toMatchObject({
      verificationMethod: [key],
      assertionMethod: ['#a'],
      service: [{ id: '#good' }],
      alsoKnownAs: ['did:example:3'],
    });
  });

  test('a change that nobody would see is refused', async () => {
    const { registrar, create, add } = setUp();
    const { did } = await create('ion');
    expect((await add(did, { service: [SERVICE] })).reason).toBe('noIonNode');
    expect((await registrar.deactivate({ did })).didState.reason).toBe('noIonNode');
  });

  test.each([
    ['delta', (json) => json.replace('example.com', 'example.org')],
    ['short form', (json) => json.replace(/(recoveryCommitment":"Ei.).{16}/, `$1${'A'.repeat(16)}`)],
    ['canonical', (json) => ` ${json}`],
    ['not allowed', (json) => json.replace('{', '{"a":1,')],
    ['JSON', (json) => json.slice(1)],
  ])('a tampered long form is an invalid DID: %s', async (cause, tamper) => {
    const { create, resolve } = setUp();
    const { did } = await create('ion', {}, { service: [SERVICE] });
    const json = tamper(Buffer.from(did.split(':')[3], 'base64url').toString());
    const { didResolutionMetadata } = await resolve(`${shortFormOf(did)}:${Buffer.from(json).toString('base64url')}`);
    expect(didResolutionMetadata).toMatchObject({
      error: 'invalidDid',
      problemDetails: { detail: expect.stringContaining(cause) },
    });
  });

  test.each([
    ['notExpressible', { alsoKnownAs: ['https://example.com'] }],
    ['notExpressible', { service: [{ ...SERVICE, extra: 1 }] }],
    ['malformed', { service: [{ ...SERVICE, id: '#a.b' }] }],
    ['documentTooLarge', { service: [{ ...SERVICE, serviceEndpoint: `https://example.com/${'a'.repeat(700)}` }] }],
  ])('what a node would refuse is refused first: %s', async (reason, didDocument) => {
    expect((await setUp().create('ion', {}, didDocument)).reason).toBe(reason);
  });
});

describe('with a node', () => {
  test('anchored state wins through create, update, rotation and deactivation', async () => {
    const { registrar, create, add, remove, resolve } = withNode();
    const { state, did, didDocument: first } = await create('ion', { keyType: 'P-256' });
    expect(state).toBe('finished');
    await add(did, { service: [SERVICE, { ...SERVICE, id: '#old' }] });
    await remove(did, { service: [{ id: '#old' }] });
    const { didDocument } = (await registrar.update({ did, options: { rotateKeys: first.authentication } })).didState;
    const result = await resolve(did);
    expect(result).toMatchObject({
      didDocument: { service: [SERVICE], authentication: didDocument.authentication },
      didDocumentMetadata: { canonicalId: shortFormOf(did), published: true },
      didResolutionMetadata: { state: 'anchored' },
    });
    expect(JSON.stringify(result.didDocument.verificationMethod)).not.toContain(first.authentication[0]);
    expect((await resolve(shortFormOf(did))).didDocument.service).toEqual([SERVICE]);
    await registrar.deactivate({ did });
    expect(await resolve(did)).toMatchObject({ didDocument: null, didDocumentMetadata: { deactivated: true } });
  });

  test('operations wait their turn, one for each batch', async () => {
    const { registrar, create, add, resolve, node, store } = withNode({ batched: true });
    const { did, ...created } = await create('ion');
    expect([created, await add(did, { service: [SERVICE] })]).toMatchObject(
      Array(2).fill({ state: 'wait', reason: 'pending' }),
    );
    expect((await resolve(did)).didResolutionMetadata).toEqual({ state: 'initial', checked: true });
    node.anchor();
    const { jobId } = await registrar.publish(did);
    node.anchor();
    expect((await registrar.update({ jobId })).didState.state).toBe('finished');
    expect((await resolve(did)).didDocument.service).toEqual([SERVICE]);
    expect(store.get(did)).toMatchObject({ published: true, state: { queue: [] } });
  });

  function counting() {
    const node = createIonNode({ batched: true });
    const seen = { posts: 0, time: 1_800_000_000_000, loseAnswer: false };
    const handle = async (request) => {
      const response = await node.handle(request);
      if (request.method === 'POST') seen.posts++;
      return seen.loseAnswer && request.method === 'POST' ? new Response(null, { status: 504 }) : response;
    };
    return {
      node,
      seen,
      ...setUp({ hosts: { [ION_NODE]: handle }, servers: { ionNode: ION_NODE }, now: () => seen.time }),
    };
  }

  test('a queued operation is sent again only once it must have been lost', async () => {
    const { registrar, create, seen } = counting();
    const { did } = await create('ion');
    for (const [hours, posts] of [
      [1, 1],
      [10, 1],
      [1, 2],
      [1, 2],
    ]) {
      seen.time += hours * 3_600_000;
      expect([(await registrar.publish(did)).didState.reason, seen.posts]).toEqual(['pending', posts]);
    }
  });

  test('the refusal of a duplicate shows that the first one arrived', async () => {
    const { registrar, create, seen } = counting();
    seen.loseAnswer = true;
    const { did } = await create('ion');
    seen.loseAnswer = false;
    await registrar.publish(did);
    expect([(await registrar.publish(did)).didState.reason, seen.posts]).toEqual(['pending', 2]);
  });

  test('a deactivation that meets a queued update is sent again', async () => {
    const { registrar, create, add, resolve, node } = counting();
    const { did } = await create('ion');
    node.anchor();
    await add(did, { service: [SERVICE] });
    expect((await registrar.deactivate({ did })).didState.reason).toBe('pending');
    node.anchor();
    await registrar.publish(did);
    node.anchor();
    expect((await resolve(did)).didDocumentMetadata.deactivated).toBe(true);
  });

  test.each([
    ['is down', undefined],
    ['fails', () => new Response(null, { status: 500 })],
    ['is at another path', () => new Response(null, { status: 404 })],
    ['is no node', () => Response.json({})],
  ])('a node that %s is an error, not a fall back to the first keys', async (_, handle) => {
    const { create, resolve, hosts } = withNode();
    const { did } = await create('ion');
    hosts[ION_NODE] = handle;
    expect(await resolve(did)).toMatchObject({ didDocument: null, didResolutionMetadata: { error: 'internalError' } });
  });

  test("a node cannot pass off another DID's document", async () => {
    const { create, resolve, hosts, node } = withNode();
    const [{ did }, other] = [await create('ion'), await create('ion')];
    hosts[ION_NODE] = () => node.handle(new Request(`${ION_NODE}/identifiers/${other.did}`));
    expect((await resolve(did)).didResolutionMetadata.error).toBe('invalidDidDocument');
  });

  test('a copy that is behind is told so, and can still deactivate', async () => {
    const first = withNode();
    const second = setUp({ hosts: first.hosts, servers: first.context.servers });
    const { did } = await first.create('ion');
    await second.registrar.import(await first.registrar.export(did));
    await first.add(did, { service: [SERVICE] });
    expect((await second.add(did, { service: [SERVICE] })).reason).toBe('changedElsewhere');
    expect((await second.registrar.deactivate({ did })).didState.state).toBe('finished');
    expect((await first.resolve(did)).didDocumentMetadata.deactivated).toBe(true);
  });
});

describe('@web5/dids', () => {
  test('makes the very same long form from the same keys, and we read its document', async () => {
    const gatewayUri = await serve(createIonNode().handle);
    const services = [{ ...SERVICE, id: 'home' }];
    const verificationMethods = [{ algorithm: 'Ed25519', purposes: ['authentication', 'assertionMethod'] }];
    const theirs = await DidIon.create({ options: { gatewayUri, publish: false, services, verificationMethods } });
    const { registrar, resolve } = setUp();
    expect((await resolve(theirs.uri)).didDocument).toEqual(theirs.document);

    const { updateKey, recoveryKey } = theirs.metadata;
    const verificationMethod = [
      { purpose: ['update'], publicKeyJwk: updateKey },
      { purpose: ['recovery'], publicKeyJwk: recoveryKey },
    ];
    const { didState } = await registrar.create({
      method: 'ion',
      didDocument: theirs.document,
      options: { clientSecretMode: true },
      secret: { verificationMethod },
    });
    expect(didState.did).toBe(theirs.uri);
  });

  test('resolves ours, and we resolve what it anchors', async () => {
    const { create, resolve, node } = withNode();
    const gatewayUri = await serve(node.handle);
    const { did, didDocument } = await create('ion');
    expect((await DidIon.resolve(did, { gatewayUri })).didDocument).toEqual(didDocument);
    const theirs = await DidIon.create({ options: { gatewayUri } });
    expect((await resolve(theirs.uri)).didDocument).toEqual(theirs.document);
  });
});
