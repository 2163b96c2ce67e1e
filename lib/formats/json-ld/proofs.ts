import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import { asList, type JsonObject } from '../../common/json.ts';
import { JSON_LD_LIMITS } from '../../common/limits.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { idOf, readableDateSchema, readDateTime } from '../../credentials/data-model.ts';
import { invalid } from '../../credentials/errors.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import { assertValidAt } from '../../crypto/jwt.ts';
import { toMultikey } from '../../crypto/multikey.ts';
import type { ListedKey } from '../../dids/did-signature.ts';
import { publicKeyOf } from '../../dids/document.ts';
import { keysOf, type Purpose } from './keys.ts';
import type { UseProcessor } from './load-processor.ts';
import { isBaseProof, isDerivedProof } from './selective-proofs.ts';
import { fitsKey, optionsOf, unsecured, verifySignature } from './signature.ts';
import {
  type KnownProof,
  knownProofsOf,
  methodIdOf,
  ownerOf,
  ownProofsAmong,
  proofsOf,
  suiteNameOf,
  textIn,
} from './suites.ts';

const date = v.optional(readableDateSchema);
const proofSchema = v.object({
  proofPurpose: nonEmptyString,
  verificationMethod: v.custom((value) => idOf(value) !== undefined, 'must name a key'),
  created: date,
  expires: date,
  // The older security context's name for `expires`.
  expiration: date,
});

/** Each statement that a BBS proof keeps back adds 32 bytes to it, and costs its verifier as much as one that it shows. */
const MAX_BBS_PROOF_LENGTH = JSON_LD_LIMITS.statements * 48 + 4096;

export function checkProofStructure(secured: JsonObject): void {
  const proofs = validate(v.array(jsonObject), asList(secured.proof), 'proof', 'invalidCredential');
  if (proofs.length > JSON_LD_LIMITS.proofs) {
    throw new Web5Error('tooLarge', `The document has more than ${JSON_LD_LIMITS.proofs} proofs`);
  }
  for (const { proof } of knownProofsOf(secured)) validate(proofSchema, proof, 'proof', 'invalidCredential');
}

export function checkSuites(secured: JsonObject): void {
  const known = knownProofsOf(secured);
  const [first] = proofsOf(secured);
  if (!first) throw invalid('badSignature', 'It has no proof');
  const other = known.find((one) => one.suite.signs === 'statements' && !isBaseProof(one) && !isDerivedProof(one));
  if (known.length > 0 && !other) return;
  const name = other ? `${other.suite.name} with holder binding or pseudonyms` : suiteNameOf(first);
  throw new Web5Error('unsupported', `Proofs of the suite ${quote(name)} are not supported`, {
    reason: 'unsupportedAlgorithm',
  });
}

export function checkProofDates(secured: JsonObject, now: number): void {
  for (const { proof } of knownProofsOf(secured)) {
    for (const end of [proof.expires, proof.expiration]) {
      assertValidAt({ validUntil: readDateTime(end) }, now, 'The proof');
    }
  }
}

async function verifyStatements(
  secured: JsonObject,
  known: KnownProof,
  key: string,
  use: UseProcessor,
): Promise<boolean> {
  const { proof, suite } = known;
  const document = unsecured(secured, proof);
  return use(async (processor) => {
    const statements = (await processor.canonicalize(document)).split('\n').slice(0, -1);
    await processor.canonicalize(optionsOf(known, document));
    const isLong =
      suite.name === 'bbs-2023' && !isBaseProof(known) && textIn(proof.proofValue).length > MAX_BBS_PROOF_LENGTH;
    if (statements.length > JSON_LD_LIMITS.statements || isLong) {
      throw new Web5Error('tooLarge', `The proof is over more than ${JSON_LD_LIMITS.statements} statements`);
    }
    // The suites relabel whatever looks like a blank node, even inside a value, and so leave that part unsigned.
    if (statements.some((statement) => /_:(?!c14n\d+ )|".*_:.*"/.test(statement))) {
      throw invalid('notAsSigned', `A ${suite.name} proof does not cover what follows "_:" in a value`);
    }
    if (!isBaseProof(known)) return processor.verifyDerived({ document, proof }, key);
    // A base proof holds if the proof that reveals all of it does.
    const { proof: derived } = await processor.derive({ document, proof }, { selectivePointers: [''] });
    return processor.verifyDerived({ document, proof: derived as JsonObject }, key);
  });
}

/** Whether the proof was made with this key. Whose key it is, is the caller's concern. */
async function isSignedWith(
  secured: JsonObject,
  known: KnownProof,
  listed: ListedKey,
  use: UseProcessor,
): Promise<boolean> {
  const { suite } = known;
  const { publicKeyMultibase } = listed.method;
  if (suite.name === 'bbs-2023') {
    return publicKeyMultibase !== undefined && verifyStatements(secured, known, publicKeyMultibase, use);
  }
  listed.key ??= publicKeyOf(listed.method);
  const key: Jwk = listed.key;
  if (!fitsKey(suite, key)) return false;
  if (suite.signs === 'statements') return verifyStatements(secured, known, toMultikey(key), use);
  return verifySignature(secured, known, key, use);
}

export interface SoundProof extends KnownProof {
  listed: ListedKey;
  /** Who lists that key for the purpose. */
  owner: string;
}

/**
 * Gives the proofs by `signer`, of which there is at least one, and then those of others who sign along. Every proof
 * of a supported suite must hold. Proofs of other suites are passed over.
 */
export async function verifyProofs(
  secured: JsonObject,
  signer: string,
  purpose: Purpose,
  context: VerificationContext,
  use: UseProcessor,
): Promise<SoundProof[]> {
  checkProofStructure(secured);
  checkSuites(secured);
  const verifyOne = async (known: KnownProof, owner: string): Promise<SoundProof> => {
    if (known.proof.proofPurpose !== purpose) {
      throw invalid('wrongKey', `The proof was made for ${quote(known.proof.proofPurpose)}, not for ${purpose}`);
    }
    for (const listed of await keysOf(owner, methodIdOf(known), purpose, context)) {
      if (await isSignedWith(secured, known, listed, use)) return { ...known, listed, owner };
    }
    throw invalid('badSignature', `The ${known.suite.name} signature does not match`);
  };
  const all = knownProofsOf(secured);
  const own = ownProofsAmong(all, signer);
  const sound: SoundProof[] = [];
  for (const known of own) sound.push(await verifyOne(known, signer));
  for (const known of all.filter((one) => !own.includes(one))) {
    // Nothing is derived from a stranger's base proof: it would go out in place of the issuer's.
    if (isBaseProof(known)) throw invalid('wrongKey', `The base proof is not by ${quote(signer)}`);
    sound.push(await verifyOne(known, ownerOf(known)));
  }
  return sound;
}
