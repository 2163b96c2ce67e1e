import { parseJsonObject } from '../common/json.ts';
import { type HttpResponse, responseText } from '../http/guarded-fetch.ts';
import { toToken } from './data-model.ts';

/** Some servers send the token as a JSON string, or in an envelope. */
export function servedToken(response: HttpResponse): string {
  const text = responseText(response).trim();
  return text.startsWith('{') ? toToken(parseJsonObject(text, 'It')) : text.replace(/^"(.*)"$/, '$1');
}
