import { readFileSync } from 'node:fs';
import { decode, encode } from 'cborg';
import { toMultibase } from '../../lib/crypto/multikey.ts';
import { readCredentialInput } from '../../lib/formats/input.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { readBackupFile, writeBackupFile } from '../../lib/protocol/backup-text.ts';
import { openBackup, sealBackup } from '../../lib/wallet/recovery/backup-cipher.ts';
import { checkBackup, mergeBackup } from '../../lib/wallet/recovery/merge.ts';
import { phraseSecret } from '../../lib/wallet/recovery/phrases.ts';
import { QUICK_SECRET } from '../../lib/wallet/wallet.fixture.ts';
import { createIssuer } from '../peers/data-integrity.ts';
import { ACHIEVEMENTS } from '../peers/diploma.ts';
import { valueOrRefusal } from '../support/typed-error.ts';
import { ANSWERING, requestLink } from './links.fixture.ts';
import { asText } from './mutation.ts';
import {
  CLAIMS,
  credentialsFor,
  fuzzedWallet,
  issuer,
  membership,
  partyOf,
  proofOptions,
  refuse,
  SHOP,
  secured,
  TERMS,
  V2,
  words,
} from './samples.fixture.ts';

// What people bring as a file or a paste.

const world = await fuzzedWallet();
const holder = await partyOf(2);
const [jwt, sdJwt, jsonLd, mdoc] = await credentialsFor(holder.key);

const JSON_LD_WORDS =
  words(`@context @id @type @value @language @list @set @graph @json @vocab @base @container @reverse
  @index @nest @included @protected @import @direction id type _:b0 proof previousProof cnf holder issuer name image
  credentialSubject credentialStatus credentialSchema validUntil expires verifiableCredential VerifiablePresentation
  EnvelopedVerifiableCredential jws bbs-2023 JsonWebSignature2020 /issuer ${V2} https://www.w3.org/2018/credentials/v1`);

const badge = {
  '@context': [V2, 'https://purl.imsglobal.org/spec/ob/v3p0/context-3.0.3.json'],
  type: ['VerifiableCredential', 'OpenBadgeCredential'],
  issuer: { id: issuer.uri, type: ['Profile'], name: 'Harbour College' },
  validFrom: '2024-01-01T00:00:00Z',
  credentialSubject: {
    type: ['AchievementSubject'],
    identifier: [{ type: 'IdentityObject', identityType: 'name', hashed: false, identityHash: 'Jürgen' }],
    achievement: { ...ACHIEVEMENTS.certificate, alignment: ACHIEVEMENTS.certificate.alignment.slice(1) },
  },
};

const elaborate = {
  ...membership,
  '@context': [V2, { '@vocab': TERMS, steps: { '@id': `${TERMS}steps`, '@container': '@list' } }],
  id: 'urn:card:1',
  name: [{ '@value': 'Karte', '@language': 'de' }],
  validUntil: '2999-01-01T00:00:00Z',
  credentialSubject: { name: 'Jürgen', steps: [1, 2.5, true], address: { id: 'urn:home', type: 'Home', city: 'Köln' } },
  credentialStatus: {
    type: 'BitstringStatusListEntry',
    statusPurpose: 'revocation',
    statusListIndex: '7',
    statusListCredential: 'https://club.example/status',
  },
};

const anyJsonLd = requestLink({
  presentation_definition: {
    id: 'd',
    format: { ldp_vc: {} },
    input_descriptors: [{ id: 'a', constraints: { fields: [{ path: ['$.credentialSubject.*'] }] } }],
  },
});

async function inspect(text, expected) {
  const { verdict } = await world.call('verify.inspect', { input: { text }, ...expected });
  if (verdict === 'invalid') refuse({ message: 'It is invalid' });
}

async function saveAndShare(document) {
  const text = JSON.stringify(document);
  await inspect(text);
  await world.add(text);
  await world.open(anyJsonLd, ANSWERING).finally(world.browseAndEmpty);
}

const club = await createIssuer('ecdsa-sd-2023');
const selective = { ...membership, issuer: club.id, credentialSubject: { name: 'Jürgen', degrees: CLAIMS.degrees } };
const { proof: baseProof } = await club.sign(selective);
const { proofValue, ...baseOptions } = baseProof;
const proofBytes = Buffer.from(proofValue.slice(1), 'base64url');

const presentation = {
  '@context': [V2],
  type: ['VerifiablePresentation'],
  holder: holder.uri,
  verifiableCredential: [
    JSON.parse(jsonLd),
    { '@context': V2, type: 'EnvelopedVerifiableCredential', id: `data:application/vc+jwt,${jwt}` },
  ],
};

const secret = toMultibase(Uint8Array.from([0x80, 0x26, ...Buffer.from(holder.key.d, 'base64url')]));
const diploma = { ...membership, credentialSubject: { id: holder.uri, name: 'Jürgen' } };
const profile = {
  '@context': ['https://www.w3.org/2018/credentials/v1', 'https://w3id.org/wallet/v1'],
  type: 'UniversalWallet2020',
  status: 'UNLOCKED',
  contents: [
    await secured(diploma, proofOptions('eddsa-jcs-2022')),
    { id: holder.uri, authentication: [holder.signer.kid] },
    { type: 'Ed25519VerificationKey2020', controller: holder.uri, privateKeyMultibase: secret },
    { type: 'Ed25519VerificationKey2018', privateKeyBase58: toMultibase(new Uint8Array(64).fill(3)).slice(1) },
    { type: 'ProfileMetadata', data: { profileName: 'Studies' } },
  ],
};

