import * as v from 'valibot';
import { Web5Error } from '../common/errors.ts';
import { asList, isJsonObject, parseJson } from '../common/json.ts';
import { LIMITS } from '../common/limits.ts';
import { validate } from '../common/validate.ts';
import type { IssuerProof, VerificationContext } from '../credentials/credential.ts';
import { toToken } from '../credentials/data-model.ts';
import { FetchCache, type Fetched } from '../credentials/fetch-cache.ts';
import { resolveDocument } from '../dids/did-signature.ts';
import { hostedFolderOf } from '../dids/hosting.ts';
import { ResolutionError } from '../dids/resolution.ts';
import { isDid } from '../dids/syntax.ts';
import { freshnessMs, responseText } from '../http/guarded-fetch.ts';
import { decodeCredential } from './table.ts';
import { verifyCredential } from './verify.ts';

const MAX_ORIGINS = 4;
const MAX_LINKS_TRIED = 4;

const configurationSchema = v.object({ linked_dids: v.array(v.unknown()) });
const configurations = new FetchCache<string[]>();

function webUrl(address: unknown): URL | undefined {
  const url = typeof address === 'string' && URL.canParse(address) ? new URL(address) : undefined;
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password ? url : undefined;
}

/** Where the issuer's keys are served, if its name says. */
function homeOf(issuer: string, proof: IssuerProof | undefined): URL | undefined {
  if (!isDid(issuer)) return proof && (proof.by !== 'certificate' || proof.trusted) ? webUrl(issuer) : undefined;
  return hostedFolderOf(issuer);
}

/** A failure proves nothing, and is no fault of the credential. */
async function orNothing<Value>(attempt: () => Value | Promise<Value>): Promise<Value | undefined> {
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof Web5Error || error instanceof ResolutionError) return undefined;
    throw error;
  }
}

async function claimedOrigins(did: string, context: VerificationContext): Promise<unknown[]> {
  const { service = [] } = await resolveDocument(did, context.resolver);
  return service
    .filter(({ type }) => asList(type).includes('LinkedDomains'))
    .flatMap(({ serviceEndpoint }) => asList<unknown>(serviceEndpoint))
    .flatMap((endpoint) => (isJsonObject(endpoint) ? asList(endpoint.origins) : [endpoint]));
}

async function fetchLinks(origin: string, context: VerificationContext): Promise<Fetched<string[]>> {
  const response = await context.http(`${origin}/.well-known/did-configuration.json`, {
    maxBytes: LIMITS.didDocumentBytes,
  });
  // An open redirect must not let another server speak for the origin.
  if (!response.ok || new URL(response.url).origin !== origin) return { value: [], bytes: 0 };
  const what = 'The DID configuration';
  const { linked_dids } = validate(configurationSchema, parseJson(responseText(response), what), what);
  const value = linked_dids.filter((link) => typeof link === 'string' || isJsonObject(link)).map(toToken);
  return { value, bytes: response.body.length, freshnessMs: freshnessMs(response.headers) };
}

function claimsLink(token: string, did: string, origin: string): boolean {
  const { issuer, subject, types, document } = decodeCredential(token);
  const linked = isJsonObject(document.credentialSubject) ? document.credentialSubject.origin : undefined;
  // Early versions of the specification wrote the origin without its scheme.
  const sameOrigin =
    typeof linked === 'string' && (webUrl(linked) ?? webUrl(`https://${linked}`))?.href === `${origin}/`;
  return issuer === did && subject === did && types.includes('DomainLinkageCredential') && sameOrigin;
}

/** The origin serves a Domain Linkage Credential that the DID signed (Well Known DID Configuration). */
async function isLinked(did: string, origin: string, context: VerificationContext): Promise<boolean> {
  let tried = 0;
  for (const token of await configurations.get(context, origin, () => fetchLinks(origin, context))) {
    if (!(await orNothing(() => claimsLink(token, did, origin)))) continue;
    if (await orNothing(() => verifyCredential(token, context))) return true;
    if (++tried === MAX_LINKS_TRIED) break;
  }
  return false;
}

export interface DomainEvidence {
  /** From verifying the credential. Without it, an issuer that is a URL proves nothing. */
  issuerProof?: IssuerProof | undefined;
  /** More places to look for a DID configuration, such as the offering site: a did:key cannot name its own. */
  origins?: readonly string[] | undefined;
}

/**
 * The domain that the issuer of a verified credential is proven to control, in punycode. Where the issuer lives
 * under a path, the path follows, since a host may give paths to anyone.
 */
export async function provenDomain(
  issuer: string,
  context: VerificationContext,
  { issuerProof, origins = [] }: DomainEvidence = {},
): Promise<string | undefined> {
  const home = await orNothing(() => homeOf(issuer, issuerProof));
  if (home) return home.host + home.pathname.replace(/\/$/, '');
  if (!isDid(issuer)) return undefined;
  const claimed = (await orNothing(() => claimedOrigins(issuer, context))) ?? [];
  const candidates = [...claimed.slice(0, MAX_ORIGINS), ...origins].flatMap((address) => webUrl(address)?.origin ?? []);
  const linked = await Promise.all(candidates.map((origin) => orNothing(() => isLinked(issuer, origin, context))));
  const origin = candidates[linked.indexOf(true)];
  return origin === undefined ? undefined : new URL(origin).host;
}
