import * as v from 'valibot';
import { isLoopback } from '../../http/url-policy.ts';

/** Whether the wallet serves pages of this origin. A sandboxed page's `null` is not one. */
export function isSiteOrigin(origin: unknown): origin is string {
  if (typeof origin !== 'string' || !URL.canParse(origin)) return false;
  const url = new URL(origin);
  return url.origin === origin && (url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url)));
}

export const originSchema = v.custom<string>(isSiteOrigin, "must be a site's origin");
