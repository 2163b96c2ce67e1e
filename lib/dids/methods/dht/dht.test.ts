import { DidDht } from '@web5/dids';
import { describe, expect, test, vi } from 'vitest';
import { generatePrivateKey } from '../../../crypto/curves.ts';
import { sign } from '../../../crypto/signatures.ts';
import { RELAY, SERVICE, serve, setUp } from '../../registrar/registrar.fixture.ts';
import { verifyResolutionProof } from '../../resolution-proof.ts';
import { decodeDnsPacket, encodeDnsPacket } from './dns.ts';
import { didDhtOf, suffixOf } from './identifier.ts';
import { createRelay } from './relay.fixture.ts';
import { DEFAULT_PKARR_RELAYS } from './relays.ts';
import { signPacket } from './signed-packet.ts';

const SECOND = 'https://second.example';
const errorOf = ({ didResolutionMetadata }) => [
  didResolutionMetadata.error,
  didResolutionMetadata.problemDetails?.detail,
];

function twoRelays() {
  const [relay, second] = [createRelay(), createRelay()];
  const hosts = { [RELAY]: relay.handle, [SECOND]: second.handle };
  return { second, ...setUp({ relay, hosts, servers: { pkarrRelays: [RELAY, `${SECOND}/`] } }) };
}

/** Resolves a correctly signed packet with the given TXT records. */
async function resolveRecords(textsFor, sequence = 1) {
  const { relay, resolve } = setUp();
  const key = generatePrivateKey('Ed25519');
  const did = didDhtOf(key);
  const records = Object.entries(textsFor(key, suffixOf(did))).map(([name, data]) => ({ name, type: 'TXT', data }));
  const payload = await signPacket(encodeDnsPacket(records), sequence, { sign: (data) => sign(key, data) });
  relay.payloads.set(suffixOf(did), Buffer.from(payload));
  return { did, ...(await resolve(did)) };
}

describe('life of a did:dht', () => {
  test('create, update and deactivate within one second each take effect', async () => {
    const { registrar, create, add, resolve } = setUp({ now: () => 1_800_000_000_000 });
    const { did, didDocument } = await create('dht', { types: [1, 7], gateways: ['gateway.example'] });
    expect(await resolve(did)).toMatchObject({
      didDocument,
      didDocumentMetadata: { versionId: '1800000000', updated: '2027-01-15T08:00:00Z', gateways: ['gateway.example'] },
    });
    await add(did, { service: [SERVICE], alsoKnownAs: ['https://example.com/me'] });
    expect(await resolve(did)).toMatchObject({
      didDocument: {
        alsoKnownAs: ['https://example.com/me'],
        service: [{ serviceEndpoint: [SERVICE.serviceEndpoint] }],
      },
      didDocumentMetadata: { versionId: '1800000001', types: [1, 7] },
    });
    await registrar.deactivate({ did });
    expect(await resolve(did)).toMatchObject({ didDocument: null, didDocumentMetadata: { deactivated: true } });
  });

  test('a lapsed record is republished with no key, and the time is kept', async () => {
    let time = 1_800_000_000_000;
    const { registrar, create, resolve, relay, keys, store } = setUp({ now: () => time });
    const { did, didDocument } = await create('dht');
    relay.payloads.clear();
    keys.clear();
    expect(errorOf(await resolve(did))[0]).toBe('notFound');
    time += 3_600_000;
    await registrar.publish(did);
    expect((await resolve(did)).didDocument).toEqual(didDocument);
    expect(store.get(did).publishedAt).toBe(time);
  });

  test('the identity key stays', async () => {
    const { registrar, create, remove } = setUp();
    const { did } = await create('dht');
    expect((await remove(did, { verificationMethod: [{ id: '#0' }] })).reason).toBe('identityKey');
    expect((await registrar.update({ did, options: { rotateKeys: ['#0'] } })).didState.reason).toBe('identityKey');
  });

  test('a new DID proves which one it replaces', async () => {
    const { create, resolve } = setUp();
    const previousDid = (await create('dht')).did;
    expect((await resolve((await create('dht', { previousDid })).did)).didDocumentMetadata).toMatchObject({
      previousDid,
    });
  });

  test('a document over 1000 bytes is refused with its size, and nothing is kept', async () => {
    const { create, keys } = setUp();
    const service = [{ ...SERVICE, serviceEndpoint: `https://example.com/${'a'.repeat(800)}` }];
    const { reason, description } = await create('dht', {}, { service });
    expect([reason, description]).toEqual([
      'documentTooLarge',
      expect.stringMatching(/takes 1\d{3} bytes.*allows 1000/),
    ]);
    expect(keys.size).toBe(0);
  });

  test.each([
    { alias: 'Home' },
    { alsoKnownAs: ['https://example.com/a,b'] },
    { service: [{ ...SERVICE, serviceEndpoint: 'https://example.com/;t=Other' }] },
    { service: [{ ...SERVICE, serviceEndpoint: { uri: 'https://example.com' } }] },
    { service: [{ ...SERVICE, se: 'https://other.example' }] },
    { service: [{ ...SERVICE, type: ['A', 'B'] }] },
  ])('%j would not read back, so it is refused', async (didDocument) => {
    expect((await setUp().create('dht', {}, didDocument)).reason).toBe('notExpressible');
  });
});

