import * as v from 'valibot';
import { quote, Web5Error } from '../../../common/errors.ts';
import { type JsonObject, parseJson } from '../../../common/json.ts';
import { LIMITS } from '../../../common/limits.ts';
import { jsonObject, validate } from '../../../common/validate.ts';
import { freshnessMs, type Http, type HttpResponse, responseText } from '../../../http/guarded-fetch.ts';
import { urlAt } from '../../method.ts';

// The Sidetree REST API.

export interface AnchoredState {
  /** Null once the DID is deactivated. */
  document: JsonObject | null;
  commitments: { updateCommitment?: string; recoveryCommitment?: string };
  freshnessMs?: number | undefined;
}

/** Room for the metadata around a document. */
const MAX_ANSWER_BYTES = 2 * LIMITS.didDocumentBytes;

/** A node takes one operation for a DID in each batch, and refuses another with this code until it is written. */
const ALREADY_QUEUED = 'queueing_multiple_operations_per_did_not_allowed';

const resultSchema = v.object({
  didDocument: jsonObject,
  didDocumentMetadata: v.object({
    deactivated: v.optional(v.boolean()),
    method: v.object({
      published: v.boolean(),
      updateCommitment: v.exactOptional(v.string()),
      recoveryCommitment: v.exactOptional(v.string()),
    }),
  }),
});

function outage({ status }: HttpResponse): Web5Error {
  return new Web5Error('unavailable', `The ION node answered with status ${status}`, { reason: 'serverError' });
}

/** Undefined where the node says that nothing is anchored. */
export async function fetchAnchored(
  node: string,
  { did, shortForm }: { did: string; shortForm: string },
  http: Http,
): Promise<AnchoredState | undefined> {
  const response = await http(urlAt(node, `identifiers/${did}`), { maxBytes: MAX_ANSWER_BYTES });
  if (response.status === 410) return { document: null, commitments: {} };
  // A node knows every long form, so there a 404 comes from a wrong address and must not revive the first keys.
  if (response.status === 404 && did === shortForm) return undefined;
  if (!response.ok) throw outage(response);
  const what = "The ION node's answer";
  const result = validate(resultSchema, parseJson(responseText(response), what), what, 'unavailable');
  const { published, ...commitments } = result.didDocumentMetadata.method;
  if (!published) return undefined;
  const document = result.didDocumentMetadata.deactivated ? null : result.didDocument;
  return { document, commitments, freshnessMs: freshnessMs(response.headers) };
}

/** `busy`: the node has an operation for the DID in its queue already, this one or another. */
export async function submitOperation(node: string, operation: JsonObject, http: Http): Promise<'taken' | 'busy'> {
  const response = await http(urlAt(node, 'operations'), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(operation),
    maxBytes: MAX_ANSWER_BYTES,
  });
  if (response.ok) return 'taken';
  if (response.status === 409) return 'busy';
  if (response.status !== 400) throw outage(response);
  const explanation = responseText(response);
  if (explanation.includes(ALREADY_QUEUED)) return 'busy';
  throw new Web5Error('invalidRequest', `The ION node refused the operation: ${quote(explanation)}`, {
    reason: 'operationRefused',
  });
}
