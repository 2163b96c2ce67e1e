import { quote, Web5Error } from '../common/errors.ts';

export interface UrlPolicy {
  /** For a request from a loopback page. */
  allowLoopback?: boolean;
  /** Servers that the person entered. They may have a local name or address, but plain HTTP only on loopback. */
  trustedOrigins?: readonly string[];
}

const LOCAL_SUFFIX = /\.(localhost|local|localdomain|internal|intranet|lan|home|corp|home\.arpa)$/;

export function isLoopback(url: URL): boolean {
  return ['localhost', '127.0.0.1', '[::1]'].includes(url.hostname);
}

function objectionTo(url: URL, policy: UrlPolicy): string | undefined {
  if (url.username || url.password) return 'it holds a user name or password';
  const trusted = policy.trustedOrigins?.includes(url.origin);
  if (isLoopback(url) && ['http:', 'https:'].includes(url.protocol)) {
    return policy.allowLoopback || trusted ? undefined : 'it is on this computer';
  }
  if (url.protocol !== 'https:') return 'it is not HTTPS';
  if (trusted) return undefined;
  // The URL parser has already turned every spelling of an IPv4 address into dotted decimals.
  const host = url.hostname.replace(/\.+$/, '');
  if (host.startsWith('[') || /^[\d.]+$/.test(host)) return 'it is an IP address';
  if (!host.includes('.') || LOCAL_SUFFIX.test(host)) return 'it is a local name';
  return undefined;
}

/** What a policy opens is for the asker to name: a public server cannot send a request on to it. */
export function policyAfter(hop: URL, policy: UrlPolicy): UrlPolicy {
  return objectionTo(hop, {}) ? policy : {};
}

/** Judges the name alone: an extension cannot see which address a public name resolves to. */
export function assertAllowedUrl(address: string | URL, policy: UrlPolicy, base?: URL): URL {
  if (!URL.canParse(address, base)) {
    throw new Web5Error('invalidRequest', `${quote(address)} is not a URL`, { reason: 'refusedUrl' });
  }
  const url = new URL(address, base);
  const objection = objectionTo(url, policy);
  if (objection) {
    const target = quote(`${url.protocol}//${url.host}`);
    throw new Web5Error('invalidRequest', `Refused to contact ${target}: ${objection}`, { reason: 'refusedUrl' });
  }
  return url;
}
