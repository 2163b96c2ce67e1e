import { sha256 } from '@noble/hashes/sha2.js';
import { AsnConvert } from '@peculiar/asn1-schema';
import * as asn1 from '@peculiar/asn1-x509';
import { base64 } from '@scure/base';
import { BoundedCache } from '../../common/bounded-cache.ts';
import { type Bytes, toBase64Url } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { describeBytes } from '../../common/limits.ts';
import { invalid } from '../errors.ts';

/** An X.509 certificate (RFC 5280), read but not verified. Its names are its own claims. */
export interface Certificate {
  der: Uint8Array;
  /** The SHA-256 of `der` in base64url, as in `x5t#S256` and the client id prefix `x509_hash`. */
  hash: string;
  /** Distinguished names, such as `C=DE, O=Example, CN=Root`. */
  subject: string;
  issuer: string;
  /** The subject's common name, or else its organisation, or else all of it. */
  name: string;
  validFrom: number;
  validUntil: number;
  /** Subject alternative names. DNS names are in lower case. */
  dnsNames: string[];
  uris: string[];
  /** In base64url, as DCQL's `trusted_authorities` gives it. */
  authorityKeyId: string | undefined;
  isAuthority: boolean;
  maxPathLength: number | undefined;
  /** Undefined where the certificate sets no limit. */
  keyUsage: asn1.KeyUsageType[] | undefined;
  /** The ids in its extended key usage, where it has one. */
  keyPurposes: string[] | undefined;
  /** The ids of extensions that restrict it in a way that is not checked here. */
  unknownConstraints: string[];
  publicKeyInfo: asn1.SubjectPublicKeyInfo;
  signature: { algorithm: string; parameters: ArrayBuffer | undefined; signed: Bytes; value: Bytes };
}

/** The signer's certificate first, then each one's issuer. */
export type CertificateChain = [Certificate, ...Certificate[]];

const MAX_CHAIN_LENGTH = 8;
const MAX_CERTIFICATE_BYTES = 32 * 1024;

const COMMON_NAME = '2.5.4.3';
const ORGANISATION = '2.5.4.10';
const ATTRIBUTE_LABELS = new Map([
  [COMMON_NAME, 'CN'],
  ['2.5.4.6', 'C'],
  ['2.5.4.7', 'L'],
  ['2.5.4.8', 'ST'],
  [ORGANISATION, 'O'],
  ['2.5.4.11', 'OU'],
]);

/** Any policy is accepted, and key purposes are left to the formats that define one. */
const UNDERSTOOD_EXTENSIONS = [
  asn1.id_ce_basicConstraints,
  asn1.id_ce_keyUsage,
  asn1.id_ce_subjectAltName,
  asn1.id_ce_extKeyUsage,
  asn1.id_ce_certificatePolicies,
];

export function badCertificate(message: string): Web5Error {
  return invalid('badCertificate', message);
}

/** Escapes the separators, so that two names read alike only where they are alike. */
function formatName(name: asn1.Name): string {
  const format = ({ type, value }: asn1.AttributeTypeAndValue): string =>
    `${ATTRIBUTE_LABELS.get(type) ?? type}=${value.toString().replace(/[\\,+]/g, '\\$&')}`;
  return Array.from(name, (part) => Array.from(part, format).join('+')).join(', ');
}

function attributeOf(name: asn1.Name, wanted: string): string | undefined {
  const attributes = Array.from(name, (part) => [...part]).flat();
  return attributes.findLast(({ type }) => type === wanted)?.value.toString();
}

function extensionIn<Value>(extensions: asn1.Extension[], id: string, type: new () => Value): Value | undefined {
  const found = extensions.find(({ extnID }) => extnID === id);
  return found && AsnConvert.parse(found.extnValue, type);
}

/** A list that cannot be read allows no purpose. It spoils nothing else, since a stored certificate may have one. */
function keyPurposesIn(extensions: asn1.Extension[]): string[] | undefined {
  try {
    const purposes = extensionIn(extensions, asn1.id_ce_extKeyUsage, asn1.ExtendedKeyUsage);
    return purposes && [...purposes];
  } catch {
    return [];
  }
}

