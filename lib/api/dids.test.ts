import {
  aesKeyFromBytes,
  aesKeyToBytes,
  createDid,
  createStatusList,
  decryptAesGcm,
  decryptAsDid,
  encryptAesGcm,
  encryptToDid,
  exportDid,
  generateAesKey,
  importDid,
  KeyManager,
  parseDidUrl,
  Registrar,
  Resolver,
  readStatusList,
  signJwt,
  updateStatusList,
  Verifier,
  verifyResolutionProof,
  verifyWorkDocument,
} from 'lanyard-wallet';
import { expect, it } from 'vitest';
import { createRelay } from '../dids/methods/dht/relay.fixture.ts';
import { stubWeb } from './api.fixture.ts';

const data = new TextEncoder().encode('Grüße');
const service = { id: '#home', type: 'LinkedDomains', serviceEndpoint: 'https://club.example' };

it('carries a DID through its JSON into a store of the caller', async () => {
  const did = await createDid();
  const store = new Map();
  const portableDid = JSON.stringify(await exportDid({ did }));
  const copy = await importDid({ portableDid, keyManager: new KeyManager({ store }) });
  expect(store.size).toBe(2);
  expect(await new Verifier().verifyJwt({ jwt: await signJwt({ did: copy, claims: {} }) })).toHaveProperty(
    'did',
    did.uri,
  );
  expect(await decryptAsDid({ did: copy, jwe: await encryptToDid({ did: did.uri, data: 'Grüße' }) })).toEqual(data);
});

it('creates, hosts, updates, proves and deactivates a did:webvh', async () => {
  const { files, fetch } = stubWeb();
  let time = Date.now();
  const network = { fetch, now: () => (time += 1000) };
  const [registrar, resolver] = [new Registrar(network), new Resolver(network)];
  const host = ({ didRegistrationMetadata, didState }) => {
    for (const { url, content } of didRegistrationMetadata.files) files.set(url, content);
    resolver.invalidate({ did: didState.did });
    return didState.did;
  };
  const did = host(await registrar.create({ method: 'webvh', options: { domain: 'club.example' } }));
  expect(await registrar.publish({ did })).toHaveProperty('didState.state', 'finished');
  const jwe = await encryptToDid({ did, data, resolver });
  expect(await decryptAsDid({ did: await registrar.getBearerDid({ did }), jwe })).toEqual(data);

  host(
    await registrar.update({ did, didDocumentOperation: ['addToDidDocument'], didDocument: [{ service: [service] }] }),
  );
  expect(await resolver.dereference({ didUrl: `${did}#home` })).toHaveProperty('contentStream.type', service.type);
  const first = { did, versionNumber: '1' };
  const result = await resolver.resolve(first);
  expect(JSON.stringify(result.didDocument)).not.toContain('#home');
  await verifyResolutionProof({ ...first, result, now: network.now });
  await expect(verifyResolutionProof({ did, result, now: network.now })).rejects.toMatchObject({ reason: 'badProof' });

  const elsewhere = new Registrar(network);
  await elsewhere.import({ portableDid: await registrar.export({ did }) });
  host(await elsewhere.deactivate({ did }));
  expect(await resolver.resolve({ did })).toHaveProperty('didDocumentMetadata.deactivated', true);
});

it('publishes a did:dht to a local relay that the caller names', async () => {
  const relay = createRelay();
  const network = {
    fetch: (url, init) => relay.handle(new Request(url, init)),
    servers: { pkarrRelays: ['http://localhost:6881'] },
  };
  const { didState } = await new Registrar(network).create({ method: 'dht', didDocument: { service: [service] } });
  expect(didState.state).toBe('finished');
  expect(await new Resolver(network).resolve({ did: didState.did })).toHaveProperty(
    'didDocument.service.0.type',
    service.type,
  );
});

it('signs and checks a did:work document', async () => {
  const { signedDocument: document } = (await new Registrar().create({ method: 'work' })).didDocumentMetadata;
  await verifyWorkDocument({ document });
  await expect(verifyWorkDocument({ document: { ...document, service: [service] } })).rejects.toMatchObject({
    reason: 'badSignature',
  });
});

it('takes a DID URL apart', () => {
  const parts = { did: 'did:web:a.example', method: 'web', id: 'a.example', path: '/b', query: 'c=d', fragment: 'e' };
  expect(parseDidUrl({ didUrl: 'did:web:a.example/b?c=d#e' })).toEqual(parts);
  expect(() => parseDidUrl({ didUrl: 'a.example' })).toThrow('is not a DID URL');
});

it('signs and verifies bytes by reference', async () => {
  const keys = new KeyManager();
  const keyUri = await keys.generateKey({ algorithm: 'secp256k1' });
  const key = await keys.getPublicKey({ keyUri });
  const signature = await (await keys.getSigner({ keyUri: await keys.getKeyUri({ key }) })).sign(data);
  expect(await keys.verify({ key, data, signature })).toBe(true);
  expect(await keys.verify({ key, data: await keys.digest({ algorithm: 'SHA-256', data }), signature })).toBe(false);
  await expect(keys.sign({ keyUri, data: 'text' })).rejects.toThrow('options.data must be a Uint8Array');
});

it('encrypts with AES-GCM, associated data and a short tag', async () => {
  const key = generateAesKey({ length: 128 });
  const options = { iv: new Uint8Array(12), additionalData: Uint8Array.of(1), tagLength: 96 };
  const sealed = await encryptAesGcm({ ...options, key, data });
  expect(sealed).toHaveLength(data.length + 12);
  const same = aesKeyFromBytes({ bytes: aesKeyToBytes({ key }) });
  expect(await decryptAesGcm({ ...options, key: same, data: sealed })).toEqual(data);
});

it('updates and reads a status list', async () => {
  const list = await createStatusList({ url: 'https://club.example/status', issuer: 'did:web:club.example', set: [1] });
  const { isSet } = await readStatusList({ list: await updateStatusList({ list, set: [2], clear: [1] }) });
  expect([0, 1, 2].map(isSet)).toEqual([false, false, true]);
});
