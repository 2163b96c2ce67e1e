import { quote, Web5Error } from '../../common/errors.ts';
import type { Attachments, VerificationContext } from '../../credentials/credential.ts';
import { hostedFolderOf } from '../../dids/hosting.ts';
import type { FindContext } from './processor/contexts.ts';

const originOf = (address: string): string | undefined =>
  /^https?:/.test(address) && URL.canParse(address) ? new URL(address).origin : undefined;

/** The origin and the first step of the path, which is how hosts such as w3id.org give out addresses. */
const projectOf = (address: string): string | undefined => /^https?:\/\/[^/]+\/[^/?#]+(?=[/#])/.exec(address)?.[0];

const unknownContext = (url: string, why: string): Web5Error =>
  new Web5Error('unsupported', `The context ${quote(url)} is not a standard one, and ${why}`, {
    reason: 'unknownContext',
  });

/**
 * For verifying. What is fetched is noted in `fetched`. No signature covers a context's address, so one that is fetched
 * may choose names only for the IRIs of the origin that served it, or of its address's project, unless the signer
 * serves it. A site does not vouch for where its open redirect leads.
 */
export function findForVerifying(
  { contexts }: VerificationContext,
  signer: string,
  fetched: Attachments = {},
): FindContext {
  return async (url) => {
    const given = contexts?.given?.get(url);
    if (given !== undefined) return { text: given, mayName: () => true };
    if (!contexts?.fetch) throw unknownContext(url, 'is neither given in `contexts` nor allowed by `fetchContexts`');
    const { text, origin } = await contexts.fetch(url);
    fetched[url] = text;
    const project = URL.canParse(url) ? projectOf(new URL(url).href) : undefined;
    const isSigners = origin === originOf(hostedFolderOf(signer)?.href ?? signer);
    return {
      text,
      mayName: (iri) => isSigners || originOf(iri) === origin || (project !== undefined && projectOf(iri) === project),
    };
  };
}

/** For presenting, which fetches nothing. */
export function findAmong(attachments: readonly (Attachments | undefined)[]): FindContext {
  return async (url) => {
    const text = attachments.find((kept) => kept && Object.hasOwn(kept, url))?.[url];
    if (text === undefined) throw unknownContext(url, 'was not kept with the credential');
    return { text, mayName: () => true };
  };
}
