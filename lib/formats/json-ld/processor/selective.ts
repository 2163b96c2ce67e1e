import * as bbs from '@digitalbazaar/bbs-2023-cryptosuite';
import * as ecdsaSd from '@digitalbazaar/ecdsa-sd-2023-cryptosuite';
import jsonld from 'jsonld';
import type { JsonObject } from '../../../common/json.ts';
import { invalid } from '../../../credentials/errors.ts';

/** A document without its proofs, and its `bbs-2023` or `ecdsa-sd-2023` proof. */
export interface SelectiveProof {
  document: JsonObject;
  proof: JsonObject;
}

export interface Derivation {
  selectivePointers: string[];
  /** Only BBS has one. */
  presentationHeader?: Uint8Array;
  /** All that is revealed, in the shape that the issuer wrote. */
  selection?: JsonObject;
}

type Loader = (url: string) => Promise<object>;

const libraryFor = (proof: JsonObject): typeof bbs => (proof.cryptosuite === 'bbs-2023' ? bbs : ecdsaSd);

/** The suites follow a pointer in the compacted document, where a list of one may be its item, or the reverse. */
function pointerInto(compacted: unknown, written: unknown, pointer: string): string {
  const steps: string[] = [];
  let [there, here] = [compacted, written];
  for (const step of pointer.split('/').slice(1)) {
    const name = step.replaceAll('~1', '/').replaceAll('~0', '~');
    if (Array.isArray(there) && !Array.isArray(here)) {
      steps.push('0');
      [there] = there;
    }
    if (Array.isArray(there) || !Array.isArray(here)) {
      steps.push(step);
      there = Object(there)[name];
    }
    here = Object(here)[name];
  }
  return ['', ...steps].join('/');
}

export async function derive(
  { document, proof }: SelectiveProof,
  { selectivePointers: pointers, presentationHeader, selection }: Derivation,
  documentLoader: Loader,
): Promise<JsonObject> {
  try {
    const compacted = selection ? await jsonld.compact(document, document['@context'], { documentLoader }) : document;
    const selectivePointers = pointers.map((pointer) => pointerInto(compacted, document, pointer));
    const isReshaped = selectivePointers.some((pointer, index) => pointer !== pointers[index]);
    const cryptosuite = libraryFor(proof).createDiscloseCryptosuite({ selectivePointers, presentationHeader });
    const derived = await cryptosuite.derive({
      cryptosuite,
      document: isReshaped ? compacted : document,
      documentLoader,
      proofSet: [proof],
      purpose: { term: proof.proofPurpose },
      dataIntegrityProof: { matchProof: () => true },
    });
    return isReshaped ? { ...selection, proof: derived.proof } : derived;
  } catch {
    throw invalid('badSignature', 'No proof can be derived from the base proof: it does not fit the credential');
  }
}

export async function verifyDerived(
  { document, proof }: SelectiveProof,
  publicKeyMultibase: string,
  documentLoader: Loader,
): Promise<boolean> {
  const cryptosuite = libraryFor(proof).createVerifyCryptosuite();
  const verificationMethod = {
    '@context': 'https://w3id.org/security/multikey/v1',
    type: 'Multikey',
    publicKeyMultibase,
  };
  try {
    const data = await cryptosuite.createVerifyData({ cryptosuite, document, proof, documentLoader });
    const verifier = await cryptosuite.createVerifier({ verificationMethod });
    return (await verifier.verify({ data })) === true;
  } catch {
    // They throw where a proof does not even have the right shape for the document.
    return false;
  }
}
