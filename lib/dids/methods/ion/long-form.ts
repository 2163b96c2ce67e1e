import * as v from 'valibot';
import { fromBase64Url, fromUtf8, toBase64Url, utf8 } from '../../../common/bytes.ts';
import { malformed, quote, Web5Error } from '../../../common/errors.ts';
import { type JsonObject, parseJsonObject } from '../../../common/json.ts';
import { validate } from '../../../common/validate.ts';
import { canonicalJson } from '../../digest.ts';
import { ENCODED_HASH, hashOf } from './hashes.ts';
import { applyPatch, type DocumentState, patchSchema } from './patches.ts';

/** What a long form says, with its hashes checked. */
export interface InitialState {
  /** `suffixData` and `delta` as they were hashed: the body of the create operation. */
  creation: JsonObject;
  documentState: DocumentState;
  updateCommitment: string;
  recoveryCommitment: string;
}

export interface IonDid {
  shortForm: string;
  suffix: string;
  initial: InitialState | undefined;
}

/** ION's limit on a delta in canonical JSON. */
const MAX_DELTA_BYTES = 1000;
/** Far above the limit on a delta, which some producers ignore for a DID that they never anchor. */
const MAX_DID_LENGTH = 16_384;

/** The optional part after the method names a network, as in `did:ion:test:`. */
const SIDETREE_DID = /^(did:[a-z0-9]+(?::[a-z0-9]{1,20})?:([\w-]{46}))(?::([\w-]+))?$/;

const hash = v.pipe(v.string(), v.regex(ENCODED_HASH, 'must be a SHA-256 multihash'));
const creationSchema = v.strictObject({
  suffixData: v.object({ deltaHash: hash, recoveryCommitment: hash }),
  delta: v.object({ updateCommitment: hash, patches: v.array(patchSchema) }),
});

export function assertDeltaFits(delta: unknown): void {
  const bytes = utf8(canonicalJson(delta)).length;
  if (bytes <= MAX_DELTA_BYTES) return;
  const message = `The change takes ${bytes} bytes, and did:ion allows ${MAX_DELTA_BYTES} in one operation`;
  throw new Web5Error('tooLarge', message, { reason: 'documentTooLarge' });
}

/** Sidetree, "Long-Form DID URIs". */
export function longFormOf(creation: { suffixData: unknown; delta: unknown }): string {
  return `did:ion:${hashOf(creation.suffixData)}:${toBase64Url(canonicalJson(creation))}`;
}

function readInitialState(suffix: string, encoded: string): InitialState {
  const what = 'The long form';
  const creation = parseJsonObject(fromUtf8(fromBase64Url(encoded, what), what), what);
  const { suffixData, delta } = validate(creationSchema, creation, 'longForm');
  if (hashOf(creation.suffixData) !== suffix) throw malformed(`${what} does not match the hash in the short form`);
  if (hashOf(creation.delta) !== suffixData.deltaHash)
    throw malformed(`${what} has a delta that does not match its hash`);
  // Otherwise one DID would have many spellings.
  if (toBase64Url(canonicalJson(creation)) !== encoded) throw malformed(`${what} is not canonical JSON`);
  return {
    creation,
    documentState: delta.patches.reduce(applyPatch, { publicKeys: [], services: [] }),
    updateCommitment: delta.updateCommitment,
    recoveryCommitment: suffixData.recoveryCommitment,
  };
}

export function parseIonDid(did: string): IonDid {
  const [, shortForm, suffix = '', encoded] = (did.length <= MAX_DID_LENGTH && SIDETREE_DID.exec(did)) || [];
  if (!shortForm || !ENCODED_HASH.test(suffix))
    throw malformed(`${quote(did)} is not a short or a long form of did:ion`);
  return { shortForm, suffix, initial: encoded === undefined ? undefined : readInitialState(suffix, encoded) };
}
