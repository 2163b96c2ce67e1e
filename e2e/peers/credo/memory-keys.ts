import * as crypto from 'node:crypto';
import { compactDecrypt } from 'jose';

const HASHES = { ES256: 'sha256', ES384: 'sha384', EdDSA: null, Ed25519: null };
const dsaEncoding = 'ieee-p1363';
const base64url = (bytes) => Buffer.from(bytes).toString('base64url');

/** Credo's `KeyManagementService` over Node's crypto, in place of Askar. */
export function memoryKeys() {
  const keys = new Map<string, crypto.KeyObject>();
  const publicJwkOf = (keyId) => ({ ...crypto.createPublicKey(keys.get(keyId)).export({ format: 'jwk' }), kid: keyId });
  const keep = (privateKey, keyId = crypto.randomUUID()) => {
    keys.set(keyId, privateKey);
    return { keyId, publicJwk: publicJwkOf(keyId) };
  };

  return {
    backend: 'memory',
    isOperationSupported: () => true,
    randomBytes: (_context, { length }) => crypto.randomBytes(length),
    getPublicKey: async (_context, keyId) => (keys.has(keyId) ? publicJwkOf(keyId) : null),
    deleteKey: async (_context, { keyId }) => keys.delete(keyId),
    importKey: async (_context, { privateJwk }) =>
      keep(crypto.createPrivateKey({ key: privateJwk, format: 'jwk' }), privateJwk.kid),
    async createKey(_context, { type, keyId }) {
      const kind = type.kty === 'EC' ? ['ec', { namedCurve: type.crv }] : [type.crv.toLowerCase()];
      return keep(crypto.generateKeyPairSync(...kind).privateKey, keyId);
    },
    sign: async (_context, { keyId, algorithm, data }) => ({
      signature: crypto.sign(HASHES[algorithm], data, { key: keys.get(keyId), dsaEncoding }),
    }),
    async verify(_context, { key, algorithm, data, signature }) {
      const publicJwk = key.publicJwk ?? publicJwkOf(key.keyId);
      const publicKey = { key: publicJwk, format: 'jwk', dsaEncoding };
      return { verified: crypto.verify(HASHES[algorithm], data, publicKey, signature), publicJwk };
    },
    /** Credo hands over the parts of a JWE with ECDH-ES, whose header is the `aad`. */
    async decrypt(_context, { key, encrypted, decryption: { aad, iv, tag } }) {
      const jwe = [Buffer.from(aad).toString(), '', ...[iv, encrypted, tag].map(base64url)].join('.');
      return { data: (await compactDecrypt(jwe, keys.get(key.keyAgreement.keyId))).plaintext };
    },
  };
}
