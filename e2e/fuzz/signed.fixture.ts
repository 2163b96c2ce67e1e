import { sign } from 'node:crypto';
import { makeCertificate } from '../../lib/credentials/x509/certificate.fixture.ts';
import { checkChain } from '../../lib/credentials/x509/chain.ts';
import { describeCertificate, parsePem } from '../../lib/credentials/x509/pem.ts';
import { privateKeyFromBytes } from '../../lib/crypto/curves.ts';
import { toPublicJwk } from '../../lib/crypto/jwk.ts';
import { toMultikey } from '../../lib/crypto/multikey.ts';
import { createProof } from '../../lib/dids/data-integrity.ts';
import { canonicalJson, multihashOf } from '../../lib/dids/digest.ts';
import { methodsFor, publicKeyOf, RELATIONSHIPS, SIGNING_RELATIONSHIPS } from '../../lib/dids/document.ts';
import { encodeDnsPacket } from '../../lib/dids/methods/dht/dns.ts';
import { didDhtOf } from '../../lib/dids/methods/dht/identifier.ts';
import { signPacket } from '../../lib/dids/methods/dht/signed-packet.ts';
import { toRecords } from '../../lib/dids/methods/dht/to-records.ts';
import { DID_METHODS } from '../../lib/dids/methods/index.ts';
import { toResolutionResult } from '../../lib/dids/read-document.ts';
import { ResolutionError } from '../../lib/dids/resolution.ts';
import { parseDid } from '../../lib/dids/syntax.ts';
import { keyPurposes } from '../peers/mdoc-issuer.ts';
import { asText } from './mutation.ts';
import { issuer, partyOf, refuse, words } from './samples.fixture.ts';

// Certificates, DNS packets and DID logs. Each is signed after it is changed, so that its signature stops nothing.

const now = () => Date.parse('2026-06-01');
const [CONSTRUCTED, SEQUENCE, BIT_STRING, OCTET_STRING] = [0x20, 0x30, 0x03, 0x04];

/** DER as lists of a tag and its content. An extension's value is DER again. */
function treesOf(der) {
  if (der.length === 0) return [];
  const [tag, first] = der;
  const start = first < 0x80 ? 2 : 2 + (first & 0x7f);
  const end = start + (first < 0x80 ? first : der.readUIntBE(2, start - 2));
  const content = der.subarray(start, end);
  const tree = [tag, ...(tag & CONSTRUCTED || tag === OCTET_STRING ? treesOf(content) : [Uint8Array.from(content)])];
  return [tree, ...treesOf(der.subarray(end))];
}

function derOf(tree) {
  if (!Array.isArray(tree)) return Buffer.from(tree instanceof Uint8Array ? tree : asText(tree));
  const [tag, ...parts] = tree;
  const content = Buffer.concat(parts.map(derOf));
  const { length } = content;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length];
  return Buffer.concat([Buffer.from([typeof tag === 'number' ? tag : SEQUENCE, ...size]), content]);
}

const root = makeCertificate('Root', { ca: true, key: 'Ed25519' });
const authority = makeCertificate('Authority', { issuer: root, ca: true, pathLength: 0, country: 'DE' });
const names = {
  dnsNames: ['shop.example'],
  uris: ['https://shop.example'],
  extensions: [keyPurposes('1.0.18013.5.1.2')],
};
const leaf = makeCertificate('Leaf', { issuer: authority, key: 'Ed25519', ...names });
const partsOf = ({ x5c }) => treesOf(Buffer.from(x5c[0], 'base64'))[0].slice(1);

function certificateOf(body, like, by) {
  const signature = sign(by.key === 'Ed25519' ? null : 'sha256', derOf(body), by.privateKey);
  return derOf([SEQUENCE, body, partsOf(like)[1], [BIT_STRING, Uint8Array.of(0, ...signature)]]).toString('base64');
}

/** Resolves, and reads each key as a verifier would. */
async function resolve(did, proof) {
  try {
    const parsed = parseDid(did);
    const { didDocument } = toResolutionResult(
      did,
      await DID_METHODS.get(parsed.method).resolveFromProof(parsed, proof, now, {}),
    );
    if (didDocument)
      RELATIONSHIPS.flatMap((relationship) => methodsFor(didDocument, relationship)).forEach(publicKeyOf);
  } catch (error) {
    // The resolver gives this as its result.
    if (error instanceof ResolutionError) refuse({ message: error.message });
    throw error;
  }
}

const dht = didDhtOf(issuer.key);
const otherKey = toPublicJwk(privateKeyFromBytes('secp256k1', new Uint8Array(32).fill(2)));
const records = await toRecords(
  dht,
  {
    keys: [
      { id: '#0', publicKeyJwk: toPublicJwk(issuer.key), purposes: SIGNING_RELATIONSHIPS },
      { id: '#a', publicKeyJwk: otherKey, purposes: ['authentication'] },
    ],
    services: [{ id: '#s', type: 'T', serviceEndpoint: 'https://shop.example' }],
    members: { alsoKnownAs: ['did:example:1'], controller: dht },
  },
  { types: [1], gateways: ['gateway.example'], previous: { did: dht, signature: 'AA' } },
);

