import { generateKeyPairSync, type KeyObject, randomBytes, sign, X509Certificate } from 'node:crypto';
import { AsnConvert } from '@peculiar/asn1-schema';
import * as asn1 from '@peculiar/asn1-x509';

export interface CertifiedKey {
  privateKey: KeyObject;
  certificate: X509Certificate;
}

const [COMMON_NAME, COUNTRY] = ['2.5.4.3', '2.5.4.6'];
const ECDSA_WITH_SHA256 = '1.2.840.10045.4.3.2';
const DAY_MS = 24 * 3600_000;

const attribute = (type: string, printableString: string): asn1.RelativeDistinguishedName =>
  new asn1.RelativeDistinguishedName([
    new asn1.AttributeTypeAndValue({ type, value: new asn1.AttributeValue({ printableString }) }),
  ]);

/** A key that certifies itself, in a country that does not exist. A real office's is certified by its state's root. */
export function selfCertify(name: string): CertifiedKey {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const subject = new asn1.Name([attribute(COUNTRY, 'ZZ'), attribute(COMMON_NAME, name)]);
  const signatureAlgorithm = new asn1.AlgorithmIdentifier({ algorithm: ECDSA_WITH_SHA256 });
  const [notBefore, notAfter] = [new Date(Date.now() - DAY_MS), new Date(Date.now() + 730 * DAY_MS)];
  const tbsCertificate = new asn1.TBSCertificate({
    version: asn1.Version.v3,
    serialNumber: Uint8Array.of(1, ...randomBytes(8)).buffer,
    signature: signatureAlgorithm,
    issuer: subject,
    subject,
    validity: new asn1.Validity({ notBefore, notAfter }),
    subjectPublicKeyInfo: AsnConvert.parse(
      publicKey.export({ type: 'spki', format: 'der' }),
      asn1.SubjectPublicKeyInfo,
    ),
  });
  const { buffer } = Uint8Array.from(sign('sha256', Buffer.from(AsnConvert.serialize(tbsCertificate)), privateKey));
  const signed = new asn1.Certificate({ tbsCertificate, signatureAlgorithm, signatureValue: buffer });
  return { privateKey, certificate: new X509Certificate(Buffer.from(AsnConvert.serialize(signed))) };
}
