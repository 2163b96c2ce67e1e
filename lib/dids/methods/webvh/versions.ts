import { quote, Web5Error } from '../../../common/errors.ts';
import { asList, isJsonObject } from '../../../common/json.ts';
import { validate } from '../../../common/validate.ts';
import { multihashOf } from '../../digest.ts';
import { type Entry, versionIdOf } from './entries.ts';
import { parseWebvhDid, SCID_PLACEHOLDER, type WebvhDid } from './identifier.ts';
import { decodeKey, signerOf } from './proofs.ts';
import {
  type ActiveParameters,
  DEFAULT_PARAMETERS,
  draftParametersSchema,
  parametersSchema,
  type Rules,
  type StatedParameters,
  VERSIONS,
  type WitnessParameter,
} from './rules.ts';

// did:webvh 1.0, "Read (Resolve)": every check of an entry but that of its signatures.

/** An entry that follows from the one before it. */
export interface Version {
  entry: Entry;
  number: number;
  time: number;
  did: string;
  rules: Rules;
  /** With this entry's own applied. */
  parameters: ActiveParameters;
  /** The multikeys that may sign this entry. */
  authorizedKeys: string[];
  /** Who has to approve this entry. */
  witness: WitnessParameter;
}

const FUTURE_TOLERANCE_MS = 5 * 60_000;
const UTC_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|\+00:00)$/;

function demand(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Web5Error('invalidRequest', problem, { reason: 'malformed' });
}

function rulesFor(entry: Entry, previous: Version | undefined, did: WebvhDid): Rules {
  const name = entry.parameters.method ?? previous?.rules.name;
  const rules = VERSIONS.find((version) => version.name === name && version.didMethod === did.method);
  demand(rules, `The method ${quote(name)} is not a known version of did:${did.method}`);
  demand(!previous || VERSIONS.indexOf(rules) >= VERSIONS.indexOf(previous.rules), 'The method goes back a version');
  demand(entry.isArray === (rules.arrayEntries ?? false), `The entry does not have the form of ${rules.name}`);
  return rules;
}

function checkHashes(entry: Entry, stated: StatedParameters, previous: Version | undefined, scid: string): void {
  if (previous) {
    demand(stated.scid === undefined, 'Only the first entry may have an scid');
  } else {
    demand(stated.scid === scid, "The log's SCID is not the one in the DID");
    const template = entry.hashInput(SCID_PLACEHOLDER).replaceAll(scid, SCID_PLACEHOLDER);
    demand(multihashOf(template) === scid, 'The SCID is not the hash of the first entry');
  }
  const expected = versionIdOf((previous?.number ?? 0) + 1, entry.hashInput(previous?.entry.versionId ?? scid));
  demand(entry.versionId === expected, 'The versionId does not match the number and hash of the entry');
}

function timeOf({ versionTime }: Entry, previous: Version | undefined, nowMs: number): number {
  const time = UTC_TIME.test(versionTime) ? Date.parse(versionTime) : Number.NaN;
  demand(!Number.isNaN(time), 'The versionTime is not a time in UTC');
  demand(time <= nowMs + FUTURE_TOLERANCE_MS, 'The versionTime is in the future');
  // 1.0 wants a later time, but deployed tools write two entries within a second. The hash chain gives their order.
  demand(!previous || time >= previous.time, 'The versionTime is not after that of the entry before');
  return time;
}

function didOf({ document }: Entry, stated: StatedParameters, previous: Version | undefined, asked: WebvhDid): string {
  demand(
    !previous || !stated.portable || previous.parameters.portable,
    'Only the first entry may make the DID portable',
  );
  const { id } = document;
  demand(typeof id === 'string', 'The document has no id');
  if (id === previous?.did) return id;
  const { method, scid } = parseWebvhDid(id);
  demand(method === asked.method && scid === asked.scid, "The document's id has another method or SCID");
  if (previous) {
    demand(previous.parameters.portable, 'The DID moves, but it is not portable');
    demand(asList(document.alsoKnownAs).includes(previous.did), 'The DID moves, but alsoKnownAs lacks its last name');
  }
  return id;
}

function authorizedKeys(stated: StatedParameters, rules: Rules, before: ActiveParameters | undefined): string[] {
  const { updateKeys, nextKeyHashes } = stated;
  if (!before) {
    demand(updateKeys, 'The first entry has no updateKeys');
    return updateKeys;
  }
  // did:tdw holds only new keys to the commitment, and the outgoing key signs.
  const isTdw = rules.didMethod === 'tdw';
  demand(!before.prerotation || stated.prerotation !== false, 'Pre-rotation cannot be turned off');
  if (isTdw ? !before.prerotation || !updateKeys : before.nextKeyHashes.length === 0) return before.updateKeys;
  demand(updateKeys && nextKeyHashes, 'Under pre-rotation an entry needs both updateKeys and nextKeyHashes');
  const committed = updateKeys.every((key) => before.nextKeyHashes.includes(multihashOf(key)));
  demand(committed, 'An update key is not among the nextKeyHashes of the entry before');
  return isTdw ? before.updateKeys : updateKeys;
}

function checkWitnessParameter({ threshold, witnesses = [] }: WitnessParameter, rules: Rules): void {
  if (witnesses.length === 0 && !threshold) return;
  const ids = new Set(witnesses.map(({ id }) => id));
  demand(ids.size === witnesses.length, 'A witness is listed twice');
  demand(threshold && (rules.draft || threshold <= ids.size), 'The witness threshold is out of range');
  if (rules.didMethod === 'tdw') return;
  for (const id of ids) {
    const isEd25519 = id.startsWith('did:key:') && decodeKey(id.slice('did:key:'.length)).crv === 'Ed25519';
    demand(isEd25519, `The witness ${quote(id)} is not an Ed25519 did:key`);
  }
}

function checkSigners(entry: Entry, keys: string[], rules: Rules): void {
  const signers = entry.proofs.map(signerOf);
  const authorized = (signer: string | undefined): boolean => signer !== undefined && keys.includes(signer);
  // A did:tdw entry holds the proofs of its witnesses too.
  const signed = rules.didMethod === 'tdw' ? signers.some(authorized) : signers.every(authorized);
  demand(signed, 'The proof is not by an authorized update key');
  const challenged = entry.proofs.every((proof) => isJsonObject(proof) && proof.challenge === entry.versionId);
  demand(challenged || !rules.arrayEntries, "A proof's challenge is not the versionId");
}

export function nextVersion(entry: Entry, previous: Version | undefined, asked: WebvhDid, nowMs: number): Version {
  const before = previous?.parameters;
  demand(!before?.deactivated, 'The DID was already deactivated');
  const rules = rulesFor(entry, previous, asked);
  const stated: StatedParameters = validate(
    rules.draft ? draftParametersSchema : parametersSchema,
    entry.parameters,
    'parameters',
  );
  checkHashes(entry, stated, previous, asked.scid);
  if (stated.witness) checkWitnessParameter(stated.witness, rules);
  const keys = authorizedKeys(stated, rules, before);
  checkSigners(entry, keys, rules);
  const parameters = { ...(before ?? DEFAULT_PARAMETERS), ...stated };
  return {
    entry,
    number: (previous?.number ?? 0) + 1,
    time: timeOf(entry, previous, nowMs),
    did: didOf(entry, stated, previous, asked),
    rules,
    parameters,
    authorizedKeys: keys,
    // A first list applies at once. A change to it is approved by those whom it replaces.
    witness: before?.witness.threshold ? before.witness : parameters.witness,
  };
}
