import * as v from 'valibot';
import type { JsonObject } from '../common/json.ts';
import * as lists from '../credentials/status/token-list.ts';
import { type Jwk, publicJwkSchema } from '../crypto/jwk.ts';
import type { BearerDid } from '../dids/bearer-did.ts';
import { parseDidUrl } from '../dids/syntax.ts';
import { issueSdJwtVc } from '../formats/sd-jwt/issue.ts';
import { toTime } from './dates.ts';
import { bearerDid, callback, checkOptions, optionalText, passedOn, text } from './options.ts';
import type { ClockOption } from './types.ts';

interface IssuerOptions extends ClockOption {
  issuer: BearerDid;
  methodId?: string | undefined;
  expirationDate?: string | Date | undefined;
}

export interface IssueSdJwtOptions extends IssuerOptions {
  vct: string;
  claims: JsonObject;
  /** The public key, or the DID URL of the authentication key, that must sign each presentation. */
  holderKey: Jwk | string;
  /** The values that the holder can withhold, each as the steps to it. Unless given: every one, at any depth. */
  disclosable?: readonly (readonly (string | number)[])[] | undefined;
  /** Its place in a Token Status List. */
  status?: { url: string; index: number } | undefined;
}

export interface TokenStatusListOptions extends IssuerOptions {
  /** Where it is served, as the credentials name it. */
  url: string;
  revoked?: readonly number[] | undefined;
  suspended?: readonly number[] | undefined;
  /** In entries: 131,072 unless given. */
  length?: number | undefined;
}

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const didUrl = v.custom((value) => typeof value === 'string' && parseDidUrl(value) !== undefined);
const issuerEntries = { issuer: bearerDid, methodId: optionalText, now: callback, ...passedOn('expirationDate') };

/** An SD-JWT VC with all its disclosures, for the holder. */
export async function issueSdJwt(options: IssueSdJwtOptions): Promise<string> {
  checkOptions(options, {
    ...issuerEntries,
    ...passedOn('vct', 'claims', 'disclosable'),
    holderKey: v.union([didUrl, publicJwkSchema], 'must be a public JWK or a DID URL'),
    status: v.optional(v.strictObject({ url: text, index: count })),
  });
  const { issuer, methodId, expirationDate, status, ...content } = options;
  return issueSdJwtVc({
    ...content,
    issuer: issuer.uri,
    signer: await issuer.getSigner({ methodId }),
    status: status && { uri: status.url, idx: status.index },
    validUntil: toTime(expirationDate, 'expirationDate'),
  });
}

/** The status list of SD-JWTs, to be served as `application/statuslist+jwt`. */
export async function signTokenStatusList(options: TokenStatusListOptions): Promise<string> {
  checkOptions(options, {
    ...issuerEntries,
    ...passedOn('revoked', 'suspended'),
    url: text,
    length: v.optional(count),
  });
  const { issuer, methodId, expirationDate, url, length, ...content } = options;
  return lists.signTokenStatusList({
    ...content,
    issuer: issuer.uri,
    signer: await issuer.getSigner({ methodId }),
    uri: url,
    size: length,
    validUntil: toTime(expirationDate, 'expirationDate'),
  });
}
