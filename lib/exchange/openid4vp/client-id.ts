import { invalidRequest, quote, type Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { unsupported } from './refusal.ts';

export const CLIENT_ID_PREFIXES = [
  'pre-registered',
  'redirect_uri',
  'decentralized_identifier',
  'x509_san_dns',
  'x509_hash',
] as const;

/**
 * Any prefix may promise a proof. Taken for a plain name, it would let anyone collect presentations made out to another.
 * A URN has none, and nor has a host with a port.
 */
const PREFIXED = /^(?!urn:|pre-registered:)([a-z][\w-]*):(?!\d+$)(.*)$/is;

/** Who a request says that it is from (OpenID4VP 1.0, section 5.9). */
export interface Client {
  /** `client_id` as it was written, which is the audience. */
  id: string;
  prefix: (typeof CLIENT_ID_PREFIXES)[number];
  identifier: string;
}

export const impostor = (message: string): Web5Error => invalidRequest('wrongClient', message);

function splitClientId(id: string): [string, string] {
  if (id.startsWith('did:')) return ['decentralized_identifier', id];
  if (/^https?:/i.test(id)) return ['redirect_uri', id];
  const [, prefix = 'pre-registered', identifier = id] = PREFIXED.exec(id) ?? [];
  return [prefix, identifier];
}

/** Up to draft 21 the prefix is named in `client_id_scheme`, which cannot excuse an id from the proof that it promises. */
export function readClient({ client_id, client_id_scheme: scheme }: JsonObject): Client {
  const id = validate(nonEmptyString, client_id, 'client_id');
  const split = splitClientId(id);
  const addsNothing = [undefined, 'pre-registered', 'did', split[0]].some((each) => each === scheme);
  const [written, identifier] = addsNothing ? split : [scheme, id];
  const prefix = CLIENT_ID_PREFIXES.find((known) => known === written);
  if (!prefix) throw unsupported('invalid_request', `The client id prefix ${quote(written)} is not supported`);
  return { id, prefix, identifier };
}

/** Whether the client has a key that the wallet can find. */
export const canProveItself = ({ prefix }: Client): boolean => prefix !== 'redirect_uri' && prefix !== 'pre-registered';

/** Verifiers of the drafts add the session to the path. A sibling path may be another tenant's. */
function isAtOrBelow(url: URL, address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { origin, pathname } = new URL(address);
  return url.origin === origin && `${url.pathname}/`.startsWith(pathname.replace(/\/?$/, '/'));
}

function mayReceive({ id, prefix, identifier }: Client, url: URL): boolean {
  const name = identifier.toLowerCase();
  // Section 5.9.3: what follows the prefix is the very address.
  if (prefix === 'redirect_uri' && id !== identifier)
    return URL.canParse(identifier) && new URL(identifier).href === url.href;
  if (prefix === 'redirect_uri') return isAtOrBelow(url, identifier);
  if (prefix === 'x509_san_dns') return name === url.hostname;
  // A bare host name is the audience of that host's own requests, up to draft 21.
  const isHostName = prefix === 'pre-registered' && /^[a-z\d.-]+\.[a-z]{2,}$/.test(name);
  return !isHostName || `.${url.hostname}`.endsWith(`.${name}`);
}

/** A presentation names the client as its audience, so it must not go to an address that is someone else's. */
export function assertMayReceive(client: Client, address: string): void {
  if (!mayReceive(client, new URL(address))) {
    throw impostor(`The answer for ${quote(client.id)} may not go to ${quote(address)}`);
  }
}
