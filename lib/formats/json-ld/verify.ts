import { Web5Error } from '../../common/errors.ts';
import { validate } from '../../common/validate.ts';
import { type CredentialChecks, settled } from '../../credentials/checks.ts';
import type { Attachments } from '../../credentials/credential.ts';
import { dataModelOf, RECEIVED_SCHEMAS } from '../../credentials/data-model.ts';
import { assertDatesReadable } from '../../credentials/validity.ts';
import { decode, parseDocument } from './decode.ts';
import { disclosureOf } from './disclosure.ts';
import { findForVerifying } from './find-context.ts';
import { processorFor } from './load-processor.ts';
import { checkProofDates, checkProofStructure, checkSuites, verifyProofs } from './proofs.ts';
import { knownProofsOf } from './suites.ts';

export function jsonLdChecks(token: string, maxBytes: number): CredentialChecks {
  const secured = parseDocument(token, 'credential', maxBytes);
  const credential = decode(token, secured);
  const { document, issuer, derived } = credential;
  const known = knownProofsOf(secured);
  const fetched: Attachments = {};
  return {
    credential,
    // A schema describes the whole credential, and would miss the claims that were kept back.
    stated: derived ? {} : secured,
    fetchedContexts: fetched,
    structure() {
      const whole = derived ? { credentialSubject: { id: '' }, ...document } : document;
      validate(RECEIVED_SCHEMAS[dataModelOf(document)], whole, 'credential', 'invalidCredential');
      checkProofStructure(secured);
    },
    algorithm: () => checkSuites(secured),
    async signature(context) {
      const use = processorFor(findForVerifying(context, issuer, fetched));
      await verifyProofs(secured, issuer, 'assertionMethod', context, use);
      disclosureOf(credential);
      return { by: issuer.startsWith('did:') ? 'did' : 'metadata' };
    },
    dates: (now) => checkProofDates(secured, now),
    readableDates: () => assertDatesReadable({}, document, 'credential'),
    claims: settled,
    async attachments(context) {
      // Its own proof needs no context, but a presentation that is signed as a graph will.
      if (known.every(({ suite }) => suite.signs === 'json')) {
        const use = processorFor(findForVerifying(context, issuer, fetched));
        await use((processor) => processor.loadContexts(secured)).catch((error) => {
          if (!(error instanceof Web5Error)) throw error;
        });
      }
      return Object.keys(fetched).length > 0 ? fetched : undefined;
    },
  };
}
