import { decode } from 'cborg';
import { fromBase64Url } from '../../common/bytes.ts';
import { isJsonObject, type JsonObject } from '../../common/json.ts';
import { idOf } from '../../credentials/data-model.ts';
import { invalid } from '../../credentials/errors.ts';
import { type KnownProof, textIn } from './suites.ts';

// The value of a `bbs-2023` or an `ecdsa-sd-2023` proof is a CBOR list under a tag that says which kind it is.

const BASE_TAGS = ['u2V0A', 'u2V0C'];
const DERIVED_TAGS = ['u2V0B', 'u2V0D'];
const TAG_BYTES = 3;
/** Six have 720 orders, which says about as much as a country and a yes or no. */
const MOST_BLANK_NODES = 6;

const hasTag = ({ proof, suite }: KnownProof, tags: string[]): boolean =>
  suite.signs === 'statements' && tags.some((tag) => textIn(proof.proofValue).startsWith(tag));

/** What the issuer gives the holder. Whoever has it can derive any proof. */
export const isBaseProof = (known: KnownProof): boolean => hasTag(known, BASE_TAGS);

export const isDerivedProof = (known: KnownProof): boolean => hasTag(known, DERIVED_TAGS);

function lastComponentOf({ proof }: KnownProof): unknown {
  try {
    const bytes = fromBase64Url(textIn(proof.proofValue).slice(1), "The proof's value").subarray(TAG_BYTES);
    // Early issuers tagged their byte strings.
    return decode(bytes, { useMaps: true, tags: { 64: (content) => content() } })[4];
  } catch {
    return undefined;
  }
}

/** The JSON pointers to what the issuer wants in every presentation. */
export function mandatoryPointersOf(base: KnownProof): string[] {
  const pointers = lastComponentOf(base);
  if (Array.isArray(pointers) && pointers.every((pointer) => typeof pointer === 'string')) return pointers;
  throw invalid('malformed', 'The base proof has no list of mandatory claims');
}

/** What a derived BBS proof is bound to. The suite reads a proof more loosely, so no doubt may pass for "nothing". */
export function presentationHeaderOf(known: KnownProof): Uint8Array | undefined {
  if (known.suite.name !== 'bbs-2023' || !isDerivedProof(known)) return undefined;
  const header = lastComponentOf(known);
  if (header instanceof Uint8Array) return header.length > 0 ? header : undefined;
  throw invalid('malformed', 'The derived proof has no presentation header that can be read');
}

function blankNodesIn(value: unknown): number {
  if (typeof value !== 'object' || value === null || '@value' in value) return 0;
  const inner = Object.entries(value).filter(([member]) => member !== '@context');
  const own = isJsonObject(value) && idOf(value) === undefined ? 1 : 0;
  return inner.reduce((sum, [, content]) => sum + blankNodesIn(content), own);
}

/** The issuer shuffles the labels of the objects that have no id once, and each derived proof shows that order. */
export const hasTellingLabels = (document: JsonObject): boolean => blankNodesIn(document) > MOST_BLANK_NODES;
