import { sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { sha3_256, sha3_384, sha3_512 } from '@noble/hashes/sha3.js';
import { toBase64Url, utf8 } from '../../common/bytes.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { invalid } from '../../credentials/errors.ts';

/** The compact form of RFC 9901, section 4, with each part still encoded. */
export interface SdJwtParts {
  issuerJwt: string;
  disclosures: string[];
  /** Empty where there is none. */
  keyBindingJwt: string;
}

/** By name in lower case, without separators. */
const HASHES = new Map(
  Object.entries({ sha256, sha384, sha512, sha3256: sha3_256, sha3384: sha3_384, sha3512: sha3_512 }),
);

export function malformedToken(message: string): Web5Error {
  return invalid('malformed', message);
}

/** Tells the format by its separator. It says nothing about whether the token is well formed. */
export function isSdJwt(token: string): boolean {
  return token.includes('~');
}

export function splitSdJwt(token: string): SdJwtParts {
  if (typeof token !== 'string' || !isSdJwt(token)) throw malformedToken('The token is not an SD-JWT: it has no "~"');
  if (token.length > LIMITS.credentialBytes) {
    throw new Web5Error('tooLarge', `The SD-JWT is larger than ${describeBytes(LIMITS.credentialBytes)}`);
  }
  const [issuerJwt = '', ...disclosures] = token.split('~');
  const keyBindingJwt = disclosures.pop() ?? '';
  if (keyBindingJwt && !keyBindingJwt.includes('.')) throw malformedToken('The last disclosure is not followed by "~"');
  return { issuerJwt, disclosures, keyBindingJwt };
}

export function joinSdJwt(issuerJwt: string, disclosures: readonly string[]): string {
  return [issuerJwt, ...disclosures, ''].join('~');
}

/** The digest that a signed payload names in `_sd_alg` (section 4.1.1), for its disclosures and for `sd_hash`. */
export function digesterFor({ _sd_alg: name = 'sha-256' }: JsonObject): (text: string) => string {
  const hash = typeof name === 'string' && HASHES.get(name.toLowerCase().replace(/[-_]/g, ''));
  if (!hash) throw new Web5Error('unsupported', `The hash algorithm ${quote(name)} is not supported`);
  return (text) => toBase64Url(hash(utf8(text)));
}