const stored = (name) => readFileSync(new URL(`../../lib/wallet/recovery/fixtures/${name}.json`, import.meta.url));
const ownPhrase = await phraseSecret(JSON.parse(stored('wallet-1')).phrase);
const { records, ...summary } = await openBackup(readBackupFile(stored('backup-2')), ownPhrase);
const { changes } = await checkBackup({ ...summary, records });

/** One record of each shape. */
const shapeOf = ({ store, name, value }) => [store, /^did:\w+/.exec(name), Object.keys(value), value.kind].join();
const unlike = [...new Map(records.map((record) => [shapeOf(record), record])).values()];

/** All that the wallet's pages read. A backup that was taken must leave each of them working. */
async function browse({ call }) {
  for (const list of ['sites.list', 'activity.list', 'activity.choices', 'certificates.list', 'recovery.status']) {
    await call(list);
  }
  for (const { id } of (await call('credentials.list')).items) {
    for (const name of ['credentials.get', 'credentials.recipients', 'batches.get']) await call(name, { id });
  }
  for (const { position } of (await call('identities.list')).items) {
    // Its own page may say what is wrong with an identity.
    await valueOrRefusal(() => call('identities.get', { position }));
  }
}

export const FILE_FUZZERS = {
  'a JSON-LD credential': {
    share: 0.2,
    words: JSON_LD_WORDS,
    samples: [badge, elaborate].flatMap((document) =>
      ['eddsa-jcs-2022', 'eddsa-rdfc-2022'].map((suite) => ({ document, proof: proofOptions(suite) })),
    ),
    read: async ({ document, proof }) => saveAndShare(await secured(document, proof)),
  },

  'a JSON-LD credential that discloses selectively': {
    share: 0.05,
    words: JSON_LD_WORDS,
    samples: [{ document: selective }, { proof: baseOptions, parts: decode(proofBytes.subarray(3)) }],
    async read({ document, proof, parts }) {
      if (document) return saveAndShare(await club.sign(document).catch(() => ({ ...document, proof: baseProof })));
      const value = Buffer.concat([proofBytes.subarray(0, 3), encode(parts)]).toString('base64url');
      return saveAndShare({ ...selective, proof: { ...proof, proofValue: `u${value}` } });
    },
  },

  'a JSON-LD presentation': {
    share: 0.25,
    words: JSON_LD_WORDS,
    samples: ['eddsa-jcs-2022', 'eddsa-rdfc-2022'].map((suite) => ({
      document: presentation,
      proof: {
        ...proofOptions(suite, holder),
        proofPurpose: 'authentication',
        domain: SHOP,
        challenge: 'n',
        expires: '2999-01-01T00:00:00Z',
      },
    })),
    async read({ document, proof }) {
      await inspect(JSON.stringify(await secured(document, proof, holder)), { audience: SHOP, challenge: 'n' });
    },
  },

  'text with tokens in it': {
    share: 5,
    words: [
      ...words('eyJ eyJhbGciOiJub25lIn0. e30 .e30. ~Wy WyJd~ ~~ omppc3N1ZXJBdXRo "proof" "credential": > ``` =\n'),
      '\r\n',
    ],
    samples: [
      `Here they are:\n${[jwt, sdJwt, mdoc].join('\n\n').replace(/.{76}/g, '$&\n')}\nRegards`,
      JSON.stringify({ vp_token: { a: [sdJwt], b: [mdoc] }, credentials: [jsonLd, `data:application/vc+jwt,${jwt}`] }),
      `"${jsonLd.replaceAll('"', '""')}"`,
      sdJwt,
      mdoc,
    ],
    read: (text) => readCredentialInput(text).map(decodeCredential),
  },

  'an export of the Learner Credential Wallet': {
    share: 0.15,
    words: words(
      'LOCKED EncryptedWallet recipients header alg privateKeyMultibase privateKeyBase58 contents data z z1',
    ),
    samples: [{ profiles: [profile] }],
    read: ({ profiles }) => world.add(JSON.stringify(profiles)).finally(world.browseAndEmpty),
  },

  "a backup's file": {
    words: words('password passkey phrase kind salt memory iterations parallelism parts slots version'),
    samples: [{ file: await sealBackup({ ...summary, records: [] }, [QUICK_SECRET]) }],
    read: ({ file }) => openBackup(readBackupFile(asText(file)), QUICK_SECRET),
  },

  "a backup's contents": {
    share: 0.2,
    words: words(`id holder keyUri batch display labels registration state deactivated derivedFor service controller
      verificationMethod authentication credentials identities sites instances attachments registrations`),
    samples: [{ summary }, ...unlike.map((record) => ({ record }))],
    async read({ record, summary: changed = summary }, original) {
      const contents = { ...changed, records: record ? [{ store: '', name: '', ...record }] : [] };
      const file = readBackupFile(writeBackupFile(await sealBackup(contents, [QUICK_SECRET])));
      const backup = await checkBackup(await openBackup(file, QUICK_SECRET));
      const other = await fuzzedWallet();
      const lacking = changes.filter((_, index) => records[index] !== original.record);
      await (await other.wallet.vault.records()).commit(lacking);
      await mergeBackup(other.wallet, backup, true);
      await browse(other).catch((cause) => Promise.reject(new Error('A page fails after the restore', { cause })));
      // Now onto what it has just brought.
      await mergeBackup(other.wallet, await checkBackup({ ...summary, records: [original.record ?? []].flat() }));
    },
  },
};
