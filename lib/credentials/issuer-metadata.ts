import * as v from 'valibot';
import { FetchedDocumentError, quote, Web5Error } from '../common/errors.ts';
import { parseJsonObject } from '../common/json.ts';
import { LIMITS } from '../common/limits.ts';
import { validate } from '../common/validate.ts';
import { type Jwk, receivedJwkSchema } from '../crypto/jwk.ts';
import { freshnessMs, type Http, responseText } from '../http/guarded-fetch.ts';
import type { VerificationContext } from './credential.ts';
import { invalid } from './errors.ts';
import { FetchCache, type Fetched } from './fetch-cache.ts';

const MAX_KEYS = 100;

/** A key that cannot be used does not stand in the way of the one beside it. */
const usableKeys = (keys: unknown[]): Jwk[] =>
  keys.map((key) => v.safeParse(receivedJwkSchema, key)).flatMap((read) => (read.success ? [read.output] : []));

const keySetSchema = v.object({ keys: v.pipe(v.array(v.unknown()), v.maxLength(MAX_KEYS), v.transform(usableKeys)) });
const metadataSchema = v.object({
  issuer: v.string(),
  jwks: v.nullish(keySetSchema),
  jwks_uri: v.nullish(v.string()),
});

const keysByIssuer = new FetchCache<Jwk[]>();

/**
 * A URL with no query or fragment, and no user name, which could pass for its host.
 * Whether plain HTTP may be reached is for `Http` to say.
 */
export function isIssuerUrl(text: string): boolean {
  return /^https?:\/\/[^/\\@?#\s]+(\/[^\\?#\s]*)?$/.test(text) && URL.canParse(text);
}

/** The well-known name goes between host and path (RFC 8414, section 3.1). */
export function wellKnownUrl(issuer: string, name: string): string {
  const { origin, pathname } = new URL(issuer);
  return `${origin}/.well-known/${name}${pathname.replace(/\/$/, '')}`;
}

async function fetchDocument<Schema extends v.GenericSchema>(
  url: string,
  schema: Schema,
  http: Http,
): Promise<Fetched<v.InferOutput<Schema>>> {
  const response = await http(url, { maxBytes: LIMITS.didDocumentBytes, headers: { accept: 'application/json' } });
  if (!response.ok) {
    const code = response.status >= 500 || response.status === 429 ? 'unavailable' : 'invalidCredential';
    throw new Web5Error(code, `The issuer's keys are not at ${quote(url)}: it answered ${response.status}`, {
      reason: 'unresolvable',
    });
  }
  const document = parseJsonObject(responseText(response), "The issuer's key document");
  const value = validate(schema, document, 'issuerKeys', 'invalidCredential');
  return { value, bytes: response.body.length, freshnessMs: freshnessMs(response.headers) };
}

/** Some issuers put the well-known name after their path, as OpenID Connect does. */
async function fetchMetadata(issuer: string, http: Http): Promise<Fetched<v.InferOutput<typeof metadataSchema>>> {
  const url = wellKnownUrl(issuer, 'jwt-vc-issuer');
  const olderUrl = `${issuer.replace(/\/$/, '')}/.well-known/jwt-vc-issuer`;
  return fetchDocument(url, metadataSchema, http).catch((error: unknown) => {
    if (olderUrl === url || !(error instanceof Web5Error) || error.code === 'unavailable') throw error;
    return fetchDocument(olderUrl, metadataSchema, http).catch(() => Promise.reject(error));
  });
}

async function fetchKeys(issuer: string, http: Http): Promise<Fetched<Jwk[]>> {
  const metadata = await fetchMetadata(issuer, http);
  const { issuer: described, jwks, jwks_uri: keysUrl } = metadata.value;
  if (described !== issuer) throw invalid('wrongKey', `The metadata of ${quote(issuer)} describes another issuer`);
  if (jwks && !keysUrl) return { ...metadata, value: jwks.keys };
  if (jwks || !keysUrl) throw invalid('malformed', "The issuer's metadata must have one of jwks and jwks_uri");
  const keySet = await fetchDocument(keysUrl, keySetSchema, http).catch((error: unknown) => {
    throw error instanceof Web5Error ? new FetchedDocumentError("The issuer's jwks_uri gives no keys", error) : error;
  });
  return { ...keySet, value: keySet.value.keys };
}

/** The keys in an issuer's JWT VC Issuer Metadata. */
export async function publishedKeys(issuer: string, context: VerificationContext): Promise<Jwk[]> {
  if (!isIssuerUrl(issuer)) {
    throw new Web5Error('unsupported', `The issuer ${quote(issuer)} is neither a DID nor a plain HTTPS URL`);
  }
  return keysByIssuer.get(context, issuer, () => fetchKeys(issuer, context.http));
}
