import { decode } from '@dnsquery/dns-packet';
import { describe, expect, test } from 'vitest';
import { thumbprint } from '../../lib/crypto/jwk.ts';
import { SIGNING_RELATIONSHIPS } from '../../lib/dids/document.ts';
import { decodeDnsPacket, encodeDnsPacket } from '../../lib/dids/methods/dht/dns.ts';
import { fromRecords } from '../../lib/dids/methods/dht/from-records.ts';
import { didDhtOf } from '../../lib/dids/methods/dht/identifier.ts';
import { dhtRegistrar } from '../../lib/dids/methods/dht/registrar.ts';
import { toRecords } from '../../lib/dids/methods/dht/to-records.ts';
import { applyEdit, contentOf, NO_CONTENT } from '../../lib/dids/registrar/edits.ts';
import { setUp } from '../../lib/dids/registrar/registrar.fixture.ts';
import { readVector } from './vectors.ts';

const undotted = (name) => name.replace(/\.$/, '');
const sorted = (records) => records.map((record) => JSON.stringify(record)).sort();

const GATEWAYS = ['gateway1.example-did-dht-gateway.com', 'gateway2.example-did-dht-gateway.com'];
const PREVIOUS = { did: 'did:dht:x3heus3ke8fhgb5pbecday9wtbfynd6m19q4pm6gcf5j356qhjzo', signature: expect.any(String) };

describe.each([
  [1, 1, { types: [], gateways: [] }],
  [2, 1, { types: [1, 2, 3], gateways: GATEWAYS }],
  [3, 3, { types: [], gateways: GATEWAYS.slice(0, 1), previous: PREVIOUS }],
])('did-dht vector %i', (number, keyOfVector, extras) => {
  const document = readVector('did-dht', `vector-${number}-did-document.json`);
  const given = readVector('did-dht', `vector-${number}-dns-records.json`);
  const records = given.map(({ name, type, rdata }) => ({
    name: undotted(name),
    type,
    data: type === 'NS' ? undotted(rdata[0]) : [rdata].flat().join(''),
  }));

  test('the key gives the DID', () => {
    expect(didDhtOf(readVector('did-dht', `vector-${keyOfVector}-public-key-jwk-1.json`))).toBe(document.id);
  });

  test('the records give the document', async () => {
    expect(await fromRecords(document.id, decodeDnsPacket(encodeDnsPacket(records)))).toEqual({ document, ...extras });
  });

  test('the document gives the records, with the same TTL and the same cuts', async () => {
    const { previous } = await fromRecords(document.id, records);
    const packet = encodeDnsPacket(await toRecords(document.id, contentOf(document), { ...extras, previous }));
    const { answers, flag_aa } = decode(packet);
    const text = (part) => (typeof part === 'string' ? `${part}.` : Buffer.from(part).toString());
    const ours = answers.map(({ name, type, ttl, data }) => [`${name}.`, type, ttl, [data].flat().map(text)]);
    expect(sorted(ours)).toEqual(sorted(given.map(({ name, type, ttl, rdata }) => [name, type, ttl, [rdata].flat()])));
    expect(flag_aa).toBe(true);
  });
});

describe('web5-spec did_dht', () => {
  test.each(readVector('web5-spec/did_dht/create.json').vectors)('create: $description', async ({ input, output }) => {
    const { identityPublicJwk, additionalVerificationMethods = [], services: service = [], ...members } = input;
    const keys = [{ id: '#0', publicKeyJwk: identityPublicJwk, purposes: SIGNING_RELATIONSHIPS }];
    for (const { jwk, purposes } of additionalVerificationMethods) {
      keys.push({ id: `#${await thumbprint(jwk)}`, publicKeyJwk: jwk, purposes });
    }
    const content = { ...applyEdit(NO_CONTENT, 'setDidDocument', { service, ...members }), keys };
    // The vectors have no private key.
    const context = { now: Date.now, keys: { signerFor: () => ({ sign: async () => new Uint8Array(64) }) } };
    const { document } = await dhtRegistrar.create(content, {}, context);

    // Deviations, as the method's specification has it: a key carries `kid`, and one controller reads back as text.
    const expected = structuredClone(output);
    for (const { id, publicKeyJwk } of expected.verificationMethod) publicKeyJwk.kid = id.split('#')[1];
    if (expected.controller) [expected.controller] = expected.controller;
    expect(document).toEqual(expected);
  });

  // Deviations: this resolver knows did:web, and the contract has no `invalidPublicKey`.
  const DEVIATIONS = { methodNotSupported: 'notFound', invalidPublicKey: 'invalidDid' };

  test.each(readVector('web5-spec/did_dht/resolve.json').vectors)(
    'resolve: $description',
    async ({ input, output }) => {
      const { error } = output.didResolutionMetadata;
      expect((await setUp().resolve(input.didUri)).didResolutionMetadata.error).toBe(DEVIATIONS[error] ?? error);
    },
  );
});
