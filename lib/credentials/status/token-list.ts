import * as v from 'valibot';
import { fromAnyBase64, toBase64Url } from '../../common/bytes.ts';
import { type Clock, toSeconds } from '../../common/clock.ts';
import { LIMITS } from '../../common/limits.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { signJwt } from '../../crypto/jwt.ts';
import type { Signer } from '../../crypto/signatures.ts';
import { invalid } from '../errors.ts';
import { compressList, inflateList } from './compression.ts';

// The list of Token Status List, section 4. Unlike a W3C list, it counts from a byte's lowest bit.

export interface TokenStatusList {
  bits: 1 | 2 | 4 | 8;
  bytes: Uint8Array;
}

export interface StatusListOptions {
  /** Where it is served, as the credentials name it. */
  uri: string;
  /** The credentials' issuer, and a key of that issuer. */
  issuer: string;
  signer: Signer;
  x5c?: readonly string[] | undefined;
  revoked?: readonly number[] | undefined;
  suspended?: readonly number[] | undefined;
  /** In milliseconds. Without it, an old copy of the list can be replayed for ever. */
  validUntil?: number | undefined;
  /** How many entries it has. The more credentials share a list, the less a request for it tells. */
  size?: number | undefined;
  now?: Clock | undefined;
}

/** By value (section 7.1). */
export const STATUSES = ['valid', 'revoked', 'suspended'] as const;
export const STATUS_LIST_TYPE = 'statuslist+jwt';

const DEFAULT_SIZE = 131_072;
const WRITTEN_BITS = 2;

const indexSchema = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const statusEntrySchema = v.object({ idx: indexSchema, uri: nonEmptyString });

const listSchema = v.object({ bits: v.picklist([1, 2, 4, 8]), lst: v.union([v.string(), v.instance(Uint8Array)]) });
const optionsSchema = v.object({
  uri: nonEmptyString,
  issuer: nonEmptyString,
  validUntil: v.optional(v.pipe(v.number(), v.finite())),
  size: v.optional(v.pipe(indexSchema, v.maxValue((LIMITS.statusListBytes * 8) / WRITTEN_BITS)), DEFAULT_SIZE),
});

export async function decodeTokenStatusList(claim: unknown): Promise<TokenStatusList> {
  const { bits, lst } = validate(listSchema, claim, 'status_list', 'invalidCredential');
  const compressed = typeof lst === 'string' ? fromAnyBase64(lst, 'status_list.lst') : lst;
  return { bits, bytes: await inflateList(compressed, 'deflate') };
}

export function statusAt({ bits, bytes }: TokenStatusList, index: number): number {
  const byte = bytes[Math.floor((index * bits) / 8)];
  if (byte === undefined) throw invalid('wrongList', `The status list has no entry ${index}`);
  return (byte >> ((index * bits) % 8)) & (2 ** bits - 1);
}

/** A Status List Token, to be served as `application/statuslist+jwt`. Revocation outweighs suspension. */
export async function signTokenStatusList(options: StatusListOptions): Promise<string> {
  const { uri, issuer, validUntil, size } = validate(optionsSchema, options, 'options');
  const { signer, x5c, now = Date.now } = options;
  const indexesSchema = v.optional(v.array(v.pipe(indexSchema, v.maxValue(size - 1))), []);
  const bytes = new Uint8Array(Math.ceil((size * WRITTEN_BITS) / 8));
  for (const status of ['suspended', 'revoked'] as const) {
    for (const index of validate(indexesSchema, options[status], `options.${status}`)) {
      const [at, shift] = [Math.floor((index * WRITTEN_BITS) / 8), (index * WRITTEN_BITS) % 8];
      bytes[at] = ((bytes[at] ?? 0) & ~(0b11 << shift)) | (STATUSES.indexOf(status) << shift);
    }
  }
  const claims = {
    iss: issuer,
    sub: uri,
    iat: toSeconds(now()),
    ...(validUntil !== undefined && { exp: toSeconds(validUntil) }),
    status_list: { bits: WRITTEN_BITS, lst: toBase64Url(await compressList(bytes, 'deflate')) },
  };
  return signJwt(claims, signer, { typ: STATUS_LIST_TYPE, ...(x5c && { x5c }) });
}
