import { base64, base64nopad } from '@scure/base';
import { utf8 } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { matchesIntegrity } from '../../crypto/integrity.ts';
import type { Http } from '../../http/guarded-fetch.ts';

const MAX_LOGO_BYTES = 256 * 1024;
/** Room for the largest logo as a data URL. */
export const MAX_LOGO_URI_LENGTH = MAX_LOGO_BYTES * 1.5;
const SNIFFED_BYTES = 1024;

/** By how the bytes begin. What a server calls them is not believed. */
const IMAGE_TYPES: [string, RegExp][] = [
  ['image/png', /^\x89PNG\r\n/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8[79]a/],
  ['image/webp', /^RIFF.{4}WEBP/s],
  ['image/svg+xml', /^(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<svg[\s>]/],
];

function readDataUrl(uri: string): Uint8Array | undefined {
  const comma = uri.indexOf(',');
  try {
    const data = decodeURIComponent(uri.slice(comma + 1));
    return uri.slice(0, comma).endsWith(';base64') ? base64nopad.decode(data.replace(/[\s=]/g, '')) : utf8(data);
  } catch {
    return undefined;
  }
}

async function download(uri: string, http: Http, signal: AbortSignal | undefined): Promise<Uint8Array | undefined> {
  try {
    const response = await http(uri, {
      maxBytes: MAX_LOGO_BYTES,
      headers: { accept: 'image/*' },
      ...(signal && { signal }),
    });
    return response.ok ? response.body : undefined;
  } catch (error) {
    if (error instanceof Web5Error || signal?.aborted) return undefined;
    throw error;
  }
}

/**
 * The logo as a data URL, so that showing a card tells no one; undefined where there is no usable one.
 * Show it only in an `<img>`, where an SVG runs no script and loads nothing.
 */
export async function fetchLogo(
  uri: string | undefined,
  http: Http,
  { integrity, signal }: { integrity?: unknown; signal?: AbortSignal } = {},
): Promise<string | undefined> {
  if (uri === undefined) return undefined;
  const bytes = uri.startsWith('data:') ? readDataUrl(uri) : await download(uri, http, signal);
  if (!bytes || bytes.length > MAX_LOGO_BYTES) return undefined;
  if (integrity !== undefined && !matchesIntegrity(bytes, integrity)) return undefined;
  const opening = String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES));
  const type = IMAGE_TYPES.find(([, pattern]) => pattern.test(opening))?.[0];
  return type && `data:${type};base64,${base64.encode(bytes)}`;
}
