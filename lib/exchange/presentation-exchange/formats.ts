import type { Credential } from '../../credentials/credential.ts';
import type { Envelope, Format } from '../../formats/format.ts';
import { FORMATS, formatOf } from '../../formats/table.ts';
import { type Formats, PLAIN_MEMBERS } from './definition-schema.ts';

const sameAlgorithm = (name: string): string => (name === 'Ed25519' ? 'EdDSA' : name);

/** By the first of `members` that the entry has. */
function allows(entry: Formats[string], members: readonly string[], algorithm: string): boolean {
  const listed = members.map((member) => entry[member]).find((list) => list !== undefined);
  return !listed || listed.some((name) => sameAlgorithm(name) === sameAlgorithm(algorithm));
}

const entriesIn = (formats: Formats, names: readonly string[]): Formats[string][] =>
  names.map((name) => formats[name]).filter((entry) => entry !== undefined);

export function acceptsCredential(formats: Formats, credential: Credential): boolean {
  const names = Object.keys(formats);
  const { wire, envelope, signsTranscript } = formatOf(credential);
  if (names.length === 0) return !signsTranscript;
  const entries = entriesIn(formats, wire.definition);
  const members = [...wire.algorithms.issuer, ...PLAIN_MEMBERS];
  if (entries.length > 0) return entries.some((entry) => allows(entry, members, credential.algorithm));
  // A verifier that names only kinds of presentation takes whatever those can carry.
  return entriesIn(formats, envelope?.names ?? []).length > 0 && names.every((name) => /_vp/.test(name));
}

/** Whether the holder may sign with `algorithm` when presenting this credential. */
export function acceptsProof(formats: Formats, credential: Credential, algorithm: string): boolean {
  const { wire, envelope } = formatOf(credential);
  const entries = entriesIn(formats, envelope?.names ?? wire.definition);
  return entries.length === 0 || entries.some((entry) => allows(entry, wire.algorithms.holder, algorithm));
}

/** The type that a descriptor's id stands for, where it takes only a format that has it so. */
export function typeOfDescriptor(id: string, formats: Formats): string | undefined {
  const [name = '', ...others] = Object.keys(formats);
  return others.length > 0
    ? undefined
    : FORMATS.find(({ wire }) => wire.definition.includes(name))?.wire.typeOfDescriptor?.(id);
}

const listedName = (formats: Formats, names: readonly string[]): string | undefined =>
  names.find((name) => name !== 'jwt' && Object.hasOwn(formats, name));

/** `jwt_vc_json` and `jwt_vp_json` come as a pair, so either brings the other. */
function inPair(formats: Formats, { names, credentialNames }: Envelope, usual: string): string {
  return [names[0], credentialNames[0]].some((name) => formats[`${name}_json`]) ? `${usual}_json` : usual;
}

/** The verifier's own spelling of a credential's format. */
export function designationOf(formats: Formats, { wire, envelope }: Format): string {
  const usual = envelope ? inPair(formats, envelope, envelope.credentialNames[0]) : wire.definition[0];
  return listedName(formats, wire.definition) ?? usual;
}

export function envelopeDesignationOf(formats: Formats, envelope: Envelope): string {
  return listedName(formats, envelope.names) ?? inPair(formats, envelope, envelope.names[0]);
}