function readCertificate(der: Uint8Array): Certificate {
  const {
    tbsCertificate: body,
    tbsCertificateRaw,
    signatureAlgorithm,
    signatureValue,
  } = AsnConvert.parse(der, asn1.Certificate);
  const extensions = [...(body.extensions ?? [])];
  const repeatsExtension = new Set(extensions.map(({ extnID }) => extnID)).size < extensions.length;
  const [validFrom, validUntil] = [body.validity.notBefore, body.validity.notAfter].map((time) =>
    Number(time.getTime()),
  );
  if (!tbsCertificateRaw || repeatsExtension || !signatureAlgorithm.isEqual(body.signature)) throw new SyntaxError();
  if (validFrom === undefined || validUntil === undefined || !(validFrom <= validUntil)) throw new RangeError();

  const constraints = extensionIn(extensions, asn1.id_ce_basicConstraints, asn1.BasicConstraints);
  const otherNames = [...(extensionIn(extensions, asn1.id_ce_subjectAltName, asn1.SubjectAlternativeName) ?? [])];
  const keyId = extensionIn(extensions, asn1.id_ce_authorityKeyIdentifier, asn1.AuthorityKeyIdentifier)?.keyIdentifier;
  const subject = formatName(body.subject);
  return {
    der,
    hash: toBase64Url(sha256(der)),
    subject,
    issuer: formatName(body.issuer),
    name: attributeOf(body.subject, COMMON_NAME) ?? attributeOf(body.subject, ORGANISATION) ?? subject,
    validFrom,
    validUntil,
    dnsNames: otherNames.flatMap(({ dNSName }) => dNSName?.toLowerCase() ?? []),
    uris: otherNames.flatMap(({ uniformResourceIdentifier }) => uniformResourceIdentifier ?? []),
    authorityKeyId: keyId && toBase64Url(new Uint8Array(keyId.buffer)),
    isAuthority: constraints?.cA ?? false,
    maxPathLength: constraints?.pathLenConstraint,
    keyUsage: extensionIn(extensions, asn1.id_ce_keyUsage, asn1.KeyUsage)?.toJSON(),
    keyPurposes: keyPurposesIn(extensions),
    // Name constraints bind even where an authority leaves them non-critical for the sake of old software.
    unknownConstraints: extensions
      .filter(({ extnID, critical }) => critical || extnID === asn1.id_ce_nameConstraints)
      .map(({ extnID }) => extnID)
      .filter((id) => !UNDERSTOOD_EXTENSIONS.includes(id)),
    publicKeyInfo: body.subjectPublicKeyInfo,
    signature: {
      algorithm: signatureAlgorithm.algorithm,
      parameters: signatureAlgorithm.parameters ?? undefined,
      signed: new Uint8Array(tbsCertificateRaw),
      value: new Uint8Array(signatureValue),
    },
  };
}

/** Matching decodes thousands of credentials, which share a few certificates. */
const certificates = new BoundedCache<Certificate>(64, () => 0);

/** From DER in base64, as both `x5c` and PEM hold it. */
export function parseCertificate(encoded: string, what: string): Certificate {
  if (encoded.length > (MAX_CERTIFICATE_BYTES * 4) / 3) {
    throw new Web5Error('tooLarge', `${what} is larger than ${describeBytes(MAX_CERTIFICATE_BYTES)}`);
  }
  try {
    const certificate = certificates.get(encoded) ?? readCertificate(base64.decode(encoded.replace(/\s/g, '')));
    certificates.set(encoded, certificate);
    return certificate;
  } catch {
    throw badCertificate(`${what} is not an X.509 certificate`);
  }
}

/** Reads the `x5c` of a JOSE header (RFC 7515, section 4.1.6). */
export function parseX5c(x5c: unknown): CertificateChain {
  if (!Array.isArray(x5c) || !x5c.every((entry) => typeof entry === 'string')) {
    throw badCertificate('x5c is not a list of certificates');
  }
  if (x5c.length > MAX_CHAIN_LENGTH) {
    throw new Web5Error('tooLarge', `x5c holds more than ${MAX_CHAIN_LENGTH} certificates`);
  }
  const [leaf, ...issuers] = x5c.map((encoded, index) => parseCertificate(encoded, `x5c[${index}]`));
  if (!leaf) throw badCertificate('x5c holds no certificate');
  return [leaf, ...issuers];
}