async function resolvePacket(packet) {
  const payload = Buffer.from(await signPacket(packet, 1_700_000_000, issuer.signer)).toString('base64url');
  await resolve(dht, { type: 'Bep44SignedPacket', payload });
}

const witness = await partyOf(3);
const updateKey = toMultikey(issuer.key);
const LOGGED = 'did:webvh:{SCID}:shop.example';
const state = {
  '@context': ['https://www.w3.org/ns/did/v1'],
  id: LOGGED,
  verificationMethod: [{ id: '#k', type: 'Multikey', controller: LOGGED, publicKeyMultibase: updateKey }],
  authentication: ['#k'],
  service: [{ id: '#files', type: 'relativeRef', serviceEndpoint: 'https://shop.example/' }],
};
const signedBy = ({ signer }) => ({
  verificationMethod: signer.kid,
  proofPurpose: 'assertionMethod',
  created: '2026-01-01T00:00:00Z',
});

/** Gives each entry the hashes and the proof that it should have. */
async function resolveLog({ entries, proof, approval }) {
  const scid = multihashOf(canonicalJson({ versionId: '{SCID}', ...entries[0] }));
  let [log, versionId] = ['', scid];
  for (const [index, template] of entries.entries()) {
    const entry = { ...JSON.parse(JSON.stringify(template).replaceAll('{SCID}', scid)) };
    versionId = `${index + 1}-${multihashOf(canonicalJson({ versionId, ...entry }))}`;
    const signed = { versionId, ...entry };
    log += `${JSON.stringify({ proof: [await createProof(signed, issuer.signer, proof)], ...signed })}\n`;
  }
  const approved = { versionId, proof: [await createProof({ versionId }, witness.signer, approval)] };
  await resolve(LOGGED.replace('{SCID}', scid), { type: 'DidWebvhLog', log, witnessFile: JSON.stringify([approved]) });
}

export const SIGNED_FUZZERS = {
  'an X.509 chain': {
    share: 0.5,
    words: words('500101000000Z 99991231235959Z 2601010000Z \x55\x1d\x13 \x55\x1d\x1e \x2b\x65\x70 \x05\x00'),
    samples: [{ body: partsOf(leaf)[0] }, { above: partsOf(authority)[0] }],
    async read({ body, above }) {
      const x5c = body
        ? [certificateOf(body, leaf, authority), authority.x5c[0]]
        : [leaf.x5c[0], certificateOf(above, authority, root)];
      const pem = `-----BEGIN CERTIFICATE-----\n${x5c[body ? 0 : 1]}\n-----END CERTIFICATE-----`;
      // The list in Settings writes both dates.
      for (const { validFrom, validUntil } of parsePem(pem).map(describeCertificate)) {
        new Intl.DateTimeFormat().formatRange(validFrom, validUntil);
      }
      if (!(await checkChain(x5c, { now, trustedCertificates: [root.pem] })).trusted)
        refuse({ message: 'Not trusted' });
    },
  },

  'a DNS packet': {
    share: 0.5,
    words: words(
      '_did _k0._did _k1._did _s0._did _prv._did NS TXT deactivated v= vm= auth= svc= k0 k1 s0 id= t=2 t=3 k= a= c= se=',
    ),
    samples: [encodeDnsPacket(records), { records }],
    read(sample) {
      if (sample instanceof Uint8Array) return resolvePacket(sample);
      const written = sample.records.map((record) => ({
        name: asText(record?.name),
        type: record?.type === 'NS' ? 'NS' : 'TXT',
        data: asText(record?.data),
      }));
      return resolvePacket(encodeDnsPacket(written));
    },
  },

  'a DID log': {
    share: 0.3,
    words: words(`method did:webvh:0.5 did:tdw:0.4 did:tdw:0.3 scid {SCID} updateKeys nextKeyHashes prerotation portable
      deactivated ttl witness witnesses threshold weight watchers versionId proof alsoKnownAs expires @context ${LOGGED}`),
    samples: [
      {
        entries: [
          {
            versionTime: '2026-01-01T00:00:00Z',
            parameters: {
              method: 'did:webvh:1.0',
              scid: '{SCID}',
              updateKeys: [updateKey],
              nextKeyHashes: [multihashOf(updateKey)],
              portable: true,
              witness: { threshold: 1, witnesses: [{ id: witness.uri }] },
            },
            state,
          },
          {
            versionTime: '2026-02-01T00:00:00Z',
            parameters: { updateKeys: [updateKey], nextKeyHashes: [], ttl: 60, watchers: ['https://watcher.example'] },
            state: structuredClone(state),
          },
        ],
        proof: signedBy(issuer),
        approval: signedBy(witness),
      },
    ],
    read: resolveLog,
  },
};
