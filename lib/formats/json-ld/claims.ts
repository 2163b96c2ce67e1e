import { type Claim, leavesOf, placeInDataModel } from '../../credentials/claims.ts';
import type { Credential } from '../../credentials/credential.ts';
import { baseProofOf } from './disclosure.ts';
import { knownProofsOf } from './suites.ts';

/** These say how to check the signature. Any other member of a proof could tell one credential from another. */
const SIGNATURE_MEMBERS = [
  '@context',
  'type',
  'cryptosuite',
  'proofPurpose',
  'verificationMethod',
  'proofValue',
  'jws',
];

/** The credential, then what its proofs say. What a context defines is signed by nobody, and is no claim. */
export function* claimsOf(credential: Credential): Generator<Claim> {
  for (const [path, value] of leavesOf(credential.document, [])) {
    const context = path.indexOf('@context');
    const isAddress = context === 0 && path.length <= 2 && typeof (path[1] ?? 0) === 'number';
    if (context < 0 || isAddress) yield { ...placeInDataModel(path), value, path };
  }
  const base = baseProofOf(credential);
  for (const { proof } of base ? [base] : knownProofsOf(credential.payload)) {
    for (const [member, content] of Object.entries(proof)) {
      if (SIGNATURE_MEMBERS.includes(member)) continue;
      for (const [name, value] of leavesOf(content, ['proof', member])) {
        if (typeof value !== 'object') yield { section: 'credential', name, value, path: undefined };
      }
    }
  }
}
