import { Web5Error } from '../../common/errors.ts';
import { type JsonObject, parseJson } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { type Http, type HttpResponse, responseText } from '../../http/guarded-fetch.ts';
import { reasonIn } from '../openid4vp/transport.ts';

const MAX_INVITATION_BYTES = 256 * 1024;

function jsonIn(response: HttpResponse): unknown {
  const { host } = new URL(response.url);
  if (response.ok) return parseJson(responseText(response).trim() || '{}', `The answer from ${host}`);
  const message = `${host} answered with status ${response.status}${reasonIn(response)}`;
  const isRefusal = response.status >= 400 && response.status < 500;
  throw isRefusal
    ? new Web5Error('invalidRequest', message, { reason: 'verifierRefused' })
    : new Web5Error('unavailable', message, { reason: 'verifierFailed' });
}

/** `origin` is the one that answered: a site does not vouch for where its open redirect leads. */
export async function fetchInvitation(url: string, http: Http): Promise<{ invitation: unknown; origin: string }> {
  const response = await http(url, { headers: { accept: 'application/json' }, maxBytes: MAX_INVITATION_BYTES });
  return { invitation: jsonIn(response), origin: new URL(response.url).origin };
}

export async function postMessage(url: string, message: JsonObject, http: Http): Promise<unknown> {
  const headers = { 'content-type': 'application/json', accept: 'application/json' };
  const body = JSON.stringify(message);
  return jsonIn(await http(url, { method: 'POST', headers, body, maxBytes: LIMITS.credentialBytes }));
}
