import * as aes from '../crypto/aes-gcm.ts';
import type { KeyType } from '../crypto/curves.ts';
import { type Jwk, jwkSchema, type PrivateJwk } from '../crypto/jwk.ts';
import { type KeyStore, KeyManager as UncheckedKeyManager } from '../crypto/key-manager.ts';
import type { Signer } from '../crypto/signatures.ts';
import { bytes, checkOptions, passedOn, store, text } from './options.ts';

/** Uses private keys by reference. Only `exportKey` reveals one. */
export class KeyManager extends UncheckedKeyManager {
  /** Without a store, the keys stay in memory. */
  constructor(options: { store?: KeyStore } = {}) {
    checkOptions(options, { store });
    super(options);
  }

  override async generateKey(options: { algorithm: KeyType }): Promise<string> {
    checkOptions(options, { algorithm: text });
    return super.generateKey(options);
  }

  override async importKey(options: { key: Jwk }): Promise<string> {
    checkOptions(options, { key: jwkSchema });
    return super.importKey(options);
  }

  override async exportKey(options: { keyUri: string }): Promise<PrivateJwk> {
    checkOptions(options, { keyUri: text });
    return super.exportKey(options);
  }

  override async hasKey(options: { keyUri: string }): Promise<boolean> {
    checkOptions(options, { keyUri: text });
    return super.hasKey(options);
  }

  override async getKeyUri(options: { key: Jwk }): Promise<string> {
    checkOptions(options, { key: jwkSchema });
    return super.getKeyUri(options);
  }

  override async getPublicKey(options: { keyUri: string }): Promise<Jwk> {
    checkOptions(options, { keyUri: text });
    return super.getPublicKey(options);
  }

  override async getSigner(options: { keyUri: string }): Promise<Signer> {
    checkOptions(options, { keyUri: text });
    return super.getSigner(options);
  }

  override async sign(options: { keyUri: string; data: Uint8Array }): Promise<Uint8Array> {
    checkOptions(options, { keyUri: text, data: bytes });
    return super.sign(options);
  }

  override async verify(options: { key: Jwk; data: Uint8Array; signature: Uint8Array }): Promise<boolean> {
    checkOptions(options, { key: jwkSchema, data: bytes, signature: bytes });
    return super.verify(options);
  }

  override async decrypt(options: { keyUri: string; jwe: string }): Promise<Uint8Array> {
    checkOptions(options, { keyUri: text, jwe: text });
    return super.decrypt(options);
  }

  override async digest(options: {
    algorithm: 'SHA-256' | 'SHA-384' | 'SHA-512';
    data: Uint8Array;
  }): Promise<Uint8Array> {
    checkOptions(options, { algorithm: text, data: bytes });
    return super.digest(options);
  }
}

const aesEntries = passedOn('key', 'data', 'iv', 'additionalData', 'tagLength');

/** `length` is in bits: 256 unless given. */
export function generateAesKey(options: { length?: 128 | 192 | 256 | undefined } = {}): Jwk {
  checkOptions(options, passedOn('length'));
  return aes.generateAesKey(options.length);
}

export function aesKeyFromBytes(options: { bytes: Uint8Array }): Jwk {
  checkOptions(options, { bytes });
  return aes.aesKeyFromBytes(options.bytes);
}

export function aesKeyToBytes(options: { key: Jwk }): Uint8Array {
  checkOptions(options, { key: jwkSchema });
  return aes.aesKeyToBytes(options.key);
}

/** Gives the ciphertext, followed by its tag. */
export async function encryptAesGcm(options: aes.AesGcmOptions): Promise<Uint8Array> {
  checkOptions(options, aesEntries);
  return aes.encryptAesGcm(options);
}

export async function decryptAesGcm(options: aes.AesGcmOptions): Promise<Uint8Array> {
  checkOptions(options, aesEntries);
  return aes.decryptAesGcm(options);
}
