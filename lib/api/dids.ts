import * as v from 'valibot';
import { quote, Web5Error } from '../common/errors.ts';
import { KEY_TYPES, type KeyType } from '../crypto/curves.ts';
import type { BearerDid } from '../dids/bearer-did.ts';
import * as portable from '../dids/portable-did.ts';
import { errorOf } from '../dids/registrar/results.ts';
import * as syntax from '../dids/syntax.ts';
import type { KeyManager } from './keys.ts';
import { bearerDid, checkOptions, keyManager, passedOn, text } from './options.ts';
import { Registrar } from './registrar.ts';

interface KeyManagerOption {
  /** A new one, in memory, unless given. */
  keyManager?: KeyManager | undefined;
}

export interface CreateDidOptions extends KeyManagerOption {
  /** `key` unless given. */
  method?: 'key' | 'jwk' | undefined;
  /** `Ed25519` unless given. */
  keyType?: KeyType | undefined;
}

/** A DID that is nothing but a new key, and so needs no network. `Registrar` makes those of other methods. */
export async function createDid(options: CreateDidOptions = {}): Promise<BearerDid> {
  checkOptions(options, {
    method: v.optional(v.picklist(['key', 'jwk'])),
    keyType: v.optional(v.picklist(KEY_TYPES)),
    keyManager,
  });
  const { method = 'key', keyType = 'Ed25519' } = options;
  const registrar = new Registrar({ keyManager: options.keyManager });
  const { didState } = await registrar.create({ method, options: { keyType } });
  if (didState.state === 'failed') throw errorOf(didState);
  return registrar.getBearerDid({ did: didState.did ?? '' });
}

/** The result holds the private keys in the clear. */
export async function exportDid(options: { did: BearerDid }): Promise<portable.PortableDid> {
  checkOptions(options, { did: bearerDid });
  const { document, keyManager } = options.did;
  return portable.exportDid({ document }, keyManager);
}

/** Takes a PortableDid or its JSON, and puts its keys in the key manager. */
export async function importDid(options: { portableDid: object | string } & KeyManagerOption): Promise<BearerDid> {
  checkOptions(options, { ...passedOn('portableDid'), keyManager });
  return new Registrar({ keyManager: options.keyManager }).import({ portableDid: options.portableDid });
}

/** Takes a DID or a DID URL apart. */
export function parseDidUrl(options: { didUrl: string }): syntax.DidUrl {
  checkOptions(options, { didUrl: text });
  const parsed = syntax.parseDidUrl(options.didUrl);
  if (parsed) return parsed;
  throw new Web5Error('invalidRequest', `${quote(options.didUrl)} is not a DID URL`, { reason: 'malformed' });
}
