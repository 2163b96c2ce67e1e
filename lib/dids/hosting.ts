import { quote, Web5Error } from '../common/errors.ts';
import type { Http, HttpRequest, HttpResponse } from '../http/guarded-fetch.ts';
import { assertAllowedUrl, isLoopback } from '../http/url-policy.ts';
import type { Service } from './document.ts';
import { ResolutionError } from './resolution.ts';
import { parseDid } from './syntax.ts';

// What did:web and did:webvh share. A location is the part of such a DID that says where its files are:
// `example.com%3A3000:people:a` stands for https://example.com:3000/people/a/.

const HOST_AND_PORT = /^[^\s/\\?#@:%[\]]+(:0*[1-9]\d*)?$/;
const DNS_NAME = /^(?=.{1,253}$)[\w-]{1,63}(\.[\w-]{1,63})*$/;
const UNSAFE_SEGMENT = /^\.{0,2}$|[/\\\0]|^\s|\s$/;

function decodeOnce(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw new ResolutionError('invalidDid', `${quote(part)} is not percent-encoded UTF-8`);
  }
}

/** Also escapes what `encodeURIComponent` leaves but a DID may not hold. */
function encodeSegment(segment: string): string {
  return encodeURIComponent(segment).replace(
    /[!'()*~]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** The folder that a location stands for, with its closing slash (did:webvh, "The DID to HTTPS Transformation"). */
export function folderOf(location: string): URL {
  const [host = '', ...segments] = location.split(':').map(decodeOnce);
  const origin = HOST_AND_PORT.test(host) && URL.canParse(`https://${host}`) ? new URL(`https://${host}`) : undefined;
  if (!origin || !DNS_NAME.test(origin.hostname)) {
    throw new ResolutionError('invalidDid', `${quote(host)} is not a domain name with an optional port`);
  }
  const unsafe = segments.find((segment) => UNSAFE_SEGMENT.test(segment));
  if (unsafe !== undefined) throw new ResolutionError('invalidDid', `${quote(unsafe)} cannot be part of a path`);
  return new URL(`/${segments.map((segment) => `${encodeURIComponent(segment)}/`).join('')}`, origin);
}

/** How many parts of the DID come before its location. */
const LOCATION_POSITION = new Map([
  ['web', 0],
  ['webvh', 1],
  ['tdw', 1],
]);

/** Undefined for anything but a DID whose files a web server holds. */
export function hostedFolderOf(name: string): URL | undefined {
  const did = parseDid(name);
  const position = did && LOCATION_POSITION.get(did.method);
  return did && position !== undefined ? folderOf(did.id.split(':').slice(position).join(':')) : undefined;
}

/** The location of a folder as a person writes it: `example.com`, or `https://example.com:3000/people/a`. */
export function locationOf(address: string): string {
  try {
    const url = assertAllowedUrl(address.includes('://') ? address : `https://${address}`, { allowLoopback: true });
    if (url.href !== url.origin + url.pathname) throw new RangeError();
    const path = url.pathname.replace(/(\/\.well-known)?(\/did\.jsonl?|\/)?$/, '');
    const location = [url.host, ...path.split('/').slice(1).map(decodeOnce)].map(encodeSegment).join(':');
    folderOf(location);
    return location;
  } catch {
    const message = `${quote(address)} must be a public domain name or HTTPS address, with no query`;
    throw new Web5Error('invalidRequest', message, { reason: 'invalidDomain' });
  }
}

/** Where `did.json`, `did.jsonl` or `did-witness.json` is. */
export function fileUrl(location: string, name: string): URL {
  const folder = folderOf(location);
  return new URL(folder.pathname === '/' ? `.well-known/${name}` : name, folder);
}

export function fileServices(location: string): Service[] {
  const folder = folderOf(location).href;
  return [
    { id: '#files', type: 'relativeRef', serviceEndpoint: folder },
    {
      '@context': 'https://identity.foundation/linked-vp/contexts/v1',
      id: '#whois',
      type: 'LinkedVerifiablePresentation',
      serviceEndpoint: `${folder}whois.vp`,
    },
  ];
}

async function send(http: Http, url: URL, request: HttpRequest): Promise<HttpResponse> {
  try {
    return await http(url, request);
  } catch (error) {
    if (!(error instanceof Web5Error)) throw error;
    if (error.reason === 'refusedUrl') throw new ResolutionError('invalidDid', error.message);
    if (error.reason !== 'unreachable') throw error;
    // A developer's own server seldom has a certificate. The guard has already allowed loopback for this caller.
    if (url.protocol === 'https:' && isLoopback(url))
      return send(http, new URL(url.href.replace('https:', 'http:')), request);
    // `fetch` does not tell a domain that does not exist from a server that is down.
    throw new ResolutionError('notFound', error.message, { retryable: true });
  }
}

/** Gives only a successful response. Anything else is a `ResolutionError`, or the `Web5Error` of the guard. */
export async function fetchHosted(http: Http, url: URL, request: HttpRequest): Promise<HttpResponse> {
  const response = await send(http, url, request);
  if (response.ok) return response;
  const detail = `${quote(url.href)} answered with status ${response.status}`;
  if (response.status >= 500 || [408, 429].includes(response.status)) {
    throw new ResolutionError('internalError', detail, { retryable: true });
  }
  throw new ResolutionError(response.status === 406 ? 'representationNotSupported' : 'notFound', detail);
}
