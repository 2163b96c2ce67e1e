import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { idOf } from '../../credentials/data-model.ts';

export interface Suite {
  /** Its `cryptosuite`, or the `type` of a suite from before Data Integrity. */
  name: string;
  /** What is signed: the graph, the JSON as it stands, or each statement of the graph. */
  signs: 'rdf' | 'json' | 'statements';
  /** Any that signs, unless given. */
  curves?: readonly string[];
  /** Only the older suites have a context of their own. */
  context?: string;
  /** Its signature is a detached JWS, not a `proofValue`. */
  usesJws?: true;
}

export const DATA_INTEGRITY = 'DataIntegrityProof';
const EDDSA = ['Ed25519'];
const ECDSA = ['P-256', 'P-384'];
const contextOf = (suite: string): string => `https://w3id.org/security/suites/${suite}/v1`;

/** In order of preference. */
export const SUITES: readonly Suite[] = [
  { name: 'bbs-2023', signs: 'statements', curves: [] },
  { name: 'ecdsa-sd-2023', signs: 'statements', curves: ['P-256'] },
  { name: 'eddsa-rdfc-2022', signs: 'rdf', curves: EDDSA },
  { name: 'ecdsa-rdfc-2019', signs: 'rdf', curves: ECDSA },
  { name: 'Ed25519Signature2020', signs: 'rdf', curves: EDDSA, context: contextOf('ed25519-2020') },
  { name: 'eddsa-jcs-2022', signs: 'json', curves: EDDSA },
  { name: 'ecdsa-jcs-2019', signs: 'json', curves: ECDSA },
  { name: 'JsonWebSignature2020', signs: 'rdf', context: contextOf('jws-2020'), usesJws: true },
  { name: 'Ed25519Signature2018', signs: 'rdf', curves: EDDSA, context: contextOf('ed25519-2018'), usesJws: true },
];

/** A member of a proof that must be text. */
export const textIn = (member: unknown): string =>
  typeof member === 'string' ? member : (JSON.stringify(member) ?? '');

export const suiteNameOf = ({ type, cryptosuite }: JsonObject): string =>
  textIn(type === DATA_INTEGRITY ? cryptosuite : type);

export interface KnownProof {
  proof: JsonObject;
  suite: Suite;
}

export const proofsOf = (document: JsonObject): JsonObject[] => asList(document.proof).filter(isJsonObject);

/** The proofs whose suites are supported, the preferred first. */
export function knownProofsOf(document: JsonObject): KnownProof[] {
  const proofs = proofsOf(document);
  return SUITES.flatMap((suite) =>
    proofs
      .filter((proof) => suiteNameOf(proof) === suite.name && (proof.type === DATA_INTEGRITY) === !suite.context)
      .map((proof) => ({ proof, suite })),
  );
}

export const methodIdOf = ({ proof }: KnownProof): string => idOf(proof.verificationMethod) ?? '';
export const ownerOf = (known: KnownProof): string => methodIdOf(known).split('#', 1).join();

/** Those that must be the signer's. Anyone can add to the rest, so they say nothing about the document. */
export function ownProofsAmong(all: KnownProof[], signer: string): KnownProof[] {
  const named = all.filter((known) => ownerOf(known) === signer);
  // The signer's key may go by an equivalent DID, or have an address of its own.
  return named.length > 0 ? named : all.slice(0, 1);
}

const TYPE_MEMBERS = ['proof_type_values', 'proof_type', 'proof_types_supported'];
const CRYPTOSUITE_MEMBERS = ['cryptosuite_values', 'cryptosuite', 'cryptosuites'];
export const SUITE_MEMBERS = [...TYPE_MEMBERS, ...CRYPTOSUITE_MEMBERS];

/** The suites that a verifier's entry for this format allows. Some list a cryptosuite as if it were a type. */
export function suitesListedIn(entry: JsonObject): string[] | undefined {
  const listed = (members: string[]): unknown[] | undefined => members.map((name) => entry[name]).find(Array.isArray);
  const [types, cryptosuites] = [listed(TYPE_MEMBERS), listed(CRYPTOSUITE_MEMBERS)];
  if (!types && !cryptosuites) return undefined;
  const takesDataIntegrity = types?.includes(DATA_INTEGRITY) ?? true;
  return SUITES.filter(
    ({ name, context }) =>
      types?.includes(name) || (cryptosuites ? cryptosuites.includes(name) : takesDataIntegrity && !context),
  ).map(({ name }) => name);
}
