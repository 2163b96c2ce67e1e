import type { VerificationContext } from '../../credentials/credential.ts';
import type { CheckedCredential } from '../verify.ts';
import { findForVerifying } from './find-context.ts';
import { processorFor } from './load-processor.ts';

/** A context that the signature was checked with is not fetched again: a holder's server could answer otherwise. */
export function expandedTypesOf(credential: CheckedCredential, context: VerificationContext): Promise<unknown[]> {
  const { document, types, issuer, fetchedContexts = {} } = credential;
  const given = new Map([...(context.contexts?.given ?? []), ...Object.entries(fetchedContexts)]);
  const use = processorFor(findForVerifying({ ...context, contexts: { ...context.contexts, given } }, issuer));
  return use((processor) => processor.expandTypes(document['@context'], types));
}