describe('relays', () => {
  test('with none set, the defaults are asked', async () => {
    const asked = [];
    const notFound = ({ url }) => asked.push(new URL(url).host) && new Response(null, { status: 404 });
    const hosts = Object.fromEntries(DEFAULT_PKARR_RELAYS.map((origin) => [origin, notFound]));
    await setUp({ hosts, servers: { pkarrRelays: undefined } }).resolve(didDhtOf(generatePrivateKey('Ed25519')));
    expect(asked).toEqual(['pkarr.pubky.app', 'pkarr.pubky.org']);
  });

  test.each([
    ['is down', undefined],
    ['fails', () => new Response('x'.repeat(5000), { status: 502 })],
    ['lacks the record', () => new Response(null, { status: 404 })],
    ['answers rubbish', () => new Response(new Uint8Array(200))],
  ])('the second serves when the first %s', async (_, handle) => {
    const { create, resolve, hosts } = twoRelays();
    hosts[RELAY] = handle;
    const { state, did, didDocument } = await create('dht');
    expect([state, (await resolve(did)).didDocument]).toEqual(['finished', didDocument]);
  });

  test('a relay that hangs is a timeout', async () => {
    vi.useFakeTimers();
    const resolving = setUp({ hosts: { [RELAY]: () => new Promise(() => {}) } }).resolve(
      didDhtOf(generatePrivateKey('Ed25519')),
    );
    await vi.runAllTimersAsync();
    vi.useRealTimers();
    expect(errorOf(await resolving)).toEqual(['internalError', expect.stringContaining('did not answer within')]);
  });

  test.each([
    ['signature', 0],
    ['sequence number', 71],
    ['packet', 150],
  ])('a changed %s is refused, by the resolver and by the relay', async (_, position) => {
    const { create, resolve, relay } = setUp();
    const { did } = await create('dht');
    const body = relay.payloads.get(suffixOf(did));
    body[position] ^= 1;
    expect(errorOf(await resolve(did))).toEqual(['invalidDidDocument', expect.stringContaining('signature')]);
    expect((await relay.handle(new Request(`${RELAY}/${suffixOf(did)}`, { method: 'PUT', body }))).status).toBe(400);
  });

  test.each([
    [71, 'invalidDidDocument'],
    [1073, 'invalidDidDocumentLength'],
    [1_000_000, 'invalidDidDocumentLength'],
  ])('an answer of %i bytes is %s', async (length, error) => {
    const { resolve } = setUp({ hosts: { [RELAY]: () => new Response(new Uint8Array(length)) } });
    expect(errorOf(await resolve(didDhtOf(generatePrivateKey('Ed25519'))))[0]).toBe(error);
  });

  test.each(['relay', 'second'])('the highest sequence number wins when the %s is behind', async (behind) => {
    const owner = twoRelays();
    const { did } = await owner.create('dht');
    const old = owner.relay.payloads.get(suffixOf(did));
    await owner.registrar.deactivate({ did });
    owner[behind].payloads.set(suffixOf(did), old);
    const { resolve } = setUp({ hosts: owner.hosts, servers: owner.context.servers });
    expect((await resolve(did)).didDocumentMetadata.deactivated).toBe(true);
  });

  test('an older packet than one seen is passed over, or else refused', async () => {
    const owner = twoRelays();
    const { did } = await owner.create('dht');
    const old = owner.relay.payloads.get(suffixOf(did));
    await owner.registrar.deactivate({ did });
    const { resolve } = setUp({ hosts: owner.hosts, servers: owner.context.servers });
    await resolve(did);
    owner.relay.payloads.set(suffixOf(did), old);
    expect((await resolve(did)).didDocumentMetadata.deactivated).toBe(true);
    owner.second.payloads.clear();
    expect(errorOf(await resolve(did))).toEqual(['invalidDidDocument', expect.stringContaining('already seen')]);
  });

  test('a copy that is behind does not overwrite a newer version', async () => {
    const [first, relay] = [setUp(), createRelay()];
    first.hosts[RELAY] = relay.handle;
    const { did } = await first.create('dht');
    const second = setUp({ relay });
    await second.registrar.import(await first.registrar.export(did));
    await first.add(did, { service: [SERVICE] });
    expect((await second.registrar.publish(did)).didState).toMatchObject({
      state: 'failed',
      reason: 'changedElsewhere',
    });
  });
});

