import type { Credential } from '../../credentials/credential.ts';
import type { Envelope, Format, WireNames } from '../../formats/format.ts';
import { FORMATS, formatOf } from '../../formats/table.ts';
import { type Formats, PLAIN_MEMBERS } from './definition-schema.ts';

const sameAlgorithm = (name: string): string => (name === 'Ed25519' ? 'EdDSA' : name);

/** By the first of `members` that the entry has. */
function listedIn(
  entry: Formats[string],
  { algorithms }: WireNames,
  signer: 'issuer' | 'holder',
): string[] | undefined {
  if (algorithms.listedIn) return algorithms.listedIn(entry);
  const members = signer === 'issuer' ? [...algorithms.issuer, ...PLAIN_MEMBERS] : algorithms.holder;
  return members.map((member) => entry[member]).find((list) => list !== undefined);
}

const allows = (listed: string[] | undefined, algorithm: string): boolean =>
  listed?.some((name) => sameAlgorithm(name) === sameAlgorithm(algorithm)) ?? true;

const entriesIn = (formats: Formats, names: readonly string[]): Formats[string][] =>
  names.map((name) => formats[name]).filter((entry) => entry !== undefined);

export function acceptsCredential(formats: Formats, credential: Credential): boolean {
  const names = Object.keys(formats);
  const { wire, envelope, signsTranscript } = formatOf(credential);
  if (names.length === 0) return !signsTranscript && !wire.asJson;
  const entries = entriesIn(formats, wire.definition);
  const algorithms = [credential.algorithm, ...(credential.otherAlgorithms ?? [])];
  if (entries.length > 0)
    return entries.some((entry) => algorithms.some((one) => allows(listedIn(entry, wire, 'issuer'), one)));
  // A verifier that names only kinds of presentation takes whatever those can carry.
  return (
    entriesIn(formats, envelope?.names ?? []).length > 0 && (wire.asJson ?? names.every((name) => /_vp/.test(name)))
  );
}

/** The algorithms with which the holder may sign in this format. Undefined where the verifier has not said. */
export function holderAlgorithms(formats: Formats, { wire, envelope }: Format): string[] | undefined {
  const lists = entriesIn(formats, envelope?.names ?? wire.definition).map((entry) => listedIn(entry, wire, 'holder'));
  return lists.length > 0 && lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}

export function acceptsProof(formats: Formats, format: Format, algorithm: string): boolean {
  return allows(holderAlgorithms(formats, format), algorithm);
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
