import { calculateJwkThumbprint } from 'jose';
import * as v from 'valibot';
import { jsonObject } from '../common/validate.ts';

/** A JSON Web Key (RFC 7517). Other members, such as `key_ops`, may be present. */
export interface Jwk {
  kty: string;
  crv?: string;
  x?: string;
  y?: string;
  n?: string;
  e?: string;
  d?: string;
  k?: string;
  alg?: string;
  kid?: string;
  use?: string;
}

export type PrivateJwk = Jwk & { d: string };

const text = v.exactOptional(v.string());
const SECRET_MEMBERS = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'oth', 'k'];

export const jwkSchema: v.GenericSchema<unknown, Jwk> = v.looseObject({
  kty: v.string(),
  ...v.entriesFromList(['crv', 'x', 'y', 'n', 'e', 'd', 'k', 'alg', 'kid', 'use'], text),
});

export function holdsSecret(key: Jwk): boolean {
  return SECRET_MEMBERS.some((member) => member in key);
}

export const publicJwkSchema: v.GenericSchema<unknown, Jwk> = v.pipe(
  jwkSchema,
  v.check((key) => !holdsSecret(key), 'must not hold a private key'),
);

/** A public key as others write it: some give null for the members that it lacks. */
export const receivedJwkSchema: v.GenericSchema<unknown, Jwk> = v.pipe(
  jsonObject,
  v.transform((key): unknown => Object.fromEntries(Object.entries(key).filter(([, value]) => value !== null))),
  publicJwkSchema,
);

/** Only the members that make up the public key, in the order of RFC 7638. */
export function toPublicJwk(key: Jwk): Jwk {
  const { crv, e, kty, n, x, y } = key;
  const members = Object.entries({ crv, e, kty, n, x, y }).filter(([, value]) => value !== undefined);
  return { ...Object.fromEntries(members), kty };
}

export function isSameKey(one: Jwk, other: Jwk): boolean {
  return (['kty', 'crv', 'x', 'y', 'n', 'e'] as const).every((member) => one[member] === other[member]);
}

/** The RFC 7638 thumbprint: the same for a private key and its public half. */
export function thumbprint(key: Jwk): Promise<string> {
  return calculateJwkThumbprint(toPublicJwk(key));
}
