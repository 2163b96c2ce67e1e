import { createHash, createPrivateKey, createPublicKey, randomBytes, sign, verify, X509Certificate } from 'node:crypto';
import { CoseKey, isoMdocDcApiHpkeSuite } from '@owf/mdoc';
import { AEAD_AES_128_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_DHKEM_P256_HKDF_SHA256 } from 'hpke';

// The cryptography that @owf/mdoc asks its user for, over node:crypto.

const HASHES = { 'P-256': 'sha256', 'P-384': 'sha384', 'P-521': 'sha512', Ed25519: null };
const RAW = { dsaEncoding: 'ieee-p1363' };

const isIssuedBy = (issued, issuer) => issuer.ca && issued.checkIssued(issuer) && issued.verify(issuer.publicKey);

function verifyCertificateChain({ trustedCertificates, x5chain, now = new Date() }) {
  const sent = x5chain.map((der) => new X509Certificate(der));
  const last = sent.at(-1);
  const root = trustedCertificates.map((der) => new X509Certificate(der)).find((one) => isIssuedBy(last, one));
  if (!root) throw new Error('The chain ends at no trusted certificate');
  const chain = [...sent, root];
  if (sent.slice(1).some((issuer, index) => !isIssuedBy(sent[index], issuer))) throw new Error('The chain is broken');
  if (chain.some(({ validFrom, validTo }) => now < new Date(validFrom) || now > new Date(validTo))) {
    throw new Error('A certificate is out of date');
  }
  return { chain: chain.map(({ raw }) => new Uint8Array(raw)) };
}

function getCertificateData({ certificate }) {
  const read = new X509Certificate(certificate);
  return {
    issuerName: read.issuer,
    subjectName: read.subject,
    serialNumber: read.serialNumber,
    thumbprint: read.fingerprint,
    notBefore: new Date(read.validFrom),
    notAfter: new Date(read.validTo),
    pem: read.toString(),
  };
}

const suite = new CipherSuite(KEM_DHKEM_P256_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_128_GCM);

const hpke = {
  suites: [isoMdocDcApiHpkeSuite],
  async seal({ recipientPublicKey, info, plaintext }) {
    const key = await suite.DeserializePublicKey(recipientPublicKey.publicKey);
    const { encapsulatedSecret: enc, ciphertext } = await suite.Seal(key, plaintext, { info });
    return { enc, ciphertext };
  },
  async open({ recipientKey: { jwk }, enc, info, ciphertext }) {
    const { kty, crv, x, y, d } = jwk;
    const imported = (key, usages) =>
      crypto.subtle.importKey('jwk', key, { name: 'ECDH', namedCurve: crv }, true, usages);
    const keys = {
      publicKey: await imported({ kty, crv, x, y }, []),
      privateKey: await imported({ kty, crv, x, y, d }, ['deriveBits']),
    };
    return suite.Open(keys, enc, ciphertext, { info });
  },
};

export const mdocContext = {
  crypto: {
    hpke,
    random: (length) => new Uint8Array(randomBytes(length)),
    digest: ({ digestAlgorithm, bytes }) =>
      new Uint8Array(createHash(digestAlgorithm.replace('-', '')).update(bytes).digest()),
  },
  cose: {
    sign1: {
      sign: async ({ toBeSigned, key: { jwk } }) =>
        new Uint8Array(
          sign(HASHES[jwk.crv], toBeSigned, { key: createPrivateKey({ key: jwk, format: 'jwk' }), ...RAW }),
        ),
      verify: async ({ toBeVerified, signature, key: { jwk } }) =>
        verify(HASHES[jwk.crv], toBeVerified, { key: createPublicKey({ key: jwk, format: 'jwk' }), ...RAW }, signature),
    },
  },
  x509: {
    getSubjectNameField: ({ certificate, field }) =>
      new X509Certificate(certificate).subject
        .split('\n')
        .flatMap((line) => (line.startsWith(`${field}=`) ? [line.slice(field.length + 1)] : [])),
    getPublicKey: async ({ certificate }) =>
      CoseKey.fromJwk(new X509Certificate(certificate).publicKey.export({ format: 'jwk' })),
    verifyCertificateChain,
    getCertificateData,
  },
};
