import { createPublicKey } from 'node:crypto';
import { makeCertificate } from '../../lib/credentials/x509/certificate.fixture.ts';

/** A root, and a leaf under it for `host`. As HAIP has it, `x5c` leaves the root out. */
export function createCertificates(host: string) {
  const root = makeCertificate('Example Root', { ca: true });
  const { privateKey, x5c } = makeCertificate(host, { issuer: root, dnsNames: [host] });
  return {
    keys: { privateKey, publicKey: createPublicKey(privateKey) },
    x5c: x5c.slice(0, 1),
    rootPem: root.pem,
    rootKeyId: root.keyId.toString('base64url'),
  };
}