describe('packets of others', () => {
  test('an identity key record without id= is #0', async () => {
    const { did, didDocument } = await resolveRecords(({ x }, id) => ({
      [`_did.${id}`]: 'v=0;vm=k0;auth=k0',
      '_k0._did': `t=0;k=${x}`,
    }));
    expect(didDocument).toMatchObject({ verificationMethod: [{ id: `${did}#0` }], authentication: [`${did}#0`] });
  });

  test('early names, "=" in a URL and a sequence number in microseconds are read', async () => {
    const { did, didDocument, didDocumentMetadata } = await resolveRecords(
      ({ x }, id) => ({
        _did: 'vm=k0;auth=0;srv=s0',
        [`_k0._did.${id}`]: `id=0;t=0;k=${x}`,
        '_s0._did': 'id=a;t=T;se=https://example.com/?a=b;enc=1,2',
        _other: 'not ours',
      }),
      1_800_000_000_000_000,
    );
    expect(didDocument.service).toEqual([
      { id: `${did}#a`, type: 'T', serviceEndpoint: ['https://example.com/?a=b'], enc: ['1', '2'] },
    ]);
    expect(didDocumentMetadata).toEqual({ versionId: '1800000000000000' });
  });

  test('a malformed service, an unknown type of key and a repeated record leave the other keys', async () => {
    const { did, didDocument, didDocumentMetadata } = await resolveRecords(({ x }, id) => ({
      _did: 'v=0;vm=k0,k1;asm=k0,k1;svc=s0,s1,s2',
      '_k0._did': `t=0;k=${x}`,
      [`_k0._did.${id}`]: `t=0;k=${x}`,
      '_k1._did': 't=9;k=AA',
      '_s0._did': 'id=a;t=T',
      '_s2._did': 'id=b;t=T;se=https://example.com',
      '_typ._did': 'id=Organization,7',
    }));
    expect(didDocument).toMatchObject({ assertionMethod: [`${did}#0`], service: [{ id: `${did}#b` }] });
    expect(didDocumentMetadata.types).toEqual([7]);
  });

  test("another program's record may hold bytes that are no text", () => {
    const ours = { name: '_did', type: 'TXT', data: 'v=0' };
    const packet = encodeDnsPacket([ours, { name: '_other', type: 'TXT', data: 'x' }]);
    packet[packet.length - 1] = 0xff;
    expect(decodeDnsPacket(packet)).toEqual([ours]);
  });

  test('a link to a previous DID that does not verify is left out', async () => {
    const { didDocumentMetadata } = await resolveRecords(({ x }) => ({
      _did: 'v=0;vm=k0',
      '_k0._did': `t=0;k=${x}`,
      '_prv._did': `id=${didDhtOf(generatePrivateKey('Ed25519'))};s=${'A'.repeat(86)}`,
    }));
    expect(Object.keys(didDocumentMetadata)).toEqual(['versionId', 'updated']);
  });

  test.each([
    ['identity key', { '_k0._did': `t=0;k=${generatePrivateKey('Ed25519').x}` }],
    ['unknown version', { _did: 'v=1;vm=k0' }],
    ['lacks the record', { _did: 'v=0;vm=k0,k1' }],
    ['unknown key', { _did: 'v=0;vm=k0;auth=k5' }],
    ['unknown type', { '_k0._did': 't=9;k=AA' }],
    ['two records', { '_K0._did': 't=0;k=AA' }],
    ['one id to two', { _did: 'v=0;vm=k0;svc=s0', '_s0._did': 'id=0;t=T;se=https://example.com' }],
  ])('a signed packet is refused for: %s', async (cause, texts) => {
    const result = await resolveRecords(({ x }) => ({ _did: 'v=0;vm=k0', '_k0._did': `t=0;k=${x}`, ...texts }));
    expect(errorOf(result)).toEqual(['invalidDidDocument', expect.stringContaining(cause)]);
  });

  test('a result is proven offline, and a changed one is not', async () => {
    const { create, resolve } = setUp();
    const [{ did }, other] = [await create('dht'), await create('dht')];
    const result = await resolve(did);
    const check = (subject, changed) => verifyResolutionProof(subject, changed, { now: Date.now });
    await expect(check(did, result)).resolves.toBeUndefined();
    const didDocument = { ...result.didDocument, service: [SERVICE] };
    await expect(check(did, { ...result, didDocument })).rejects.toMatchObject({ reason: 'badProof' });
    await expect(check(other.did, result)).rejects.toMatchObject({ reason: 'badProof' });
  });
});

