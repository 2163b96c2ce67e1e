import * as v from 'valibot';
import { quote } from '../../common/errors.ts';
import { isJsonObject, type JsonObject, parseJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import { freshnessMs, type HttpResponse, responseText } from '../../http/guarded-fetch.ts';
import { type DidMethod, serverHttp } from '../method.ts';
import { readMetadata } from '../read-document.ts';
import { isResolutionErrorCode, ResolutionError, type ResolutionErrorCode } from '../resolution.ts';

// The HTTP binding of DID Resolution. The person chose this server, so its word on equivalent DIDs counts.

const ACCEPT = 'application/ld+json;profile="https://w3id.org/did-resolution", application/did-resolution;q=0.9';

const ERROR_BY_STATUS: Record<number, ResolutionErrorCode> = {
  400: 'invalidDid',
  404: 'notFound',
  406: 'representationNotSupported',
  501: 'methodNotSupported',
};

/** The error is a name such as `notFound`, or since DID Resolution 0.3 an object whose `type` ends in `#NOT_FOUND`. */
function reportedError({ didResolutionMetadata }: JsonObject): { name: string; words: string } | undefined {
  const error = isJsonObject(didResolutionMetadata) ? didResolutionMetadata.error : undefined;
  if (!error) return undefined;
  const { type, code, title, detail, message } = isJsonObject(error) ? error : ({ type: error } as JsonObject);
  const [name = ''] = [type, code].filter((text) => typeof text === 'string');
  const [words = name] = [detail, message, title].filter((text) => typeof text === 'string');
  const last = name.slice(name.lastIndexOf('#') + 1);
  const inCamelCase = last.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return { name: /[a-z]/.test(last) ? last : inCamelCase, words };
}

function bodyOf(response: HttpResponse): JsonObject {
  try {
    return parseJsonObject(responseText(response), "The resolver's answer");
  } catch (error) {
    if (response.ok) throw error;
    return {};
  }
}

export const universalResolver: DidMethod = {
  usesNetwork: () => true,

  async resolve({ did }, context) {
    const { universalResolver: server = '' } = context.servers;
    const base = server.replace(/(\/1\.0(\/identifiers)?)?\/?$/, '');
    const response = await serverHttp(context)(
      `${base}/1.0/identifiers/${did.includes('%') ? encodeURIComponent(did) : did}`,
      {
        headers: { accept: ACCEPT },
        // Room for the metadata around a document.
        maxBytes: 2 * LIMITS.didDocumentBytes,
      },
    );
    const body = bodyOf(response);
    const { didDocument, didDocumentMetadata } =
      response.ok && 'id' in body ? ({ didDocument: body } as JsonObject) : body;
    const document = validate(v.nullish(jsonObject), didDocument, 'result.didDocument');
    const documentMetadata = readMetadata(didDocumentMetadata);
    const answer = {
      resolutionMetadata: { resolvedBy: new URL(response.url).origin },
      freshnessMs: freshnessMs(response.headers),
    };
    if (response.status === 410 || documentMetadata.deactivated) {
      return { ...answer, document: null, documentMetadata: { ...documentMetadata, deactivated: true } };
    }
    const reported = reportedError(body);
    if (response.ok && document && !reported) return { ...answer, document, documentMetadata };
    const code = isResolutionErrorCode(reported?.name)
      ? reported.name
      : (ERROR_BY_STATUS[response.status] ?? 'internalError');
    const detail = `The Universal Resolver answered ${reported?.words ? quote(reported.words) : `with status ${response.status}`}`;
    throw new ResolutionError(code, detail, { retryable: code === 'internalError' });
  },
};
