import * as v from 'valibot';
import { toBase64Url, utf8 } from '../../common/bytes.ts';
import type { JsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import { bindingChecks, PROOF_LIFETIME_MS } from '../../credentials/challenge.ts';
import { type Check, settled } from '../../credentials/checks.ts';
import type { Credential, VerificationContext } from '../../credentials/credential.ts';
import {
  contextSchema,
  credentialsIn,
  dataModelOf,
  idOf,
  namesDid,
  readDateTime,
} from '../../credentials/data-model.ts';
import { invalid } from '../../credentials/errors.ts';
import { checkHolder, isHolderBound, type Presenter } from '../../credentials/holder.ts';
import { isSameKey } from '../../crypto/jwk.ts';
import { assertValidAt } from '../../crypto/jwt.ts';
import type { Expected, OpenedPresentation } from '../format.ts';
import { parseDocument } from './decode.ts';
import { findForVerifying } from './find-context.ts';
import { processorFor } from './load-processor.ts';
import { checkProofDates, checkProofStructure, checkSuites, type SoundProof, verifyProofs } from './proofs.ts';
import { isBaseProof, presentationHeaderOf } from './selective-proofs.ts';
import { knownProofsOf } from './suites.ts';

const WHAT = 'The presentation';

function checkStructure(secured: JsonObject): void {
  validate(v.object({ '@context': contextSchema(dataModelOf(secured)) }), secured, 'presentation', 'invalidCredential');
  checkProofStructure(secured);
}

function checkAlgorithm(secured: JsonObject): void {
  checkSuites(secured);
  if (knownProofsOf(secured).every(({ suite }) => suite.signs !== 'statements')) return;
  throw invalid('unsupportedAlgorithm', `${WHAT} must be signed whole`);
}

function checkDates(secured: JsonObject, now: number): void {
  checkProofDates(secured, now);
  for (const { proof } of knownProofsOf(secured)) {
    const validFrom = readDateTime(proof.created);
    // One that sets itself no end must not be good for ever.
    const validUntil = validFrom === undefined || 'expires' in proof ? undefined : validFrom + PROOF_LIFETIME_MS;
    assertValidAt({ validFrom, validUntil }, now, WHAT);
  }
}

/** Nothing else keeps a verifier from passing on a derived proof that names no holder. */
function checkDerivedProofs(credentials: Credential[], challenge: string | undefined): void {
  for (const [index, credential] of credentials.entries()) {
    if (credential.format !== 'ldp_vc' || challenge === undefined || isHolderBound(credential)) continue;
    for (const known of knownProofsOf(credential.payload).filter((one) => !isBaseProof(one))) {
      const header = presentationHeaderOf(known);
      if (!header || toBase64Url(header) === toBase64Url(utf8(challenge))) continue;
      throw invalid('wrongChallenge', `The proof of credential ${index + 1} was derived for another challenge`);
    }
  }
}

function presenterOf(did: string, all: SoundProof[]): Presenter {
  const proofs = all.filter(({ owner }) => owner === did);
  // A document can list its own key under another DID's name.
  const isNamed = (wanted: string, methodId: string): boolean =>
    wanted === did || (wanted.startsWith(`${did}#`) && (wanted === methodId || /^did:(jwk|key):/.test(did)));
  return {
    did,
    signedWith: async (wanted) =>
      proofs.some(({ listed: { key, method } }) =>
        typeof wanted === 'object' ? key !== undefined && isSameKey(key, wanted) : isNamed(wanted, method.id),
      ),
  };
}

/** Where no `holder` is signed, anyone could put a proof first and be taken for the holder of what others present. */
function cosignersOf(secured: JsonObject, proofs: SoundProof[]): Presenter[] {
  if (idOf(secured.holder) === undefined) return [];
  return [...new Set(proofs.map(({ owner }) => owner))].filter(namesDid).map((did) => presenterOf(did, proofs));
}

export function openPresentation(token: string): OpenedPresentation {
  const secured = parseDocument(token, 'presentation', LIMITS.presentationBytes);
  const known = knownProofsOf(secured);
  const holder = idOf(secured.holder ?? known[0]?.proof.verificationMethod)?.split('#')[0];
  const credentials = credentialsIn(secured);
  let holders = new Map<string, string>();

  const checks = (expected: Expected, context: VerificationContext, decode: (token: string) => Credential): Check[] => {
    let proofs: SoundProof[] = [];
    const checkSignature = async (): Promise<void> => {
      if (!holder?.startsWith('did:')) throw invalid('wrongKey', `${WHAT} names no DID as its holder`);
      const use = processorFor(findForVerifying(context, holder));
      proofs = await verifyProofs(secured, holder, 'authentication', context, use);
    };
    // Every proof must be for this request, or a stranger's could be laid beside one that the holder once made.
    const bindings = known.map(({ proof }) =>
      bindingChecks({ claims: { aud: proof.domain, nonce: proof.challenge } }, expected, WHAT),
    );
    const checkBinding = (index: number): unknown => bindings.map((pair) => pair[index]?.run())[0];
    return [
      { name: 'structure', run: () => checkStructure(secured) },
      { name: 'algorithm', run: () => checkAlgorithm(secured) },
      { name: 'signature', needs: 'algorithm', run: checkSignature },
      { name: 'dates', needs: 'algorithm', run: () => checkDates(secured, context.now()) },
      { name: 'claims', run: settled },
      { name: 'audience', needs: 'algorithm', run: () => checkBinding(0) },
      {
        name: 'challenge',
        needs: 'algorithm',
        run() {
          const note = checkBinding(1);
          checkDerivedProofs(credentials.map(decode), expected.challenge);
          return note;
        },
      },
      {
        name: 'holder',
        needs: 'algorithm',
        async run() {
          const presenters = [presenterOf(holder ?? '', proofs), ...cosignersOf(secured, proofs)] as const;
          holders = await checkHolder(presenters, credentials.map(decode), expected.allowUnboundSubject);
        },
      },
    ];
  };
  return {
    token,
    holder,
    signerOf: (credential) => holders.get(credential.token),
    algorithm: known[0]?.suite.name ?? 'none',
    credentials,
    payload: secured,
    document: secured,
    checks,
  };
}
