import * as v from 'valibot';
import { toBase64Url } from '../../common/bytes.ts';
import { cborBudget, cborObject, type EmbeddedCbor, embedCbor, embeddedSchema, encodeCbor } from '../../common/cbor.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import { type Check, settled } from '../../credentials/checks.ts';
import { invalid } from '../../credentials/errors.ts';
import { signerFor } from '../../credentials/holder.ts';
import {
  algorithmNameOf,
  readCoseKey,
  readSign1,
  type Sign1,
  signDetached,
  supportedCoseAlgorithm,
  verifySign1,
  writeSign1,
} from '../../crypto/cose.ts';
import type { Expected, Format, OpenedPresentation, Transcript } from '../format.ts';
import { BY_ELEMENT } from './claims.ts';
import { openToken } from './decode.ts';
import { assertVersion, type IssuerSigned, readIssuerSigned, writeIssuerSigned } from './issuer-signed.ts';
import { decodeToken } from './token.ts';

// DeviceResponse and device authentication (ISO 18013-5, sections 8.3.2.1.2.2 and 9.1.3).

const STATUS_OK = 0;

const responseSchema = cborObject({
  version: v.string(),
  status: v.number(),
  documents: v.optional(v.pipe(v.array(v.unknown()), v.maxLength(LIMITS.credentialsPerCall)), []),
});

const documentSchema = cborObject({
  docType: v.string(),
  issuerSigned: v.unknown(),
  deviceSigned: cborObject({
    nameSpaces: embeddedSchema,
    deviceAuth: cborObject({ deviceSignature: v.optional(v.unknown()) }),
  }),
});

interface Document {
  docType: string;
  mdoc: IssuerSigned;
  /** The holder's own word. It is signed along, and never read as claims. */
  deviceElements: EmbeddedCbor;
  /** Absent where the device gave a MAC, which only the reader's private key can check. */
  signature: Sign1 | undefined;
}

const deviceAuthentication = (transcript: Transcript, docType: string, deviceElements: EmbeddedCbor): Uint8Array =>
  embedCbor(['DeviceAuthentication', transcript, docType, deviceElements]).written;

const responseOf = (documents: unknown[]): string =>
  toBase64Url(encodeCbor({ version: '1.0', documents, status: STATUS_OK }));

export const present: Format['present'] = async ([{ credential, disclose }], holder, { transcript }) => {
  if (!holder || !transcript) {
    throw new Web5Error('unsupported', 'An mdoc is presented only over OpenID4VP or org-iso-mdoc, with its device key');
  }
  const mdoc = openToken(credential.token);
  const { docType } = mdoc.securityObject;
  const nameSpaces = embedCbor({});
  const signer = await signerFor(holder, credential);
  const signature = await signDetached(deviceAuthentication(transcript, docType, nameSpaces), signer);
  const isSent = BY_ELEMENT.revealedBy(disclose);
  const document = {
    docType,
    issuerSigned: writeIssuerSigned(mdoc, (...path) => isSent(path)),
    deviceSigned: { nameSpaces, deviceAuth: { deviceSignature: writeSign1(signature) } },
  };
  return { token: responseOf([document]), algorithm: algorithmNameOf(signature) };
};

function documentsOf(token: string): unknown[] {
  const response = decodeToken(token, LIMITS.presentationBytes);
  const { version, status, documents } = validate(responseSchema, response, 'DeviceResponse');
  assertVersion(version, 'The response');
  if (status !== STATUS_OK) throw invalid('malformed', `The response reports the error ${status}`);
  if (documents.length === 0) throw invalid('malformed', 'The response holds no document');
  return documents;
}

export function merge(tokens: readonly string[]): string {
  const merged = responseOf(tokens.flatMap(documentsOf));
  if (merged.length <= LIMITS.presentationBytes) return merged;
  throw new Web5Error('tooLarge', `The response is larger than ${describeBytes(LIMITS.presentationBytes)}`);
}

function signatureOf({ signature }: Document): Sign1 {
  if (signature) return signature;
  throw new Web5Error('unsupported', 'The mdoc has no device signature, and a device MAC is not supported', {
    reason: 'unsupportedAlgorithm',
  });
}

async function checkSignature(document: Document, transcript: Transcript | undefined): Promise<void> {
  if (!transcript) {
    throw new Web5Error('unsupported', 'A device signature can be checked only with the request that it answers', {
      reason: 'needsRequest',
    });
  }
  const { docType, mdoc, deviceElements } = document;
  const key = readCoseKey(mdoc.securityObject.deviceKeyInfo.deviceKey, 'The device key');
  if (await verifySign1(signatureOf(document), deviceAuthentication(transcript, docType, deviceElements), key)) return;
  throw invalid('badSignature', 'The device signature does not hold: it is for another request, or by another key');
}

function checkDocType({ docType, mdoc: { securityObject } }: Document): void {
  if (docType === securityObject.docType) return;
  const message = `The document calls itself ${quote(docType)}, but was issued as ${quote(securityObject.docType)}`;
  throw invalid('claimMismatch', message);
}

function checksOf(documents: Document[], { transcript }: Expected): Check[] {
  const checkSignatures = (): Promise<unknown> => Promise.all(documents.map((one) => checkSignature(one, transcript)));
  return [
    { name: 'structure', run: settled },
    { name: 'algorithm', run: () => documents.map(signatureOf).map(supportedCoseAlgorithm) },
    { name: 'signature', needs: 'algorithm', run: checkSignatures },
    { name: 'claims', run: () => documents.map(checkDocType) },
    // The key that the issuer named has signed the transcript, which holds the verifier and its nonce.
    ...(['dates', 'audience', 'challenge', 'holder'] as const).map(
      (name): Check => ({ name, needs: 'signature', run: settled }),
    ),
  ];
}

export function openPresentation(token: string): OpenedPresentation {
  const budget = cborBudget('The response');
  const documents = documentsOf(token).map((value): Document => {
    const { docType, issuerSigned, deviceSigned } = validate(documentSchema, value, 'Document');
    const { deviceSignature } = deviceSigned.deviceAuth;
    return {
      docType,
      mdoc: readIssuerSigned(issuerSigned, budget),
      deviceElements: deviceSigned.nameSpaces,
      signature: deviceSignature === undefined ? undefined : readSign1(deviceSignature, 'deviceSignature'),
    };
  });
  const signature = documents[0]?.signature;
  return {
    token,
    holder: undefined,
    algorithm: signature ? algorithmNameOf(signature) : 'none',
    credentials: documents.map(({ mdoc }) => toBase64Url(encodeCbor(writeIssuerSigned(mdoc, () => true)))),
    checks: (expected) => checksOf(documents, expected),
  };
}
