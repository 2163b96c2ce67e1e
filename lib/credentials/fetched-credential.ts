import { type HttpResponse, responseText } from '../http/guarded-fetch.ts';

/** Some servers send the token as a JSON string. */
export function servedToken(response: HttpResponse): string {
  return responseText(response)
    .trim()
    .replace(/^"(.*)"$/, '$1');
}
