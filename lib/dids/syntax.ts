/** A DID URL (DID Core, section 3.2). A plain DID has no path, query or fragment. */
export interface DidUrl {
  /** The DID alone. */
  did: string;
  method: string;
  /** The method-specific identifier. */
  id: string;
  /** With its leading slash. */
  path?: string;
  query?: string;
  fragment?: string;
}

/** Some makers of did:jwk leave the padding on, which DID Core does not allow. */
const DID_URL = /^(did:([a-z0-9]+):([\w.%:-]*[\w.-]={0,2}))(\/[\w.~%!$&'()*+,;=:@/-]*)?(?:\?([^#]*))?(?:#(.*))?$/;
const URI_CHARACTERS = /^[\w.~%!$&'()*+,;=:@/?-]*$/;
const BROKEN_ESCAPE = /%(?![0-9A-Fa-f]{2})/;

export function parseDidUrl(text: string): DidUrl | undefined {
  const match = typeof text === 'string' && !BROKEN_ESCAPE.test(text) ? DID_URL.exec(text) : null;
  if (!match) return undefined;
  const [, did = '', method = '', id = '', path, query, fragment] = match;
  if (id.endsWith('=') && method !== 'jwk') return undefined;
  if (!URI_CHARACTERS.test(query ?? '') || !URI_CHARACTERS.test(fragment ?? '')) return undefined;
  return {
    did,
    method,
    id,
    ...(path !== undefined && { path }),
    ...(query !== undefined && { query }),
    ...(fragment !== undefined && { fragment }),
  };
}

export function parseDid(text: string): DidUrl | undefined {
  const url = parseDidUrl(text);
  return url?.did === text ? url : undefined;
}

export function isDid(value: unknown): value is string {
  return typeof value === 'string' && parseDid(value) !== undefined;
}