describe('@web5/dids', () => {
  const endpoint = `https://example.com/${'é'.repeat(150)}`;

  test('reads ours', async () => {
    const { create, relay } = setUp();
    const content = { service: [{ ...SERVICE, serviceEndpoint: endpoint }], alsoKnownAs: ['did:example:a'] };
    const { did, didDocument } = await create('dht', { keyType: 'secp256k1', types: [1] }, content);
    const theirs = await DidDht.resolve(did, { gatewayUri: await serve(relay.handle) });
    // They give every key its thumbprint as `kid`.
    didDocument.verificationMethod[0].publicKeyJwk.kid = expect.any(String);
    expect(theirs.didDocument).toEqual(didDocument);
    expect(theirs.didDocumentMetadata.types).toEqual([1]);
  });

  test('can neither read nor write a P-256 key, which ours does', async () => {
    const { create, resolve, relay } = setUp();
    const gatewayUri = await serve(relay.handle);
    const { did, didDocument } = await create('dht', { keyType: 'P-256' });
    expect((await resolve(did)).didDocument).toEqual(didDocument);
    expect((await DidDht.resolve(did, { gatewayUri })).didResolutionMetadata.error).toBe('invalidPublicKeyType');
    const { uri } = await DidDht.create({ options: { gatewayUri, verificationMethods: [{ algorithm: 'secp256r1' }] } });
    expect((await resolve(uri)).didDocument.verificationMethod.map(({ id }) => id)).toEqual([`${uri}#0`]);
  });

  test('is read by ours', async () => {
    const { resolve, relay } = setUp();
    const verificationMethods = [
      { algorithm: 'secp256k1', id: 'sig', purposes: ['assertionMethod'] },
      { algorithm: 'Ed25519', purposes: ['authentication'] },
    ];
    const services = [
      { id: 'dwn', type: 'DecentralizedWebNode', serviceEndpoint: ['https://example.com/'], enc: '#a' },
    ];
    const gatewayUri = await serve(relay.handle);
    const { uri, document } = await DidDht.create({
      options: { gatewayUri, verificationMethods, services, types: [7] },
    });
    const { didDocument, didDocumentMetadata } = await resolve(uri);
    for (const { id, publicKeyJwk } of document.verificationMethod) publicKeyJwk.kid = id.split('#')[1];
    expect(didDocument).toEqual(document);
    expect(didDocumentMetadata.types).toEqual([7]);
  });
});
