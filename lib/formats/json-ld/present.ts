import { utf8 } from '../../common/bytes.ts';
import { toTimestamp } from '../../common/clock.ts';
import { Web5Error } from '../../common/errors.ts';
import { asList, type JsonObject } from '../../common/json.ts';
import { assertBinding } from '../../credentials/challenge.ts';
import type { Credential } from '../../credentials/credential.ts';
import { BASE_CONTEXT } from '../../credentials/data-model.ts';
import { signerFor } from '../../credentials/holder.ts';
import { isSameKey, type Jwk } from '../../crypto/jwk.ts';
import type { Signer } from '../../crypto/signatures.ts';
import type { BearerDid } from '../../dids/bearer-did.ts';
import { curveKeyOf, methodsFor } from '../../dids/document.ts';
import type { Chosen, Format, Presented, Session } from '../format.ts';
import { baseProofOf, selectedPaths, selectionOf, toPointer } from './disclosure.ts';
import { findAmong } from './find-context.ts';
import { processorFor } from './load-processor.ts';
import { addProof, fitsKey } from './signature.ts';
import { DATA_INTEGRITY, SUITES, type Suite } from './suites.ts';

const DATA_INTEGRITY_CONTEXT = 'https://w3id.org/security/data-integrity/v2';

/** The credential as it leaves: whole, or under a proof that is derived for this choice and this challenge. */
async function outgoing({ credential, disclose, attachments }: Chosen, challenge: string): Promise<JsonObject> {
  const base = baseProofOf(credential);
  if (!base) return credential.payload;
  const { proof: _, ...document } = credential.payload;
  const derivation = {
    selectivePointers: selectedPaths(credential, disclose).map(toPointer),
    presentationHeader: utf8(challenge),
    selection: selectionOf(credential, disclose),
  };
  return processorFor(findAmong([attachments]))((processor) =>
    processor.derive({ document, proof: base.proof }, derivation),
  );
}

/** The verifier's first choice. Where it has said nothing, it will at least know the suite of the credentials. */
function suitesFor(key: Jwk, holder: BearerDid, credentials: Credential[], accepted?: readonly string[]): Suite[] {
  const usable = SUITES.filter((suite) => suite.signs !== 'statements' && fitsKey(suite, key));
  const named = (names: readonly string[]): Suite[] =>
    names.flatMap((name) => usable.filter((suite) => suite.name === name));
  // The older suites want a key of their own type, which verifiers make of a did:key but not of a did:jwk.
  const alike = named(credentials.map(({ algorithm }) => algorithm)).filter(
    ({ context, curves }) => !context || !curves || holder.uri.startsWith('did:key:'),
  );
  return [
    ...new Set(
      accepted ? [...alike.filter(({ name }) => accepted.includes(name)), ...named(accepted)] : [...alike, ...usable],
    ),
  ];
}

/** Data model 1.1 is more widely read, but its contexts reach into the credentials, and clash with some of theirs. */
function contextFor(suite: Suite, credentials: Credential[]): string[] {
  const fitsOld = ({ dataModel, document }: Credential): boolean =>
    dataModel === '1.1' && !asList(document['@context']).includes('https://w3id.org/security/data-integrity/v1');
  if (!credentials.every(fitsOld)) return [BASE_CONTEXT['2.0'], ...asList(suite.context)];
  if (suite.name === 'Ed25519Signature2018') return [BASE_CONTEXT['1.1']];
  return [BASE_CONTEXT['1.1'], suite.context ?? DATA_INTEGRITY_CONTEXT];
}

interface Prover {
  did: BearerDid;
  key: Signer & { kid: string };
}

async function signerOf(holder: BearerDid, bound?: Credential): Promise<Prover['key']> {
  const wanted = bound && (await signerFor(holder, bound)).publicKey;
  const method = methodsFor(holder.document, 'authentication').find((each) => {
    const key = wanted && curveKeyOf(each);
    return key && isSameKey(key, wanted);
  });
  return holder.getSigner({ purpose: 'authentication', methodId: method?.id });
}

/** One for each key that a credential is bound to, or else the holder's usual one. */
async function signersOf(did: BearerDid, credentials: Credential[]): Promise<[Prover, ...Prover[]]> {
  const [first, ...bound] = credentials.filter(({ holderKey }) => holderKey !== undefined);
  const provers: [Prover, ...Prover[]] = [{ did, key: await signerOf(did, first) }];
  for (const credential of bound) {
    const key = await signerOf(did, credential);
    if (provers.every((earlier) => earlier.key.kid !== key.kid)) provers.push({ did, key });
  }
  return provers;
}

/** With nothing chosen, it proves only who the holder is. `cosigners` hold some of the credentials, and add their proofs. */
export async function sign(
  chosen: readonly Chosen[],
  holder: BearerDid,
  session: Session,
  cosigners: readonly BearerDid[] = [],
): Promise<Presented> {
  const { audience, challenge, now, accepted } = session;
  assertBinding(audience, challenge);
  const credentials = chosen.map(({ credential }) => credential);
  const heldBy = ({ uri }: BearerDid): Credential[] => credentials.filter(({ subject }) => subject === uri);
  const [{ key: signer }, ...others] = await signersOf(holder, cosigners.length > 0 ? heldBy(holder) : credentials);
  for (const did of cosigners) others.push(...(await signersOf(did, heldBy(did))));
  const use = processorFor(findAmong(chosen.map(({ attachments }) => attachments)));
  const prove = (presentation: JsonObject, suite: Suite, by: typeof signer): Promise<JsonObject> => {
    const proof = {
      ...(suite.context ? { type: suite.name } : { type: DATA_INTEGRITY, cryptosuite: suite.name }),
      created: toTimestamp(now()),
      verificationMethod: by.kid,
      proofPurpose: 'authentication',
      challenge,
      domain: audience,
    };
    return addProof(presentation, { proof, suite }, by, use);
  };
  const verifiableCredential = await Promise.all(chosen.map((one) => outgoing(one, challenge)));
  let failure = new Web5Error('unsupported', "The verifier takes no suite that this identity's key can sign with", {
    reason: 'formatNotAccepted',
  });
  for (const suite of suitesFor(signer.publicKey, holder, credentials, accepted)) {
    const presentation = {
      '@context': contextFor(suite, credentials),
      type: ['VerifiablePresentation'],
      holder: holder.uri,
      ...(chosen.length > 0 && { verifiableCredential }),
    };
    // All sign one document, so their suites must share its context.
    const cosigning = others.flatMap(({ did, key }) => {
      const alike = suitesFor(key.publicKey, did, credentials, accepted).find(
        ({ context }) => context === suite.context,
      );
      return alike ? [{ key, alike }] : [];
    });
    if (cosigning.length < others.length) continue;
    try {
      const signed = await prove(presentation, suite, signer);
      const more = await Promise.all(cosigning.map(({ key, alike }) => prove(presentation, alike, key)));
      const proof = more.length > 0 ? [signed, ...more].map((each) => each.proof) : signed.proof;
      return { token: JSON.stringify({ ...signed, proof }), algorithm: suite.name };
    } catch (error) {
      // A credential that is signed as JSON need not be a sound graph, but a later suite may sign it as JSON too.
      if (!(error instanceof Web5Error) || error.code === 'tooLarge') throw error;
      failure = error;
    }
  }
  throw failure;
}

export const present: Format['present'] = async (chosen, holder, session) => {
  if (holder) return sign(chosen, holder, session);
  return { token: JSON.stringify(await outgoing(chosen[0], session.challenge)), algorithm: undefined };
};
