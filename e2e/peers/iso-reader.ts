import { generateKeyPairSync, X509Certificate } from 'node:crypto';
import { CoseKey, IsoMdocDcApi } from '@owf/mdoc';
import { createCertificates } from './certificates.ts';
import { mdocContext } from './mdoc-context.ts';
import { LICENCE_NAMESPACE, LICENCE_TYPE } from './mdoc-issuer.ts';
import { verifyDeviceResponse } from './mdoc-reader.ts';

// A reader over org-iso-mdoc (ISO 18013-7, annex C), made of @owf/mdoc and of none of Lanyard's code.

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
      mdocContext,
    );
    const session = { origin, encryptionInfo: data.encryptionInfo, recipientKey: coseKeyOf(privateKey) };
    const decrypt = (response) => IsoMdocDcApi.decryptResponse({ ...session, response }, mdocContext);
    async function receive(response) {
      const opened = await decrypt(response);
      return verifyDeviceResponse(opened.deviceResponse.encodedForOid4Vp, opened.sessionTranscript, rootPem);
    }
    return { request: { protocol: 'org-iso-mdoc', data }, decrypt, receive };
  }

  return { ask, rootPem: own.rootPem };
}
