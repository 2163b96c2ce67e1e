import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { isJsonObject, type JsonObject } from '../../common/json.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import { algorithmNameSchema } from '../../crypto/cose.ts';
import { publicKeyToBytes } from '../../crypto/curves.ts';
import { agreesOnKeys } from '../../crypto/jwe.ts';
import { type Jwk, publicJwkSchema, toPublicJwk } from '../../crypto/jwk.ts';
import { FORMATS } from '../../formats/table.ts';
import { unsupported } from './refusal.ts';
import type { ResponseEncryption, VpRequest } from './request.ts';

/** In order of preference. */
export const CONTENT_ENCRYPTIONS = ['A256GCM', 'A128GCM', 'A256CBC-HS512', 'A128CBC-HS256'];

/** Whether a `format` or `vp_formats` object names a format that this wallet has. */
export function namesKnownFormat(formats: JsonObject): boolean {
  return FORMATS.some(({ wire, envelope }) =>
    [...wire.definition, ...(envelope?.names ?? [])].some((name) => Object.hasOwn(formats, name)),
  );
}

/** A format that travels as JSON is offered only where it is named. A verifier may do that in its metadata alone. */
export function formatsForDefinition(parameters: JsonObject): JsonObject | undefined {
  const names = Object.keys(metadataOf(parameters).vp_formats_supported);
  const isNeeded = FORMATS.some(
    ({ wire, envelope }) =>
      wire.asJson && [...wire.definition, ...(envelope?.names ?? [])].some((name) => names.includes(name)),
  );
  return isNeeded ? Object.fromEntries(names.map((name) => [name, {}])) : undefined;
}

const MAX_KEYS = 100;

// What is malformed here is as if absent: the verifier that needs it fails alone, and nothing goes in the clear for it.
const nameList = v.fallback(v.optional(v.array(v.string())), undefined);
const algorithmList = v.fallback(v.optional(v.array(algorithmNameSchema)), undefined);
const metadataSchema = v.object({
  jwks: v.optional(v.object({ keys: v.array(v.unknown()) })),
  encrypted_response_enc_values_supported: nameList,
  vp_formats_supported: v.fallback(jsonObject, {}),
});

function metadataOf({ client_metadata = {} }: JsonObject): v.InferOutput<typeof metadataSchema> {
  return validate(metadataSchema, client_metadata, 'client_metadata');
}

/** A key should name its `alg`, but the specification's own examples leave it out. */
function isForEncryption(input: unknown): input is Jwk {
  const { success, output: key } = v.safeParse(publicJwkSchema, input);
  return success && agreesOnKeys(key) && (key.use ?? 'enc') === 'enc' && (key.alg ?? 'ECDH-ES') === 'ECDH-ES';
}

function firstSoundKey(keys: Jwk[]): Jwk {
  let fault: unknown;
  for (const key of keys) {
    try {
      publicKeyToBytes(key);
      return key;
    } catch (error) {
      fault ??= error;
    }
  }
  throw (
    fault ??
    unsupported(
      'invalid_request',
      'client_metadata.jwks has no P-256 or X25519 key for ECDH-ES to encrypt the answer to',
    )
  );
}

/** OpenID4VP 1.0, section 8.3. */
export function readEncryption(parameters: JsonObject): ResponseEncryption {
  const { jwks, encrypted_response_enc_values_supported: offered = ['A128GCM'] } = metadataOf(parameters);
  const key = firstSoundKey(jwks?.keys.slice(0, MAX_KEYS).filter(isForEncryption) ?? []);
  const enc = CONTENT_ENCRYPTIONS.find((name) => offered.includes(name));
  if (!enc) throw unsupported('invalid_request', `The verifier takes none of ${CONTENT_ENCRYPTIONS.join(', ')}`);
  return { key: { ...toPublicJwk(key), ...(key.kid !== undefined && { kid: key.kid }) }, enc };
}

/** The encryption for an error response, which may go in the clear where there can be none (section 8.3.1). */
export function findEncryption(parameters: JsonObject): ResponseEncryption | undefined {
  try {
    return readEncryption(parameters);
  } catch (error) {
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}

/** Appendices B.1.3.1.3, B.2.2 and B.3.4. */
export function readAlgorithms(parameters: JsonObject): VpRequest['algorithms'] {
  const formats = metadataOf(parameters).vp_formats_supported;
  if (Object.keys(formats).length > 0 && !namesKnownFormat(formats)) {
    throw unsupported('vp_formats_not_supported', 'The verifier takes no format that this wallet has');
  }
  const listed = (names: readonly string[], members: readonly string[]): string[] | undefined => {
    const entry = names.map((name) => formats[name]).find(isJsonObject);
    return members.map((member) => v.parse(algorithmList, entry?.[member])).find((list) => list !== undefined);
  };
  return Object.fromEntries(
    FORMATS.map(({ name, wire: { definition: names, algorithms }, envelope }) => {
      if (algorithms.listedIn) {
        const listedFor = (all: readonly string[]): string[] | undefined =>
          algorithms.listedIn?.(all.map((one) => formats[one]).find(isJsonObject) ?? {});
        const holder = listedFor([...(envelope?.names ?? []), ...names]);
        return [name, { issuer: listedFor(names), holder }];
      }
      // The drafts give an envelope its own entry. 1.0 has one entry for both.
      const holder =
        (envelope && listed(envelope.names, algorithms.holder)) ?? listed(names, algorithms.holder.slice(0, 1));
      return [name, { issuer: listed(names, algorithms.issuer), holder }];
    }),
  );
}
