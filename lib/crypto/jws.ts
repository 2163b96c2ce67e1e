import { BoundedCache } from '../common/bounded-cache.ts';
import { type Bytes, fromBase64Url, textFromBase64Url, toBase64Url, utf8 } from '../common/bytes.ts';
import { malformed, quote, Web5Error } from '../common/errors.ts';
import { type JsonObject, parseJsonObject } from '../common/json.ts';
import type { Jwk } from './jwk.ts';
import { algorithmOf, isKeyFor, type SignatureAlgorithm, type Signer, toAlgorithm, verify } from './signatures.ts';

// jose has no ES256K and cannot sign by reference, so the compact form of RFC 7515 is put together here.

export interface JwsHeader extends JsonObject {
  alg: string;
  kid?: string;
  typ?: string;
}

/** A compact JWS, taken apart but not verified. */
export interface Jws {
  header: JwsHeader;
  /** `header.payload`, as it was signed. */
  signingInput: string;
  /** Still in base64url: matching reads thousands of tokens and verifies none. */
  signature: string;
}

const NOT_BASE64URL = /[^\w-]/;
const NOT_COMPACT = 'The token is not a compact JWS: three base64url parts joined by dots';

/** All tokens of one issuer have the same header. Long ones, which hold certificates, are not kept. */
const headers = new BoundedCache<JwsHeader>(256, () => 0);
const MAX_KEPT_HEADER = 1024;

function decodeHeader(encoded: string): JwsHeader {
  const known = headers.get(encoded);
  if (known) return known;
  const what = "The token's header";
  const header = parseJsonObject(textFromBase64Url(encoded, what), what);
  if (typeof header.alg !== 'string') throw malformed(`${what} has no alg`);
  for (const member of ['kid', 'typ']) {
    if (member in header && typeof header[member] !== 'string')
      throw malformed(`${what} has a ${member} that is not text`);
  }
  const checked = Object.freeze(header as JwsHeader);
  if (encoded.length <= MAX_KEPT_HEADER) headers.set(encoded, checked);
  return checked;
}

/** Leaves the payload encoded and unchecked. The header is shared between tokens, so it is frozen. */
export function splitJws(token: string): { jws: Jws; encodedPayload: string } {
  const first = typeof token === 'string' ? token.indexOf('.') : -1;
  const second = first > 0 ? token.indexOf('.', first + 1) : -1;
  if (second < 0) throw malformed(NOT_COMPACT);
  const signature = token.slice(second + 1);
  if (NOT_BASE64URL.test(signature)) throw malformed(NOT_COMPACT);
  const jws = { header: decodeHeader(token.slice(0, first)), signingInput: token.slice(0, second), signature };
  return { jws, encodedPayload: token.slice(first + 1, second) };
}

export function decodeJws(token: string, detachedPayload?: Uint8Array): Jws & { payload: Bytes } {
  const { jws, encodedPayload } = splitJws(token);
  if (NOT_BASE64URL.test(encodedPayload)) throw malformed(NOT_COMPACT);
  if (!detachedPayload) return { ...jws, payload: fromBase64Url(encodedPayload, "The token's payload") };
  if (encodedPayload) throw malformed('The token has a payload of its own, so it is not detached');
  const signingInput = jws.signingInput + toBase64Url(detachedPayload);
  return { ...jws, signingInput, payload: new Uint8Array(detachedPayload) };
}

/** `alg`, and `kid` if it has one, come from the signer. */
export async function signJws(
  payload: Uint8Array,
  signer: Signer,
  options: { header?: JsonObject; detached?: boolean } = {},
): Promise<string> {
  const header = { ...options.header, alg: algorithmOf(signer.publicKey), ...(signer.kid && { kid: signer.kid }) };
  const [encodedHeader, encodedPayload] = [toBase64Url(JSON.stringify(header)), toBase64Url(payload)];
  const signature = await signer.sign(utf8(`${encodedHeader}.${encodedPayload}`));
  return `${encodedHeader}.${options.detached ? '' : encodedPayload}.${toBase64Url(signature)}`;
}

/** `typ` ignores case and may leave out `application/` (RFC 7515, section 4.1.9). It is `jwt` where absent. */
export function mediaTypeOf({ typ = 'JWT' }: JwsHeader): string {
  return typ === 'JWT' ? 'jwt' : typ.toLowerCase().replace(/^application\//, '');
}

/** The header's algorithm, if this code can check the token at all. */
export function supportedAlgorithm({ header }: Jws): SignatureAlgorithm {
  if (header.alg.toLowerCase() === 'none') {
    throw new Web5Error('invalidCredential', 'The token is not signed (alg "none")', { reason: 'badSignature' });
  }
  const algorithm = toAlgorithm(header.alg);
  if (!algorithm) throw new Web5Error('unsupported', `The algorithm ${quote(header.alg)} is not supported`);
  if ('crit' in header)
    throw new Web5Error('unsupported', `The critical header ${quote(header.crit)} is not supported`);
  return algorithm;
}

function fits(key: Jwk, algorithm: SignatureAlgorithm): boolean {
  return isKeyFor(key, algorithm) && key.use !== 'enc' && toAlgorithm(key.alg ?? algorithm) === algorithm;
}

/** Gives the first of `keys` that made the signature, or throws. Whose keys they are is the caller's concern. */
export async function verifyJwsSignature(jws: Jws, keys: readonly Jwk[]): Promise<Jwk> {
  const algorithm = supportedAlgorithm(jws);
  const candidates = keys.filter((key) => fits(key, algorithm));
  if (candidates.length === 0) {
    throw new Web5Error('invalidCredential', `The signer's key is not one for ${algorithm}`, {
      reason: 'badSignature',
    });
  }
  const signature = fromBase64Url(jws.signature, "The token's signature");
  // Spare bits in the last character would give one token many spellings.
  if (toBase64Url(signature) === jws.signature) {
    for (const key of candidates) {
      if (await verify(key, utf8(jws.signingInput), signature, algorithm)) return key;
    }
  }
  throw new Web5Error('invalidCredential', 'The signature does not match', { reason: 'badSignature' });
}
