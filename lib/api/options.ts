import * as v from 'valibot';
import { utf8 } from '../common/bytes.ts';
import { isJsonObject, type JsonObject } from '../common/json.ts';
import { jsonObject, nonEmptyString, validate } from '../common/validate.ts';
import { toToken } from '../credentials/data-model.ts';
import { KeyManager } from '../crypto/key-manager.ts';
import { BearerDid } from '../dids/bearer-did.ts';
import { RELATIONSHIPS } from '../dids/document.ts';
import { isDid } from '../dids/syntax.ts';

/** Refuses an unknown option too: a misspelt `expirationDate` would otherwise issue a credential for ever. */
export function checkOptions(options: unknown, entries: v.ObjectEntries): void {
  validate(v.strictObject(entries), validate(jsonObject, options, 'options'), 'options');
}

/** Options that the code in lib/ validates itself. */
export function passedOn(...names: string[]): v.ObjectEntries {
  return v.entriesFromList(names, v.optional(v.unknown()));
}

function isWritableAsJson(value: JsonObject): boolean {
  try {
    JSON.stringify(value);
    return true;
  } catch {
    return false;
  }
}

function hasGetAndSet(value: unknown): boolean {
  return isJsonObject(value) && typeof value.get === 'function' && typeof value.set === 'function';
}

function isBearerDid(value: unknown): boolean {
  if (!(value instanceof BearerDid)) return false;
  return isDid(value.uri) && isJsonObject(value.document) && value.keyManager instanceof KeyManager;
}

export const text = nonEmptyString;
export const optionalText = v.optional(text);
export const texts = v.array(text);
export const flag = v.optional(v.boolean());
export const callback = v.optional(v.custom((value) => typeof value === 'function', 'must be a function'));
export const json = v.pipe(jsonObject, v.check(isWritableAsJson, 'cannot be written as JSON'));
export const textOrJson = v.lazy((value) => (isJsonObject(value) ? json : text));
export const bytes = v.instance(Uint8Array, 'must be a Uint8Array');
export const textOrBytes = v.union([v.string(), bytes], 'must be text or a Uint8Array');
export const store = v.optional(v.custom(hasGetAndSet, 'must have the methods get and set'));
export const keyManager = v.optional(v.instance(KeyManager, 'must be a KeyManager'));
export const bearerDid = v.custom(isBearerDid, 'must be a BearerDid, as createDid or importDid gives it');
export const purpose = v.optional(v.picklist(RELATIONSHIPS));
export const binding = { audience: text, challenge: text };

export const tokenOf = (given: string | object): string => toToken(given as string | JsonObject);

export function toBytes(data: string | Uint8Array): Uint8Array {
  return typeof data === 'string' ? utf8(data) : data;
}
