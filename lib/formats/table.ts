import { type JsonObject, parseJsonObject } from '../common/json.ts';
import type { Claim } from '../credentials/claims.ts';
import type { Credential } from '../credentials/credential.ts';
import { blameToken } from '../credentials/errors.ts';
import type { Format } from './format.ts';
import { jsonLd } from './json-ld/format.ts';
import { jwtVc, vcJose } from './jwt-vc/format.ts';
import { mdoc } from './mdoc/format.ts';
import { sdJwt } from './sd-jwt/format.ts';

/** The first that recognises a token reads it. */
const TABLE = [jsonLd, sdJwt, jwtVc, vcJose, mdoc] as const;

export type FormatName = (typeof TABLE)[number]['name'];

export const FORMATS: readonly Format<FormatName>[] = TABLE;

const BY_NAME = new Map<string, Format<FormatName>>(FORMATS.map((format) => [format.name, format]));

export function formatOf({ format }: Pick<Credential, 'format'>): Format<FormatName> {
  const found = BY_NAME.get(format);
  if (!found) throw new Error('A credential has a format that is not in the table');
  return found;
}

/** What no format recognises is read as a JWT, whose reader names what it is instead. */
export function formatReading(token: string): Format {
  return FORMATS.find((format) => typeof token === 'string' && format.recognises(token)) ?? jwtVc;
}

/** Takes a token apart. Nothing in the result is verified. */
export function decodeCredential(token: string): Credential {
  try {
    return formatReading(token).decode(token);
  } catch (error) {
    throw blameToken(error);
  }
}

/** A token as it stands in a protocol's JSON. */
export function onWire(token: string): string | JsonObject {
  return formatReading(token).wire.asJson ? parseJsonObject(token, 'The token') : token;
}

export function claimsOf(credential: Credential): Claim[] {
  return [...formatOf(credential).claimsOf(credential)];
}

/** The address of each status list that a credential names, as it wrote them. */
export function statusListsOf(credential: Credential): unknown[] {
  return formatOf(credential)
    .statusListsOf(credential)
    .map(({ address }) => address);
}
