import * as bbs from '@digitalbazaar/bbs-2023-cryptosuite';
import * as BlsMultikey from '@digitalbazaar/bls12-381-multikey';
import { DataIntegrityProof } from '@digitalbazaar/data-integrity';
import * as EcdsaMultikey from '@digitalbazaar/ecdsa-multikey';
import { cryptosuite as ecdsaRdfc } from '@digitalbazaar/ecdsa-rdfc-2019-cryptosuite';
import * as ecdsaSd from '@digitalbazaar/ecdsa-sd-2023-cryptosuite';
import * as Ed25519Multikey from '@digitalbazaar/ed25519-multikey';
import { Ed25519Signature2018 } from '@digitalbazaar/ed25519-signature-2018';
import { Ed25519Signature2020 } from '@digitalbazaar/ed25519-signature-2020';
import { cryptosuite as eddsaRdfc } from '@digitalbazaar/eddsa-rdfc-2022-cryptosuite';
import * as vc from '@digitalbazaar/vc';
import statusList2021 from '@digitalbazaar/vc-status-list-context';
import ed25519Of2018 from 'ed25519-signature-2018-context';
import jsigs from 'jsonld-signatures';
import { documentLoader as usualLoader } from './diploma.ts';

// An issuer and a verifier for each suite of Digital Bazaar's, with none of this project's code.

export const V1 = 'https://www.w3.org/2018/credentials/v1';
export const V2 = 'https://www.w3.org/ns/credentials/v2';
export const VOCABULARY = 'https://club.example/vocabulary#';

const proofWith = (cryptosuite, signer) => new DataIntegrityProof({ cryptosuite, signer });
const p256 = () => EcdsaMultikey.generate({ curve: 'P-256' });

/** How to make a key, and the suite that signs with it. */
const SUITES = {
  'eddsa-rdfc-2022': [Ed25519Multikey.generate, (signer) => proofWith(eddsaRdfc, signer)],
  'ecdsa-rdfc-2019': [p256, (signer) => proofWith(ecdsaRdfc, signer)],
  Ed25519Signature2020: [Ed25519Multikey.generate, (signer) => new Ed25519Signature2020({ signer })],
  Ed25519Signature2018: [Ed25519Multikey.generate, (signer) => new Ed25519Signature2018({ signer })],
  'ecdsa-sd-2023': [p256, (signer, options) => proofWith(ecdsaSd.createSignCryptosuite(options), signer)],
  'bbs-2023': [
    () => BlsMultikey.generateBbsKeyPair({ algorithm: 'BBS-BLS12-381-SHA-256' }),
    (signer, options) => proofWith(bbs.createSignCryptosuite(options), signer),
  ],
};

/** Knows the usual contexts, `contexts`, did:key and did:jwk, and fetches nothing. */
const loaderWith =
  (contexts = {}) =>
  async (url) => {
    const document =
      contexts[url] ?? ed25519Of2018.contexts.get(url) ?? statusList2021.contexts.get(url) ?? didJwkDocument(url);
    return document ? { contextUrl: null, documentUrl: url, document } : usualLoader(url);
  };

function didJwkDocument(url) {
  if (!url.startsWith('did:jwk:')) return undefined;
  const [did] = url.split('#');
  const id = `${did}#0`;
  if (url === did) return { '@context': 'https://www.w3.org/ns/did/v1', id: did, authentication: [id] };
  const publicKeyJwk = JSON.parse(Buffer.from(did.slice('did:jwk:'.length), 'base64url').toString());
  return { id, type: 'JsonWebKey', controller: did, publicKeyJwk };
}

/** A new issuer with a did:key, unless it is given another name. */
export async function createIssuer(suiteName = 'eddsa-rdfc-2022', name = undefined) {
  const [generate, suiteFor] = SUITES[suiteName];
  const key = await generate();
  const id = name ?? `did:key:${key.publicKeyMultibase}`;
  Object.assign(key, { controller: id, id: `${id}#${key.publicKeyMultibase}` });

  /** Adds a proof to any document. */
  const sign = (document, { contexts, mandatoryPointers = ['/issuer'], proof } = {}) => {
    const suite = suiteFor(key.signer(), { mandatoryPointers });
    suite.proof = proof;
    const purpose = new jsigs.purposes.AssertionProofPurpose();
    return jsigs.sign(structuredClone(document), { suite, purpose, documentLoader: loaderWith(contexts) });
  };

  /** A membership in data model 2.0, with `members` laid over it. */
  const issue = (credentialSubject, members = {}, options = {}) =>
    sign(
      {
        '@context': [V2, { '@vocab': VOCABULARY }],
        type: ['VerifiableCredential', 'Membership'],
        issuer: id,
        credentialSubject,
        ...members,
      },
      options,
    );

  return { id, key, sign, issue };
}

const verifyingSuites = () => [
  ...[eddsaRdfc, ecdsaRdfc, ecdsaSd.createVerifyCryptosuite(), bbs.createVerifyCryptosuite()].map((one) =>
    proofWith(one),
  ),
  new Ed25519Signature2020(),
];

/** Rejects with the peer's own error. */
export async function peerVerifies(presentation, { audience, challenge, contexts }) {
  const documentLoader = loaderWith(contexts);
  const result = await vc.verify({
    presentation,
    challenge,
    domain: audience,
    suite: verifyingSuites(),
    documentLoader,
  });
  if (result.verified) return;
  const error = result.error ?? result.credentialResults?.find(({ verified }) => !verified)?.error;
  throw error?.errors?.[0] ?? error ?? new Error('The peer refuses the presentation');
}

export async function peerVerifiesCredential(credential) {
  const { verified } = await vc.verifyCredential({
    credential,
    suite: proofWith(eddsaRdfc),
    documentLoader: usualLoader,
  });
  return verified;
}

export function peerDerives(verifiableCredential, selectivePointers) {
  const suite = proofWith(bbs.createDiscloseCryptosuite({ selectivePointers }));
  return vc.derive({ verifiableCredential, suite, documentLoader: usualLoader });
}
