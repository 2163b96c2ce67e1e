import * as v from 'valibot';
import { toTimestamp } from '../../common/clock.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject, type JsonObject, parseJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import { freshnessMs, type HttpResponse, responseText } from '../../http/guarded-fetch.ts';
import { EDDSA_JCS_2022, type Proof, proofSchema, verifyProof } from '../data-integrity.ts';
import { absoluteId, type DidDocument, methodsFor, publicKeyOf, SIGNING_RELATIONSHIPS } from '../document.ts';
import { fetchHosted, fileServices, fileUrl } from '../hosting.ts';
import type { DidMethod, MethodContext, Resolved } from '../method.ts';
import { readDocument, readMetadata } from '../read-document.ts';
import { type DocumentMetadata, ResolutionError } from '../resolution.ts';
import { didKeyDocument } from './key.ts';

const MAX_PROOFS = 8;

/** Other metadata is dropped. Above all, a web server cannot prove `equivalentId` or `canonicalId`. */
const BELIEVED_METADATA = ['created', 'updated', 'versionId', 'nextUpdate', 'deactivated'];

/** Static hosts label JSON in many ways, so the label matters only once the content has failed. */
function readJson(response: HttpResponse): JsonObject {
  try {
    return parseJsonObject(responseText(response), 'did.json');
  } catch (error) {
    const type = response.headers.get('content-type') ?? '';
    if (!(error instanceof Web5Error) || /^$|json|^text\/plain|octet-stream/i.test(type)) throw error;
    throw new ResolutionError('representationNotSupported', `did.json is ${quote(type)}, not JSON`);
  }
}

function headerMetadata(headers: Headers): DocumentMetadata {
  const modified = Date.parse(headers.get('last-modified') ?? '');
  const etag = headers.get('etag');
  return {
    ...(!Number.isNaN(modified) && { updated: toTimestamp(modified) }),
    ...(etag && { etag, versionId: etag.replace(/^(W\/)?"(.*)"$/, '$2') }),
  };
}

/** A key of the document itself, or of a did:key that it names as its controller. */
function keyFor({ verificationMethod, proofPurpose }: Proof, document: DidDocument): Jwk {
  const id = absoluteId(verificationMethod, document);
  const controller = asList(document.controller).find((did) => did.startsWith('did:key:') && id.startsWith(`${did}#`));
  const purpose = SIGNING_RELATIONSHIPS.find((relationship) => relationship === proofPurpose);
  const listed = purpose ? methodsFor(controller ? didKeyDocument(controller) : document, purpose) : [];
  const method = listed.find((candidate) => candidate.id === id);
  if (method) return publicKeyOf(method);
  throw new ResolutionError(
    'invalidDidDocument',
    `The proof's key ${quote(id)} is not listed for ${quote(proofPurpose)}`,
  );
}

/** Whether there was a proof to check. Those of other suites are left alone. */
async function checkProofs(document: JsonObject, parts: JsonObject[], nowMs: number): Promise<boolean> {
  let checked = false;
  for (const { proof: attached, ...content } of parts) {
    const known = asList(attached).filter((proof) => isJsonObject(proof) && proof.cryptosuite === EDDSA_JCS_2022);
    for (const proof of validate(v.pipe(v.array(proofSchema), v.maxLength(MAX_PROOFS)), known, 'proof')) {
      if (!(await verifyProof(content, proof, keyFor(proof, readDocument(document)), nowMs))) {
        throw new ResolutionError('invalidDidDocument', "The document's proof does not match, or has expired");
      }
      checked = true;
    }
  }
  return checked;
}

export async function resolveWeb(location: string, { http, now }: MethodContext): Promise<Resolved> {
  const response = await fetchHosted(http, fileUrl(location, 'did.json'), {
    headers: { accept: 'application/did+json, application/json, */*;q=0.1' },
    maxBytes: LIMITS.didDocumentBytes,
  });
  const file = readJson(response);
  const isEnvelope = 'didDocument' in file && !('id' in file);
  const document = isEnvelope ? validate(v.nullable(jsonObject), file.didDocument, 'did.json.didDocument') : file;
  const { proof: detached, ...metadata } = readMetadata(isEnvelope ? file.didDocumentMetadata : undefined);
  const stated = Object.fromEntries(Object.entries(metadata).filter(([name]) => BELIEVED_METADATA.includes(name)));
  if (!document && !stated.deactivated) throw new ResolutionError('notFound', 'did.json holds no document');

  // A proof sits in the document, beside it in the metadata, or on the whole envelope.
  const around = isEnvelope ? [{ ...document, proof: detached }, file] : [];
  const proofVerified = document !== null && (await checkProofs(document, [document, ...around], now()));
  return {
    document,
    documentMetadata: { ...headerMetadata(response.headers), ...stated },
    resolutionMetadata: proofVerified ? { proofVerified } : {},
    source: response.body,
    freshnessMs: freshnessMs(response.headers),
  };
}

export const webMethod: DidMethod = {
  usesNetwork: () => true,
  implicitServices: ({ id }) => fileServices(id),
  resolve: ({ id }, context) => resolveWeb(id, context),
};
