import * as v from 'valibot';
import { asList, parseJson } from '../../../common/json.ts';
import { validate } from '../../../common/validate.ts';
import { proofHolds, signerOf } from './proofs.ts';
import type { Version } from './versions.ts';

/** A malformed item approves nothing, and leaves the others their weight. */
const witnessFileSchema = v.array(
  v.fallback(v.object({ versionId: v.string(), proof: v.optional(v.unknown()) }), { versionId: '' }),
);

/** `approves` takes the DID of a witness. */
export function meetsThreshold({ witness, rules }: Version, approves: (id: string) => boolean): boolean {
  const { threshold = 0, selfWeight = 0, witnesses = [] } = witness;
  const approving = witnesses.filter(({ id }) => approves(id));
  if (!rules.draft) return approving.length >= threshold;
  return (
    approving.reduce((sum, { weight = 1 }) => sum + weight, rules.didMethod === 'tdw' ? selfWeight : 0) >= threshold
  );
}

/** did:tdw has no witness file: its witnesses sign the entry itself. */
export function needsWitnessFile({ witness, rules }: Version): boolean {
  return rules.didMethod === 'webvh' && Boolean(witness.threshold);
}

/** The number of the last entry that each witness approved. An approval covers all earlier entries. */
async function lastApprovals(versions: Version[], witnessFile: string, nowMs: number): Promise<Map<string, number>> {
  const byId = new Map(versions.map((version) => [version.entry.versionId, version]));
  const listed = new Set(versions.flatMap(({ witness }) => witness.witnesses?.map(({ id }) => id) ?? []));
  const offered = validate(witnessFileSchema, parseJson(witnessFile, 'did-witness.json'), 'did-witness.json')
    .flatMap(({ versionId, proof: proofs }) => {
      const version = byId.get(versionId);
      return version ? asList(proofs).map((proof) => ({ version, proof })) : [];
    })
    .sort((one, other) => other.version.number - one.version.number);

  const approvals = new Map<string, number>();
  for (const { version, proof } of offered) {
    const id = `did:key:${signerOf(proof)}`;
    if (!listed.has(id) || approvals.has(id)) continue;
    const { versionId } = version.entry;
    if (await proofHolds({ versionId }, proof, version.rules, nowMs)) approvals.set(id, version.number);
  }
  return approvals;
}

export async function firstUnwitnessed(
  versions: Version[],
  witnessFile: string,
  nowMs: number,
): Promise<Version | undefined> {
  const approvals = await lastApprovals(versions, witnessFile, nowMs);
  return versions.find(
    (version) =>
      needsWitnessFile(version) && !meetsThreshold(version, (id) => (approvals.get(id) ?? 0) >= version.number),
  );
}
