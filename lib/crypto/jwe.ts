import { CompactEncrypt, compactDecrypt, importJWK } from 'jose';
import { quote, Web5Error } from '../common/errors.ts';
import { type Jwk, type PrivateJwk, toPublicJwk } from './jwk.ts';

export const KEY_AGREEMENT_ALGORITHMS = ['ECDH-ES', 'ECDH-ES+A128KW', 'ECDH-ES+A192KW', 'ECDH-ES+A256KW'];

export interface EncryptOptions {
  /** `A256GCM` unless given. */
  enc?: string;
  kid?: string;
  compress?: boolean;
  apu?: Uint8Array;
  apv?: Uint8Array;
}

export function agreesOnKeys(key: Jwk): boolean {
  return key.crv === 'X25519' || key.crv === 'P-256';
}

function assertAgreesOnKeys(key: Jwk): void {
  if (!agreesOnKeys(key)) {
    throw new Web5Error('unsupported', `Encryption needs an X25519 or P-256 key, not ${quote(key.crv ?? key.kty)}`);
  }
}

/** A compact JWE with ECDH-ES. It does not say who encrypted it. */
export async function encryptJwe(plaintext: Uint8Array, recipient: Jwk, options: EncryptOptions = {}): Promise<string> {
  assertAgreesOnKeys(recipient);
  const { enc = 'A256GCM', kid, compress, ...partyInfo } = options;
  try {
    return await new CompactEncrypt(plaintext)
      .setProtectedHeader({ alg: 'ECDH-ES', enc, ...(kid !== undefined && { kid }), ...(compress && { zip: 'DEF' }) })
      .setKeyManagementParameters(partyInfo)
      .encrypt(await importJWK(toPublicJwk(recipient), 'ECDH-ES'));
  } catch (cause) {
    throw new Web5Error('invalidRequest', `Cannot encrypt to this key with ${quote(enc)}`, { cause });
  }
}

/** Compressed content is inflated up to `maxInflatedBytes`. */
export async function decryptJwe(
  jwe: string,
  key: PrivateJwk,
  { maxInflatedBytes = 250_000 } = {},
): Promise<Uint8Array> {
  assertAgreesOnKeys(key);
  try {
    const privateKey = await importJWK({ ...toPublicJwk(key), d: key.d }, 'ECDH-ES');
    const options = { keyManagementAlgorithms: KEY_AGREEMENT_ALGORITHMS, maxDecompressedLength: maxInflatedBytes };
    return (await compactDecrypt(jwe, privateKey, options)).plaintext;
  } catch {
    // One message for every failure, so that it is no oracle.
    throw new Web5Error('invalidRequest', 'jwe is damaged or was encrypted to another key', {
      reason: 'undecryptable',
    });
  }
}
