import { AEAD_AES_128_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_DHKEM_P256_HKDF_SHA256 } from 'hpke';
import { Web5Error } from '../common/errors.ts';
import { type Jwk, type PrivateJwk, toPublicJwk } from './jwk.ts';

// RFC 9180 in base mode, with the one suite of ISO 18013-7.

const suite = (): CipherSuite => new CipherSuite(KEM_DHKEM_P256_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_128_GCM);

const importKey = (key: Jwk): Promise<CryptoKey> =>
  crypto.subtle.importKey('jwk', key, { name: 'ECDH', namedCurve: 'P-256' }, true, key.d ? ['deriveBits'] : []);

export interface HpkeMessage {
  encapsulatedSecret: Uint8Array;
  ciphertext: Uint8Array;
}

export async function sealHpke(plaintext: Uint8Array, recipient: Jwk, info: Uint8Array): Promise<HpkeMessage> {
  return suite().Seal(await importKey(toPublicJwk(recipient)), plaintext, { info });
}

export async function openHpke(message: HpkeMessage, key: PrivateJwk, info: Uint8Array): Promise<Uint8Array> {
  try {
    const [publicKey, privateKey] = await Promise.all([importKey(toPublicJwk(key)), importKey(key)]);
    return await suite().Open({ publicKey, privateKey }, message.encapsulatedSecret, message.ciphertext, { info });
  } catch {
    // One message for every failure, so that it is no oracle.
    throw new Web5Error('invalidRequest', 'The answer is damaged, or was encrypted for another request or origin', {
      reason: 'undecryptable',
    });
  }
}
