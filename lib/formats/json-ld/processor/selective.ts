import * as bbs from '@digitalbazaar/bbs-2023-cryptosuite';
import * as ecdsaSd from '@digitalbazaar/ecdsa-sd-2023-cryptosuite';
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
}

type Loader = (url: string) => Promise<object>;

const libraryFor = (proof: JsonObject): typeof bbs => (proof.cryptosuite === 'bbs-2023' ? bbs : ecdsaSd);

export async function derive(
  { document, proof }: SelectiveProof,
  derivation: Derivation,
  documentLoader: Loader,
): Promise<JsonObject> {
  const cryptosuite = libraryFor(proof).createDiscloseCryptosuite(derivation);
  try {
    return await cryptosuite.derive({
      cryptosuite,
      document,
      documentLoader,
      proofSet: [proof],
      purpose: { term: proof.proofPurpose },
      dataIntegrityProof: { matchProof: () => true },
    });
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
