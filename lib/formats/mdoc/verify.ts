import { equalBytes } from '@noble/curves/utils.js';
import { sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { quote, Web5Error } from '../../common/errors.ts';
import { type CredentialChecks, settled } from '../../credentials/checks.ts';
import type { IssuerProof, VerificationContext } from '../../credentials/credential.ts';
import { invalid } from '../../credentials/errors.ts';
import { badCertificate, type Certificate } from '../../credentials/x509/certificate.ts';
import { checkChain } from '../../credentials/x509/chain.ts';
import { supportedCoseAlgorithm, verifySign1 } from '../../crypto/cose.ts';
import { credentialOf, openToken } from './decode.ts';
import type { IssuerSigned } from './issuer-signed.ts';

// ISO 18013-5, section 9.3.1.

const DIGESTS = new Map<string, (bytes: Uint8Array) => Uint8Array>([
  ['SHA-256', sha256],
  ['SHA-384', sha384],
  ['SHA-512', sha512],
]);

const LICENCE = 'org.iso.18013.5.1.mDL';
/** The key purpose of a document signer, in ISO 18013-5, in ISO 23220 and for the EU's PID. */
const SIGNER_PURPOSES = ['1.0.18013.5.1.2', '1.0.23220.4.1.2', '1.3.130.2.0.0.1.2'];
/** Any other in these arcs, or among those of PKIX, is a reader's, a web server's or the like. */
const OTHER_PURPOSE = /^(1\.0\.18013\.5\.1|1\.0\.23220\.4\.1|1\.3\.130\.2\.0\.0\.1|1\.3\.6\.1\.5\.5\.7\.3)\./;

/** Issuers round the time of signing down to midnight, so that it does not link a person's credentials. */
const ROUNDING_MS = 24 * 3600_000;

/** Deployed signers often name no purpose, and other types of document have purposes of their own. */
function maySign({ keyPurposes }: Certificate, docType: string): boolean {
  if (!keyPurposes || keyPurposes.some((purpose) => SIGNER_PURPOSES.includes(purpose))) return true;
  return docType !== LICENCE && keyPurposes.some((purpose) => !OTHER_PURPOSE.test(purpose));
}

function checkSigner(signer: Certificate, { docType, validityInfo: { signed } }: IssuerSigned['securityObject']): void {
  const named = `The certificate ${quote(signer.name)}`;
  if (!maySign(signer, docType)) throw badCertificate(`${named} is not a document signer's`);
  if (signed < signer.validFrom - ROUNDING_MS || signed > signer.validUntil) {
    throw badCertificate(`${named} was not valid when the mdoc was signed`);
  }
}

function checkDigests({ elements, securityObject: { digestAlgorithm, valueDigests } }: IssuerSigned): void {
  const digest = DIGESTS.get(digestAlgorithm);
  if (!digest) throw new Web5Error('unsupported', `The digest algorithm ${quote(digestAlgorithm)} is not supported`);
  for (const [nameSpace, all] of elements) {
    for (const [identifier, { digestId, item }] of all) {
      const signed = valueDigests.get(nameSpace)?.get(digestId);
      if (signed instanceof Uint8Array && equalBytes(signed, digest(item.written))) continue;
      throw invalid('badSignature', `The element ${quote(identifier)} is not as its issuer signed it`);
    }
  }
}

async function checkSignature(mdoc: IssuerSigned, x5c: unknown, context: VerificationContext): Promise<IssuerProof> {
  const { issuerAuth, securityObject } = mdoc;
  const { trusted, leaf, publicKey, root } = await checkChain(x5c, context);
  checkSigner(leaf, securityObject);
  if (!(await verifySign1(issuerAuth, issuerAuth.payload, publicKey))) {
    throw invalid('badSignature', "The issuer's signature does not hold");
  }
  // The elements are signed through their digests, so the signature says nothing of them without this.
  checkDigests(mdoc);
  return { by: 'certificate', trusted, certificateName: leaf.name, rootName: root.name };
}

export function mdocChecks(token: string, maxBytes: number): CredentialChecks {
  const mdoc = openToken(token, maxBytes);
  const credential = credentialOf(token, mdoc);
  return {
    credential,
    // An mdoc names no schema, whatever its namespaces are called.
    stated: {},
    structure: settled,
    algorithm: () => supportedCoseAlgorithm(mdoc.issuerAuth),
    signature: (context) => checkSignature(mdoc, credential.x5c, context),
    dates: settled,
    claims: settled,
  };
}
