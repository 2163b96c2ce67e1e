import { asList, asObject, type JsonObject, parseJson } from '../../common/json.ts';
import type { Http } from '../../http/guarded-fetch.ts';
import { withoutUnset, withoutUnsetWithin } from '../dcql/unset.ts';
import type { Version } from './request.ts';
import { dereference } from './transport.ts';

// Drafts 18 to 24 are rewritten here into the words of OpenID4VP 1.0, which are all that the other readers know.

const hasAny = (object: JsonObject, ...names: string[]): boolean => names.some((name) => object[name] !== undefined);

/** A definition is left as it is, since its filters may compare with null. */
export function tidied(parameters: JsonObject): JsonObject {
  return withoutUnset({ ...parameters, client_metadata: withoutUnsetWithin(parameters.client_metadata) });
}

/** A request does not name its version, so its words must. Whoever mixes in those of 1.0 has moved on to it. */
export function versionOf(parameters: JsonObject, otherwise: Version = '1.0'): Version {
  const metadata = asObject(parameters.client_metadata);
  const id = typeof parameters.client_id === 'string' ? parameters.client_id : '';
  const hasDefinition = hasAny(parameters, 'presentation_definition', 'presentation_definition_uri');
  const isFinal =
    hasAny({ ...parameters, ...metadata }, 'vp_formats_supported', 'encrypted_response_enc_values_supported') ||
    /^(decentralized_identifier|x509_hash):/.test(id) ||
    asList(asObject(parameters.dcql_query).credentials).some((query) => asObject(query).multiple === true);
  if (hasAny(parameters, 'dcql_query') && (isFinal || hasDefinition)) return '1.0';
  if (hasAny(parameters, 'client_id_scheme', 'client_metadata_uri')) return 'draft21';
  const isDraft =
    hasDefinition || id.startsWith('did:') || hasAny(metadata, 'vp_formats', 'authorization_encrypted_response_alg');
  return isDraft ? 'draft24' : otherwise;
}

/** JARM named one algorithm of each kind, and had a default of its own. */
function inFinalMetadata(metadata: JsonObject, parameters: JsonObject): JsonObject {
  const { authorization_encrypted_response_alg: alg, authorization_encrypted_response_enc: enc, jwks } = metadata;
  const keys = asList(asObject(jwks).keys).map((key) => withoutUnset({ alg, ...asObject(key) }));
  return {
    vp_formats_supported: metadata.vp_formats,
    encrypted_response_enc_values_supported:
      parameters.encrypted_response_enc_values_supported ?? (enc || alg ? [enc ?? 'A128CBC-HS256'] : undefined),
    ...metadata,
    jwks: { keys },
  };
}

/** The client id stays as it was written, since it is the audience. */
export function inFinalWords(parameters: JsonObject, version: Version): JsonObject {
  const { response_mode: mode, response_uri, redirect_uri, client_metadata } = parameters;
  return withoutUnset({
    ...parameters,
    response_mode: typeof mode === 'string' ? mode.replace(/^w3c_/, '') : mode,
    client_metadata: inFinalMetadata(asObject(client_metadata), parameters),
    // Before there was a `response_uri`, answers were posted to the `redirect_uri`.
    ...(version !== '1.0' && { response_uri: response_uri ?? redirect_uri, redirect_uri: undefined }),
  });
}

async function inlined(object: JsonObject, name: string, http: Http): Promise<JsonObject> {
  if (object[name] !== undefined || object[`${name}_uri`] === undefined) return object;
  const text = await dereference(object, `${name}_uri`, http, { headers: { accept: 'application/json' } });
  return { ...object, [name]: parseJson(text, name) };
}

/** Fetches what the drafts let a link give by reference. */
export async function withReferences(parameters: JsonObject, version: Version, http: Http): Promise<JsonObject> {
  if (version === '1.0') return parameters;
  const asked = await inlined(await inlined(parameters, 'presentation_definition', http), 'client_metadata', http);
  if (parameters.response_mode !== 'direct_post.jwt') return tidied(asked);
  return tidied({ ...asked, client_metadata: await inlined(asObject(asked.client_metadata), 'jwks', http) });
}
