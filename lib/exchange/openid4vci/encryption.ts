import { fromUtf8, utf8 } from '../../common/bytes.ts';
import { type JsonObject, parseJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { generatePrivateKey } from '../../crypto/curves.ts';
import { agreesOnKeys, decryptJwe, encryptJwe, KEY_AGREEMENT_ALGORITHMS } from '../../crypto/jwe.ts';
import { type Jwk, type PrivateJwk, toPublicJwk } from '../../crypto/jwk.ts';
import { type HttpResponse, responseText } from '../../http/guarded-fetch.ts';
import { unsupported } from './configuration.ts';
import type { IssuerMetadata } from './metadata.ts';
import { type Content, readJson } from './transport.ts';

// OpenID4VCI 1.0, section 10: encryption on top of TLS, used only where the issuer requires it.

export interface Encryption {
  request?: { key: Jwk; enc: string; compress?: boolean } | undefined;
  response?: { enc: string; alg?: string } | undefined;
}

const ALGORITHM = 'ECDH-ES';
const CIPHERS = ['A256GCM', 'A128GCM', 'A256CBC-HS512', 'A128CBC-HS256'];

function required<Choice>(choice: Choice | undefined): Choice {
  if (choice) return choice;
  throw unsupported('unsupportedEncryption', 'The issuer requires a kind of encryption that is not supported');
}

const firstListed = (own: string[], listed = own): string => required(own.find((name) => listed.includes(name)));

const takesRequests = (key: Jwk): boolean =>
  (key.alg ?? ALGORITHM) === ALGORITHM && key.use !== 'sig' && agreesOnKeys(key);

export function chooseEncryption(metadata: IssuerMetadata): Encryption {
  const { credential_request_encryption: request, credential_response_encryption: response } = metadata;
  const chosen: Encryption = {};
  if (response?.encryption_required) {
    chosen.response = {
      alg: firstListed(KEY_AGREEMENT_ALGORITHMS, response.alg_values_supported),
      enc: firstListed(CIPHERS, response.enc_values_supported),
    };
  }
  // The key for the response must itself travel encrypted, or it could be swapped (section 8.2).
  if (request?.encryption_required || (request?.jwks && chosen.response)) {
    chosen.request = {
      key: required(request.jwks?.keys?.find(takesRequests)),
      enc: firstListed(CIPHERS, request.enc_values_supported),
      // The Swiss issuer takes a listed compression for a required one.
      compress: request.zip_values_supported?.includes('DEF') ?? false,
    };
  }
  return chosen;
}

export const newResponseKey = ({ response }: Encryption): PrivateJwk | undefined =>
  response && generatePrivateKey('P-256');

/** A request's `credential_response_encryption`. */
export function askForEncryption(
  key: Jwk | undefined,
  { response }: Encryption,
): { jwk: Jwk; enc: string } | undefined {
  return (
    key && response && { jwk: { ...toPublicJwk(key), alg: response.alg ?? ALGORITHM, use: 'enc' }, enc: response.enc }
  );
}

export async function sealRequest(message: JsonObject, { request }: Encryption): Promise<Content> {
  const json = JSON.stringify(message);
  if (!request) return { type: 'application/json', body: json };
  const { key, ...options } = request;
  const body = await encryptJwe(utf8(json), key, { ...options, ...(key.kid !== undefined && { kid: key.kid }) });
  return { type: 'application/jwt', body };
}

export async function openResponse(response: HttpResponse, key: PrivateJwk | undefined): Promise<JsonObject> {
  const what = 'The credential response';
  if (!key) return readJson(response, what);
  const plaintext = await decryptJwe(responseText(response).trim(), key, { maxInflatedBytes: LIMITS.requestBytes });
  return parseJsonObject(fromUtf8(plaintext, what), what);
}
