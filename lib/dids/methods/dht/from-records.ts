import { fromBase64Url } from '../../../common/bytes.ts';
import { quote, Web5Error } from '../../../common/errors.ts';
import { publicKeyFromBytes, publicKeyToBytes } from '../../../crypto/curves.ts';
import { isSameKey, thumbprint } from '../../../crypto/jwk.ts';
import { verify } from '../../../crypto/signatures.ts';
import type { DidDocument, Service, VerificationMethod } from '../../document.ts';
import type { DnsRecord } from './dns.ts';
import { identityKeyOf, suffixOf } from './identifier.ts';
import { DEACTIVATED, KEY_TYPE_INDEX, type PacketExtras, RELATIONSHIP_NAMES } from './record-format.ts';

export interface PacketContent extends PacketExtras {
  /** Null once the DID is deactivated. */
  document: DidDocument | null;
}

type Properties = Map<string, string>;

const ROOT = 'did';

const malformed = (fault: string): Web5Error =>
  new Web5Error('invalidRequest', `The packet ${fault}`, { reason: 'malformed' });

const splitValues = (text: string | undefined): string[] => (text ? text.split(',') : []);
const oneOrMany = (text: string): string | string[] => (text.includes(',') ? text.split(',') : text);

function splitProperties(text = ''): Properties {
  const pairs = text.split(';').map((pair) => pair.split('='));
  return new Map(pairs.flatMap(([name, ...value]) => (name ? [[name, value.join('=')]] : [])));
}

/** Early writers left the DID off the root record's name, and Pkarr's own tools put it on every name. */
function textsByAlias(did: string, records: readonly DnsRecord[]): Map<string, string> {
  const ownName = new RegExp(`^(?:_([a-z0-9]+)\\.)?_did(?:\\.${suffixOf(did)})?$`);
  const texts = new Map<string, string>();
  for (const { name, type, data } of records) {
    const match = type === 'TXT' ? ownName.exec(name.toLowerCase()) : null;
    if (!match) continue;
    const [, alias = ROOT] = match;
    // A record that is only repeated counts once (RFC 2181, section 5).
    if ((texts.get(alias) ?? data) !== data) throw malformed(`has two records named ${quote(name)}`);
    texts.set(alias, data);
  }
  return texts;
}

/** Undefined for a key of a type that the registry lacks, which does not stand in the way of the others. */
async function readKey(did: string, alias: string, record: Properties): Promise<VerificationMethod | undefined> {
  const type = KEY_TYPE_INDEX.find((_, index) => String(index) === record.get('t'));
  if (!type && alias !== 'k0') return undefined;
  if (!type) throw malformed(`has a key of the unknown type ${quote(record.get('t'))}`);
  const key = publicKeyFromBytes(type.curve, fromBase64Url(record.get('k') ?? '', 'A key in the packet'));
  if (alias === 'k0' && !isSameKey(key, identityKeyOf(did))) throw malformed('does not begin with the identity key');
  const kid = alias === 'k0' ? '0' : record.get('id')?.split('#').at(-1) || (await thumbprint(key));
  return {
    id: `${did}#${kid}`,
    type: 'JsonWebKey',
    controller: record.get('c') || did,
    publicKeyJwk: { ...key, alg: record.get('a') || type.defaultAlgorithm, kid },
  };
}

function readService(did: string, record: Properties): Service | undefined {
  const [id, type, endpoints] = ['id', 't', 'se'].map((name) => record.get(name));
  if (!id || !type || !endpoints) return undefined;
  const others = [...record].filter(([name]) => !['id', 't', 'se'].includes(name));
  return {
    ...Object.fromEntries(others.map(([name, value]) => [name, oneOrMany(value)])),
    id: `${did}#${id.split('#').at(-1)}`,
    type,
    serviceEndpoint: splitValues(endpoints),
  };
}

async function readDocument(did: string, texts: Map<string, string>): Promise<DidDocument> {
  const recordOf = (alias: string): Properties => {
    if (!texts.has(alias)) throw malformed(`lacks the record ${quote(`_${alias}`)}`);
    return splitProperties(texts.get(alias));
  };
  const root = recordOf(ROOT);
  if ((root.get('v') ?? '0') !== '0') throw malformed(`has the unknown version ${quote(root.get('v'))}`);

  const keys = new Map<string, VerificationMethod | undefined>();
  for (const alias of new Set(['k0', ...splitValues(root.get('vm'))])) {
    keys.set(alias, await readKey(did, alias, recordOf(alias)));
  }
  const verificationMethod = [...keys.values()].filter((method) => method !== undefined);
  // `srv` is the name in early drafts.
  const service = splitValues(root.get('svc') ?? root.get('srv')).flatMap(
    (alias) => readService(did, splitProperties(texts.get(alias))) ?? [],
  );
  const ids = [...verificationMethod, ...service].map(({ id }) => id);
  if (new Set(ids).size < ids.length) throw malformed('gives one id to two keys or services');

  const [controller, alsoKnownAs] = [texts.get('cnt'), texts.get('aka')];
  const document: DidDocument = {
    id: did,
    ...(controller && { controller: oneOrMany(controller) }),
    ...(alsoKnownAs && { alsoKnownAs: splitValues(alsoKnownAs) }),
    verificationMethod,
  };
  // The specification's examples name a key by its alias in one place and by its id in another.
  const idOf = (name: string): string | [] => {
    if (keys.has(name)) return keys.get(name)?.id ?? [];
    const method = verificationMethod.find(({ id }) => id === `${did}#${name}`);
    if (!method) throw malformed(`refers to the unknown key ${quote(name)}`);
    return method.id;
  };
  for (const [relationship, name] of RELATIONSHIP_NAMES) {
    if (root.get(name)) document[relationship] = splitValues(root.get(name)).flatMap(idOf);
  }
  return service.length > 0 ? { ...document, service } : document;
}

/** did:dht, "Rotation". A link that does not verify is no link, but the document is still its owner's. */
async function readPrevious(did: string, record: Properties): Promise<PacketExtras['previous']> {
  const [previous, signature] = [record.get('id'), record.get('s')];
  if (!previous || !signature) return undefined;
  try {
    const signed = publicKeyToBytes(identityKeyOf(did));
    const holds = await verify(identityKeyOf(previous), signed, fromBase64Url(signature, 'The signature'));
    return holds ? { did: previous, signature } : undefined;
  } catch (error) {
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}

/** The inverse of `toRecords`. `did` must be a valid did:dht. */
export async function fromRecords(did: string, records: readonly DnsRecord[]): Promise<PacketContent> {
  const texts = textsByAlias(did, records);
  if (texts.get(ROOT) === DEACTIVATED) return { document: null, types: [], gateways: [] };
  const types = splitValues(splitProperties(texts.get('typ')).get('id'));
  return {
    document: await readDocument(did, texts),
    types: types.filter((type) => /^\d{1,9}$/.test(type)).map(Number),
    gateways: records.filter(({ type, name }) => type === 'NS' && /^_did/i.test(name)).map(({ data }) => data),
    previous: await readPrevious(did, splitProperties(texts.get('prv'))),
  };
}
