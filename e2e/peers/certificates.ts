import { generateKeyPairSync, randomBytes, sign, X509Certificate } from 'node:crypto';
import { AsnConvert, OctetString } from '@peculiar/asn1-schema';
import * as asn1 from '@peculiar/asn1-x509';

const generateKeys = () => generateKeyPairSync('ec', { namedCurve: 'P-256' });

const ROOT_NAME = 'Example Root';

function certify(subject, publicKey, rootKey, extensions) {
  const nameOf = (utf8String) => {
    const name = new asn1.AttributeTypeAndValue({ type: '2.5.4.3', value: new asn1.AttributeValue({ utf8String }) });
    return new asn1.Name([new asn1.RelativeDistinguishedName([name])]);
  };
  const ecdsaWithSha256 = new asn1.AlgorithmIdentifier({ algorithm: '1.2.840.10045.4.3.2' });
  const tbsCertificate = new asn1.TBSCertificate({
    version: asn1.Version.v3,
    serialNumber: Uint8Array.of(1, ...randomBytes(8)).buffer,
    signature: ecdsaWithSha256,
    issuer: nameOf(ROOT_NAME),
    subject: nameOf(subject),
    validity: new asn1.Validity({
      notBefore: new Date(Date.now() - 86_400_000),
      notAfter: new Date(Date.now() + 86_400_000),
    }),
    subjectPublicKeyInfo: AsnConvert.parse(
      publicKey.export({ type: 'spki', format: 'der' }),
      asn1.SubjectPublicKeyInfo,
    ),
    extensions: new asn1.Extensions(
      Object.entries(extensions).map(
        ([extnID, value]) => new asn1.Extension({ extnID, extnValue: new OctetString(AsnConvert.serialize(value)) }),
      ),
    ),
  });
  const signatureValue = Uint8Array.from(
    sign('sha256', Buffer.from(AsnConvert.serialize(tbsCertificate)), rootKey),
  ).buffer;
  const certificate = new asn1.Certificate({ tbsCertificate, signatureAlgorithm: ecdsaWithSha256, signatureValue });
  return new X509Certificate(Buffer.from(AsnConvert.serialize(certificate)));
}

/** A root, and a leaf under it for `host`. */
export function createCertificates(host: string) {
  const [rootKeys, keys, rootKeyId] = [generateKeys(), generateKeys(), randomBytes(20)];
  const root = certify(ROOT_NAME, rootKeys.publicKey, rootKeys.privateKey, {
    [asn1.id_ce_basicConstraints]: new asn1.BasicConstraints({ cA: true }),
  });
  const leaf = certify(host, keys.publicKey, rootKeys.privateKey, {
    [asn1.id_ce_subjectAltName]: new asn1.SubjectAlternativeName([new asn1.GeneralName({ dNSName: host })]),
    [asn1.id_ce_authorityKeyIdentifier]: new asn1.AuthorityKeyIdentifier({
      keyIdentifier: new asn1.KeyIdentifier(Uint8Array.from(rootKeyId)),
    }),
  });
  return {
    keys,
    x5c: [leaf.raw.toString('base64')],
    rootPem: root.toString(),
    rootKeyId: rootKeyId.toString('base64url'),
  };
}
