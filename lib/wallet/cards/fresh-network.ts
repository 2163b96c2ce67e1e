import { BoundedCache } from '../../common/bounded-cache.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import type { HttpResponse } from '../../http/guarded-fetch.ts';

const REMEMBERED_RESPONSES = 32;

/** For one round of checks: it uses no list from an earlier round, and fetches each once whatever its headers say. */
export function freshNetwork(access: VerificationContext): VerificationContext {
  const responses = new BoundedCache<Promise<HttpResponse>>(REMEMBERED_RESPONSES, access.now);
  return {
    ...access,
    http(url, request) {
      const response = responses.get(String(url)) ?? access.http(url, request);
      responses.set(String(url), response);
      return response;
    },
  };
}
