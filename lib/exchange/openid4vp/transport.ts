import { Web5Error } from '../../common/errors.ts';
import { type JsonObject, parseJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { type Http, type HttpRequest, type HttpResponse, responseText } from '../../http/guarded-fetch.ts';
import type { PostDestination } from './request.ts';

export const FORM_TYPE = 'application/x-www-form-urlencoded';

const MAX_REPLY_BYTES = 256 * 1024;
const MAX_REASON_LENGTH = 300;

/** The verifier has taken the response. */
export interface Receipt {
  /** Where it wants the person to go next: an `http:` or `https:` URL. */
  redirectUri?: string;
  /** It named some other kind of address, which must not be opened. */
  redirectRefused?: true;
}

/** A JSON object, or else the text, or nothing where it is neither. Deployed verifiers send all three. */
function replyIn(response: HttpResponse): { json?: JsonObject; text?: string } {
  let text: string | undefined;
  try {
    text = responseText(response);
    return { json: parseJsonObject(text, 'The reply') };
  } catch (error) {
    if (!(error instanceof Web5Error)) throw error;
    return text !== undefined && !text.trimStart().startsWith('<') ? { text } : {};
  }
}

/** The verifier's own reason for a failure, ready to end a sentence. */
export function reasonIn(response: HttpResponse): string {
  const { json = {}, text } = replyIn(response);
  const reason = [json.error_description, json.description, json.detail, json.message, json.error, text]
    .find((each): each is string => typeof each === 'string' && each.trim() !== '')
    ?.trim();
  if (reason === undefined) return '';
  return `: "${reason.slice(0, MAX_REASON_LENGTH)}${reason.length > MAX_REASON_LENGTH ? '…' : ''}"`;
}

/** Fetches what a parameter refers to. */
export async function dereference(
  parameters: JsonObject,
  name: string,
  http: Http,
  request: Omit<HttpRequest, 'maxBytes'>,
): Promise<string> {
  const address = validate(nonEmptyString, parameters[name], name);
  const response = await http(address, { ...request, maxBytes: LIMITS.requestBytes });
  if (!response.ok) {
    const message = `${new URL(address).host} answered ${name} with status ${response.status}${reasonIn(response)}`;
    throw new Web5Error('unavailable', message, { reason: 'requestUnavailable' });
  }
  return responseText(response).trim();
}

function receiptFor(address: unknown): Receipt {
  if (address === undefined || address === null || address === '') return {};
  const url = typeof address === 'string' && URL.canParse(address) ? new URL(address) : undefined;
  const isWebPage = (url?.protocol === 'https:' || url?.protocol === 'http:') && !url.username && !url.password;
  return isWebPage ? { redirectUri: url.href } : { redirectRefused: true };
}

/**
 * Posts a response or an error response (OpenID4VP 1.0, section 8.2). Where the verifier turns it down, the error has
 * the reason `verifierRefused` and quotes the verifier.
 */
export async function postResponse({ url }: PostDestination, response: JsonObject, http: Http): Promise<Receipt> {
  const form = new URLSearchParams();
  for (const [name, value] of Object.entries(response)) {
    form.set(name, typeof value === 'string' ? value : JSON.stringify(value));
  }
  const reply = await http(url, {
    method: 'POST',
    headers: { 'content-type': FORM_TYPE, accept: 'application/json' },
    body: form.toString(),
    maxBytes: MAX_REPLY_BYTES,
  });
  if (reply.ok) return receiptFor(replyIn(reply).json?.redirect_uri);
  const { host } = new URL(url);
  const ending = `with status ${reply.status}${reasonIn(reply)}`;
  throw reply.status >= 400 && reply.status < 500
    ? new Web5Error('invalidRequest', `${host} refused the answer ${ending}`, { reason: 'verifierRefused' })
    : new Web5Error('unavailable', `${host} failed ${ending}`, { reason: 'verifierFailed' });
}
