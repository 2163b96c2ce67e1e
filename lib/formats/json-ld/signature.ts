import { sha256, sha384 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { fromBase64Url, textFromBase64Url, toBase64Url, utf8 } from '../../common/bytes.ts';
import { quote } from '../../common/errors.ts';
import { asList, type JsonObject, parseJsonObject } from '../../common/json.ts';
import { invalid } from '../../credentials/errors.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import { fromMultibase, toMultibase } from '../../crypto/multikey.ts';
import { algorithmOf, type Signer, toAlgorithm, verify } from '../../crypto/signatures.ts';
import { canonicalJson } from '../../dids/digest.ts';

import type { UseProcessor } from './load-processor.ts';
import { type KnownProof, proofsOf, type Suite, textIn } from './suites.ts';

// The suites that sign a whole document. Each signs the hash of the proof's options, then the hash of the document.

export const fitsKey = ({ curves }: Suite, { crv = '' }: Jwk): boolean => curves?.includes(crv) ?? true;

/** The document as this proof signed it: with none of the proofs, or with those before it in a chain. */
export function unsecured(secured: JsonObject, proof: JsonObject): JsonObject {
  const { proof: _, ...document } = secured;
  const previous = asList(proof.previousProof).map((id) => {
    const found = proofsOf(secured).find((other) => other !== proof && other.id === id);
    if (!found) throw invalid('malformed', `The proof follows another, ${quote(id)}, which is missing`);
    return found;
  });
  return previous.length > 0 ? { ...document, proof: previous } : document;
}

export function optionsOf({ proof, suite }: KnownProof, document: JsonObject): JsonObject {
  const { [suite.usesJws ? 'jws' : 'proofValue']: _, ...options } = proof;
  return suite.signs === 'json' ? options : { '@context': document['@context'], ...options };
}

async function signedData(secured: JsonObject, known: KnownProof, key: Jwk, use: UseProcessor): Promise<Uint8Array> {
  const document = unsecured(secured, known.proof);
  const options = optionsOf(known, document);
  const isWide = key.crv === 'P-384' && !known.suite.usesJws;
  let texts: string[];
  if (known.suite.signs === 'json') {
    // Contexts may be added after signing, but only at the end.
    const signed = options['@context'] ?? document['@context'];
    const opening = asList(document['@context']).slice(0, asList(signed).length);
    if (canonicalJson(opening) !== canonicalJson(asList(signed))) {
      throw invalid('badSignature', 'The contexts are not those that were signed');
    }
    texts = [options, { ...document, '@context': signed }].map(canonicalJson);
  } else {
    const hash = isWide ? 'sha384' : 'sha256';
    texts = await use(async (processor) => {
      const canonical = await processor.canonicalize(document, hash);
      return [await processor.canonicalize(options, hash), canonical];
    });
  }
  return concatBytes(...texts.map((text) => (isWide ? sha384 : sha256)(utf8(text))));
}

export async function verifySignature(
  secured: JsonObject,
  known: KnownProof,
  key: Jwk,
  use: UseProcessor,
): Promise<boolean> {
  const { proof, suite } = known;
  if (!suite.usesJws) {
    const signature = fromMultibase(textIn(proof.proofValue), "The proof's value");
    return verify(key, await signedData(secured, known, key, use), signature);
  }
  const [, encoded = '', signature = ''] = /^([\w-]+)\.\.([\w-]+)$/.exec(textIn(proof.jws)) ?? [];
  const what = "The header of the proof's JWS";
  const header = parseJsonObject(textFromBase64Url(encoded, what), what);
  const algorithm = toAlgorithm(header.alg);
  if (!algorithm || header.b64 !== false || asList(header.crit).some((name) => name !== 'b64')) {
    throw invalid('malformed', `${what} must name a supported algorithm, with b64 false`);
  }
  const data = concatBytes(utf8(`${encoded}.`), await signedData(secured, known, key, use));
  return verify(key, data, fromBase64Url(signature, "The proof's signature"), algorithm);
}

/** The document with its proof. `known` has the proof's options. */
export async function addProof(
  document: JsonObject,
  known: KnownProof,
  signer: Signer,
  use: UseProcessor,
): Promise<JsonObject> {
  const { suite } = known;
  const proof = suite.signs === 'json' ? { ...known.proof, '@context': document['@context'] } : known.proof;
  const data = await signedData(document, { proof, suite }, signer.publicKey, use);
  if (!suite.usesJws) return { ...document, proof: { ...proof, proofValue: toMultibase(await signer.sign(data)) } };
  const header = toBase64Url(utf8(JSON.stringify({ alg: algorithmOf(signer.publicKey), b64: false, crit: ['b64'] })));
  const signature = await signer.sign(concatBytes(utf8(`${header}.`), data));
  return { ...document, proof: { ...proof, jws: `${header}..${toBase64Url(signature)}` } };
}
