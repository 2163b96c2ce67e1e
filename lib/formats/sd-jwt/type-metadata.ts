import { malformed, Web5Error } from '../../common/errors.ts';
import { asList, asObject, isJsonObject, type JsonObject, parseJsonObject } from '../../common/json.ts';
import type { Credential, VerificationContext } from '../../credentials/credential.ts';
import { localise, readClaimLabels, readNames, shortText, type TypeDisplay } from '../../credentials/display.ts';
import { FetchCache, type Fetched } from '../../credentials/fetch-cache.ts';
import { matchesIntegrity } from '../../crypto/integrity.ts';
import { type Http, responseText } from '../../http/guarded-fetch.ts';

// SD-JWT VC, "SD-JWT VC Type Metadata". Only what is for display is used.

const MAX_DOCUMENT_BYTES = 256 * 1024;
const MAX_DOCUMENTS = 5;
/** For all the documents together. The person waits meanwhile, for what is only decoration. */
const PATIENCE_MS = 3000;

const isUrl = (type: unknown): type is string => typeof type === 'string' && /^https?:\/\//.test(type);

async function fetchDocument(vct: string, integrity: unknown, http: Http, signal: AbortSignal): Promise<JsonObject> {
  const response = await http(vct, { maxBytes: MAX_DOCUMENT_BYTES, headers: { accept: 'application/json' }, signal });
  if (!response.ok) throw malformed('The type has no metadata');
  if (integrity !== undefined && !matchesIntegrity(response.body, integrity)) {
    throw malformed('The type metadata is not what its digest says');
  }
  const document = parseJsonObject(responseText(response), 'The type metadata');
  if (document.vct !== undefined && document.vct !== vct) throw malformed('The metadata describes another type');
  return document;
}

/** A type's `display` replaces that of the type that it extends. For a claim, each member does. */
function extend(base: JsonObject, child: JsonObject): JsonObject {
  const claims = new Map<string, JsonObject>();
  for (const claim of [...asList(base.claims), ...asList(child.claims)].filter(isJsonObject)) {
    const key = JSON.stringify(claim.path);
    claims.set(key, { ...claims.get(key), ...claim });
  }
  return { display: child.display ?? base.display, claims: [...claims.values()] };
}

/** With all that it extends. A document that cannot be had or believed is left out, and so are those behind it. */
export async function fetchTypeMetadata(vct: string, integrity: unknown, http: Http): Promise<JsonObject | undefined> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const chain = new Map<string, JsonObject>();
  try {
    let [type, digest]: unknown[] = [vct, integrity];
    while (isUrl(type) && !chain.has(type) && chain.size < MAX_DOCUMENTS) {
      const document = await fetchDocument(type, digest, http, signal);
      chain.set(type, document);
      [type, digest] = [document.extends, document['extends#integrity']];
    }
  } catch (error) {
    if (!(error instanceof Web5Error) && !signal.aborted) throw error;
  }
  return chain.size > 0 ? [...chain.values()].reduceRight(extend, {}) : undefined;
}

function readDisplay({ display, claims }: JsonObject, locales: readonly string[]): TypeDisplay {
  const entry = localise(display, locales);
  const simple = asObject(asObject(entry.rendering).simple);
  const { uri, 'uri#integrity': integrity } = asObject(simple.logo);
  return {
    name: shortText(entry.name),
    names: readNames(display, locales),
    backgroundColour: simple.background_color,
    textColour: simple.text_color,
    logo: typeof uri === 'string' ? { uri, integrity } : undefined,
    claimLabels: readClaimLabels(claims, locales),
  };
}

const displays = new FetchCache<TypeDisplay | undefined>();

export async function fetchDisplay(
  { payload: { vct, 'vct#integrity': integrity } }: Credential,
  context: VerificationContext,
  locales: readonly string[],
): Promise<TypeDisplay | undefined> {
  if (!isUrl(vct)) return undefined;
  return displays.get(
    context,
    JSON.stringify([vct, integrity, locales]),
    async (): Promise<Fetched<TypeDisplay | undefined>> => {
      const metadata = await fetchTypeMetadata(vct, integrity, context.http);
      const value = metadata && readDisplay(metadata, locales);
      return { value, bytes: JSON.stringify(value ?? null).length };
    },
  );
}
