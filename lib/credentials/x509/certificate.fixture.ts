import { constants, generateKeyPairSync, randomBytes, sign, X509Certificate } from 'node:crypto';
import { AsnConvert, OctetString } from '@peculiar/asn1-schema';
import * as asn1 from '@peculiar/asn1-x509';

const KEYS = {
  'P-256': { make: ['ec', { namedCurve: 'P-256' }], hash: 'sha256', oid: '1.2.840.10045.4.3.2' },
  'P-384': { make: ['ec', { namedCurve: 'P-384' }], hash: 'sha384', oid: '1.2.840.10045.4.3.3' },
  'P-384 with SHA-256': { make: ['ec', { namedCurve: 'P-384' }], hash: 'sha256', oid: '1.2.840.10045.4.3.2' },
  'P-521': { make: ['ec', { namedCurve: 'P-521' }], hash: 'sha512', oid: '1.2.840.10045.4.3.4' },
  'P-256 with SHA-1': { make: ['ec', { namedCurve: 'P-256' }], hash: 'sha1', oid: '1.2.840.10045.4.1' },
  Ed25519: { make: ['ed25519'], hash: null, oid: '1.3.101.112' },
  RSA: { make: ['rsa', { modulusLength: 2048 }], hash: 'sha256', oid: '1.2.840.113549.1.1.11' },
  'RSA-PSS': {
    make: ['rsa', { modulusLength: 2048 }],
    hash: 'sha256',
    oid: '1.2.840.113549.1.1.10',
    // SHA-256, MGF1 with SHA-256, and a salt of 32 bytes.
    parameters: Uint8Array.from(
      Buffer.from(
        '3034a00f300d06096086480165030402010500a11c301a06092a864886f70d010108300d06096086480165030402010500a203020120',
        'hex',
      ),
    ).buffer,
    padding: { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 },
  },
  'RSA-1024': { make: ['rsa', { modulusLength: 1024 }], hash: 'sha256', oid: '1.2.840.113549.1.1.11' },
};

const namePart = (type, value) =>
  new asn1.RelativeDistinguishedName([new asn1.AttributeTypeAndValue({ type, value: new asn1.AttributeValue(value) })]);

const nameOf = ({ name, country }) =>
  new asn1.Name([
    ...(country ? [namePart('2.5.4.6', { printableString: country })] : []),
    namePart('2.5.4.3', { utf8String: name }),
  ]);

export const extension = (extnID, value, critical = true) =>
  new asn1.Extension({ extnID, critical, extnValue: new OctetString(AsnConvert.serialize(value)) });

/** Self-signed unless `issuer` is another result of this function. `x5c` runs from it up to the root. */
export function makeCertificate(name, options = {}) {
  const { issuer, ca = false, pathLength, dnsNames = [], uris = [], key = 'P-256', extensions = [] } = options;
  const { from = new Date('2020-01-01'), until = new Date('2049-01-01') } = options;
  const { usage = ca ? asn1.KeyUsageFlags.keyCertSign : asn1.KeyUsageFlags.digitalSignature } = options;
  const { publicKey, privateKey } = generateKeyPairSync(...KEYS[key].make);
  const own = { name, country: options.country, key, privateKey, keyId: randomBytes(20) };
  const by = issuer ?? own;
  const { oid, parameters, hash, padding } = KEYS[by.key];
  const algorithm = new asn1.AlgorithmIdentifier({ algorithm: oid, parameters });
  const otherNames = [
    ...dnsNames.map((dNSName) => new asn1.GeneralName({ dNSName })),
    ...uris.map((uniformResourceIdentifier) => new asn1.GeneralName({ uniformResourceIdentifier })),
  ];
  const keyIdentifier = new asn1.KeyIdentifier(by.keyId);
  const tbsCertificate = new asn1.TBSCertificate({
    version: asn1.Version.v3,
    serialNumber: Uint8Array.of(1, ...randomBytes(8)).buffer,
    signature: algorithm,
    issuer: nameOf(by),
    subject: nameOf(own),
    validity: new asn1.Validity({ notBefore: from, notAfter: until }),
    subjectPublicKeyInfo: AsnConvert.parse(
      publicKey.export({ type: 'spki', format: 'der' }),
      asn1.SubjectPublicKeyInfo,
    ),
    extensions: new asn1.Extensions([
      extension(asn1.id_ce_basicConstraints, new asn1.BasicConstraints({ cA: ca, pathLenConstraint: pathLength })),
      extension(asn1.id_ce_keyUsage, new asn1.KeyUsage(usage)),
      extension(asn1.id_ce_authorityKeyIdentifier, new asn1.AuthorityKeyIdentifier({ keyIdentifier }), false),
      ...(otherNames.length
        ? [extension(asn1.id_ce_subjectAltName, new asn1.SubjectAlternativeName(otherNames), false)]
        : []),
      ...extensions,
    ]),
  });
  const signature = sign(hash, Buffer.from(AsnConvert.serialize(tbsCertificate)), { key: by.privateKey, ...padding });
  const signatureValue = new Uint8Array(signature).buffer;
  const der = Buffer.from(
    AsnConvert.serialize(new asn1.Certificate({ tbsCertificate, signatureAlgorithm: algorithm, signatureValue })),
  );
  return {
    ...own,
    pem: new X509Certificate(der).toString(),
    x5c: [der.toString('base64'), ...(issuer?.x5c ?? [])],
    signer: {
      publicKey: publicKey.export({ format: 'jwk' }),
      sign: async (data) => sign(KEYS[key].hash, data, { key: privateKey, dsaEncoding: 'ieee-p1363' }),
    },
  };
}
