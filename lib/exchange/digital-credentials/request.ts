import * as v from 'valibot';
import { fromBase64Url, randomBytes, toBase64Url } from '../../common/bytes.ts';
import type { Clock } from '../../common/clock.ts';
import { malformed } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { generatePrivateKey } from '../../crypto/curves.ts';
import { type Jwk, type PrivateJwk, toPublicJwk } from '../../crypto/jwk.ts';
import type { DcqlQuery } from '../dcql/query.ts';
import { deviceRequestFor } from '../iso-18013-7/from-dcql.ts';
import { ISO_MDOC, type ReaderSession, writeEncryptionInfo } from '../iso-18013-7/session.ts';
import { UNSIGNED } from '../openid4vp/dc-api.ts';
import { parseOwnQuery } from './query.ts';

// A site's side of `navigator.credentials.get({ digital })`.

export const DIGITAL_PROTOCOLS = [UNSIGNED, ISO_MDOC] as const;
export type DigitalProtocol = (typeof DIGITAL_PROTOCOLS)[number];

/** An mdoc's device signature has no date, so the request has one. A prompt may wait for ten minutes. */
const LIFETIME_MS = 15 * 60_000;

export interface DigitalRequest {
  /** For the page: `navigator.credentials.get({ digital })`. */
  digital: { requests: { protocol: DigitalProtocol; data: JsonObject }[] };
  /** Plain JSON, for the server alone to keep and to use once. It holds the keys that open the answer. */
  state: JsonObject;
}

const isOrigin = (text: string): boolean =>
  /^https?:/.test(text) && URL.canParse(text) && new URL(text).origin === text;

export const originSchema = v.pipe(v.string(), v.check(isOrigin, 'must be an origin, such as https://shop.example'));

const keySchema = v.object({ kty: v.string(), crv: v.literal('P-256'), x: v.string(), y: v.string(), d: v.string() });

const stateSchema = v.object({
  origin: originSchema,
  nonce: nonEmptyString,
  expiresAt: v.number(),
  dcqlQuery: jsonObject,
  /** One for each protocol that was offered. */
  keys: v.record(v.picklist(DIGITAL_PROTOCOLS), keySchema),
});

export type RequestState = v.InferOutput<typeof stateSchema>;

export const readState = (state: unknown): RequestState => validate(stateSchema, state, 'options.state');

type Session = Pick<RequestState, 'origin' | 'nonce'>;

export function readerSessionOf({ origin, nonce }: Session, key: Jwk): ReaderSession {
  return { origin, encryptionInfo: writeEncryptionInfo(fromBase64Url(nonce, 'The nonce'), toPublicJwk(key)) };
}

function openid4vpData(dcqlQuery: JsonObject, { credentials }: DcqlQuery, { nonce }: Session, key: Jwk): JsonObject {
  return {
    response_type: 'vp_token',
    response_mode: 'dc_api.jwt',
    nonce,
    dcql_query: dcqlQuery,
    client_metadata: {
      jwks: { keys: [{ ...toPublicJwk(key), kid: '1', use: 'enc', alg: 'ECDH-ES' }] },
      encrypted_response_enc_values_supported: ['A128GCM', 'A256GCM'],
      vp_formats_supported: Object.fromEntries(credentials.map(({ format }) => [format, {}])),
    },
  };
}

/** Without `protocols`, it offers each that can ask for the query. */
export function createDigitalRequest(
  options: { origin: string; dcqlQuery: object; protocols?: readonly DigitalProtocol[] | undefined },
  now: Clock,
): DigitalRequest {
  const dcqlQuery: JsonObject = JSON.parse(JSON.stringify(options.dcqlQuery));
  const query = parseOwnQuery(dcqlQuery);
  const deviceRequest = deviceRequestFor(query);
  const { origin, protocols = deviceRequest ? DIGITAL_PROTOCOLS : [UNSIGNED] } = options;
  if (!deviceRequest && protocols.includes(ISO_MDOC)) {
    throw malformed(`${ISO_MDOC} needs a query that mdocs alone can meet, with claims named [namespace, element]`);
  }
  const session = { origin, nonce: toBase64Url(randomBytes(32)) };
  const keys = new Map<DigitalProtocol, PrivateJwk>(protocols.map((one) => [one, generatePrivateKey('P-256')]));
  const requests = [...keys].map(([protocol, key]) => ({
    protocol,
    data:
      protocol === ISO_MDOC
        ? { deviceRequest, encryptionInfo: readerSessionOf(session, key).encryptionInfo }
        : openid4vpData(dcqlQuery, query, session, key),
  }));
  const state = { ...session, expiresAt: now() + LIFETIME_MS, dcqlQuery, keys: Object.fromEntries(keys) };
  return { digital: { requests }, state };
}
