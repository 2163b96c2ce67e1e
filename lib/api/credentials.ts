import * as v from 'valibot';
import type { JsonObject } from '../common/json.ts';
import * as issue from '../credentials/issue.ts';
import * as lists from '../credentials/status/list.ts';
import type { BearerDid } from '../dids/bearer-did.ts';
import * as formats from '../formats/table.ts';
import {
  bearerDid,
  callback,
  checkOptions,
  json,
  optionalText,
  passedOn,
  text,
  textOrJson,
  tokenOf,
} from './options.ts';
import { toCredential } from './results.ts';
import type { ClockOption, Credential } from './types.ts';

// A BearerDid would pass for the object, and be copied into the credential whole.
const issuer = v.union([text, v.pipe(json, v.looseObject({ id: text }))], 'must be a DID, or an object with one as id');
const listEntries = passedOn('url', 'purpose', 'type');

/** An unsigned credential in its data model's JSON, for `signCredential`. */
export function createCredential(options: issue.CreateCredentialOptions): JsonObject {
  checkOptions(options, {
    ...passedOn('subject', 'type', 'dataModel', 'id', 'context', 'issuanceDate', 'expirationDate'),
    ...passedOn('credentialStatus', 'credentialSchema', 'evidence'),
    issuer,
    claims: json,
    now: callback,
  });
  return issue.createCredential(options);
}

/** Signs a credential or a status list: a JWT for data model 1.1, a `vc+jwt` for 2.0. */
export async function signCredential(
  options: { credential: JsonObject; issuer: BearerDid; methodId?: string | undefined } & ClockOption,
): Promise<string> {
  checkOptions(options, { credential: json, issuer: bearerDid, methodId: optionalText, now: callback });
  return issue.signCredential(options.credential, options.issuer, options);
}

/** Takes a token of any format apart. Nothing in the result is verified. */
export function decodeCredential(options: { credential: string | object }): Credential {
  checkOptions(options, { credential: textOrJson });
  return toCredential(formats.decodeCredential(tokenOf(options.credential)));
}

/** The `credentialStatus` of a credential that has `index` in a list. */
export function createStatusEntry(
  options: Pick<lists.CreateStatusListOptions, 'url' | 'purpose' | 'type'> & { index: number },
): JsonObject {
  checkOptions(options, { ...listEntries, ...passedOn('index') });
  return lists.createStatusEntry(options);
}

/** An unsigned list, for `signCredential`. */
export async function createStatusList(options: lists.CreateStatusListOptions): Promise<JsonObject> {
  checkOptions(options, {
    ...listEntries,
    ...passedOn('set', 'length', 'ttl', 'expirationDate'),
    issuer,
    now: callback,
  });
  return lists.createStatusList(options);
}

/** A copy of the list with indexes set and cleared, dated now, to be signed again. */
export async function updateStatusList(options: {
  list: JsonObject;
  set?: readonly number[];
  clear?: readonly number[];
  now?: () => number;
}): Promise<JsonObject> {
  checkOptions(options, { ...passedOn('set', 'clear'), list: json, now: callback });
  return lists.updateStatusList(options.list, options);
}

/** Reads a list's JSON, such as the `document` of a verified credential. It verifies nothing. */
export async function readStatusList(options: { list: JsonObject }): Promise<lists.StatusList> {
  checkOptions(options, { list: json });
  return lists.readStatusList(options.list);
}
