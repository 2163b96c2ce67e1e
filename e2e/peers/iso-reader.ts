import { generateKeyPairSync, X509Certificate } from 'node:crypto';
import { CoseKey, IsoMdocDcApi, isoMdocDcApiHpkeSuite } from '@owf/mdoc';
import { AEAD_AES_128_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_DHKEM_P256_HKDF_SHA256 } from 'hpke';
import { createCertificates } from './certificates.ts';
import { mdocContext } from './mdoc-context.ts';
import { LICENCE_NAMESPACE, LICENCE_TYPE } from './mdoc-issuer.ts';
import { verifyDeviceResponse } from './mdoc-reader.ts';

// A reader over org-iso-mdoc (ISO 18013-7, annex C), made of @owf/mdoc and of none of Lanyard's code.

const suite = new CipherSuite(KEM_DHKEM_P256_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_128_GCM);

const hpke = {
  suites: [isoMdocDcApiHpkeSuite],
  async seal({ recipientPublicKey, info, plaintext }) {
    const key = await suite.DeserializePublicKey(recipientPublicKey.publicKey);
    const { encapsulatedSecret: enc, ciphertext } = await suite.Seal(key, plaintext, { info });
    return { enc, ciphertext };
  },
  open: async ({ recipientKey, enc, info, ciphertext }) =>
    suite.Open(await suite.DeserializePrivateKey(recipientKey.privateKey, true), enc, ciphertext, { info }),
};

export const isoContext = { ...mdocContext, crypto: { ...mdocContext.crypto, hpke } };

const coseKeyOf = (key, more = {}) => CoseKey.fromJwk({ ...key.export({ format: 'jwk' }), ...more });

/** `elements` says of each whether the reader intends to keep it. */
export const askLicence = (elements = { age_over_21: false }) => ({
  docType: LICENCE_TYPE,
  namespaces: { [LICENCE_NAMESPACE]: elements },
});

/** For a page of `origin`. Only mdocs under `rootPem` are accepted. */
export function createIsoReader({ origin, rootPem }: { origin: string; rootPem: string }) {
  const own = createCertificates(new URL(origin).hostname);
  const readerAuth = {
    signingKey: coseKeyOf(own.keys.privateKey, { alg: 'ES256' }),
    certificateChain: own.x5c.map((one) => new Uint8Array(new X509Certificate(Buffer.from(one, 'base64')).raw)),
  };

  /** `request` is one entry of `digital.requests`. `receive` takes the answer's `data`, and gives all that it reveals. */
  async function ask({ docRequests = [askLicence()], signedFor = undefined } = {}) {
    const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const { request: data } = await IsoMdocDcApi.createRequest(
      {
        docRequests,
        recipientPublicKey: coseKeyOf(publicKey),
        readerAuth: signedFor && { ...readerAuth, origin: signedFor },
      },
      isoContext,
    );
    async function receive(response) {
      const session = { origin, encryptionInfo: data.encryptionInfo, recipientKey: coseKeyOf(privateKey) };
      const opened = await IsoMdocDcApi.decryptResponse({ ...session, response }, isoContext);
      return verifyDeviceResponse(opened.deviceResponse.encodedForOid4Vp, opened.sessionTranscript, rootPem);
    }
    return { request: { protocol: 'org-iso-mdoc', data }, receive };
  }

  return { ask, rootPem: own.rootPem };
}
