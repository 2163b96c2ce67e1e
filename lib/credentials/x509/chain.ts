import type { Clock } from '../../common/clock.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import { assertValidAt } from '../../crypto/jwt.ts';
import type { VerificationContext } from '../credential.ts';
import { badCertificate, type Certificate, type CertificateChain, parseX5c } from './certificate.ts';
import { parsePem } from './pem.ts';
import { certifiedKey, isSignedBy } from './signature.ts';

export interface CheckedChain {
  /** Whether it ends at a trusted certificate. Anyone can make a chain that does not, with any names in it. */
  trusted: boolean;
  leaf: Certificate;
  /** The leaf's key. */
  publicKey: Jwk;
  /** The trusted certificate at which it ends, or else its last. */
  root: Certificate;
}

const named = ({ name }: Certificate): string => `The certificate ${quote(name)}`;

function assertUsable(certificate: Certificate, now: number): void {
  assertValidAt(certificate, now, named(certificate));
  const [unknown] = certificate.unknownConstraints;
  if (unknown) {
    const message = `${named(certificate)} is restricted by the extension ${quote(unknown)}, which is not supported`;
    throw new Web5Error('unsupported', message, { reason: 'badCertificate' });
  }
}

/** RFC 5280, sections 6.1.3 and 6.1.4, for one more step up from `path`. */
async function assertExtends(path: CertificateChain, issuer: Certificate, now: number): Promise<void> {
  const [leaf, ...intermediates] = path;
  const issued = intermediates.at(-1) ?? leaf;
  if (issued.issuer !== issuer.subject || !(await isSignedBy(issued, issuer))) {
    throw badCertificate(`${named(issued)} was not issued by ${quote(issuer.name)}`);
  }
  assertUsable(issuer, now);
  if (!issuer.isAuthority || issuer.keyUsage?.includes('keyCertSign') === false) {
    throw badCertificate(`${named(issuer)} may not issue certificates`);
  }
  const counted = intermediates.filter((authority) => authority.subject !== authority.issuer);
  if (counted.length > (issuer.maxPathLength ?? Number.POSITIVE_INFINITY)) {
    throw badCertificate(`${named(issuer)} allows fewer authorities below it`);
  }
}

/** A trusted certificate vouches only within its own dates and constraints. */
async function findAnchor(
  path: CertificateChain,
  anchors: Certificate[],
  now: number,
): Promise<Certificate | undefined> {
  const last = path.at(-1);
  if (anchors.some(({ hash }) => hash === last?.hash)) return last;
  for (const anchor of anchors.filter(({ subject }) => subject === last?.issuer)) {
    try {
      await assertExtends(path, anchor, now);
      return anchor;
    } catch (error) {
      // Another may have the same name: a renewed root does.
      if (!(error instanceof Web5Error)) throw error;
    }
  }
  return undefined;
}

/**
 * Checks the `x5c` of a JOSE header. It throws for a chain that is unsound, but not for one that is merely
 * untrusted: look at `trusted`. Revocation is not checked, and neither is the token's own signature.
 */
export async function checkChain(
  x5c: unknown,
  { trustedCertificates, now }: Pick<VerificationContext, 'trustedCertificates' | 'now'>,
): Promise<CheckedChain> {
  return followChain(x5c, trustedCertificates.flatMap(parsePem), now());
}

/** Whether `authority` is in the chain, or issued a certificate that is. */
export async function endsAt(x5c: unknown, authority: Certificate, now: Clock): Promise<boolean> {
  return (await followChain(x5c, [authority], now())).trusted;
}

async function followChain(x5c: unknown, anchors: Certificate[], now: number): Promise<CheckedChain> {
  const [leaf, ...issuers] = parseX5c(x5c);
  assertUsable(leaf, now);
  if (leaf.keyUsage?.some((usage) => usage === 'digitalSignature' || usage === 'nonRepudiation') === false) {
    throw badCertificate(`${named(leaf)} may not sign`);
  }
  const publicKey = await certifiedKey(leaf);
  const path: CertificateChain = [leaf];
  let anchor = await findAnchor(path, anchors, now);
  for (const issuer of issuers) {
    if (anchor) break;
    await assertExtends(path, issuer, now);
    path.push(issuer);
    anchor = await findAnchor(path, anchors, now);
  }
  return { trusted: anchor !== undefined, leaf, publicKey, root: anchor ?? path.at(-1) ?? leaf };
}
