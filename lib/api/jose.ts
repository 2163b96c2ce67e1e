import * as v from 'valibot';
import type { JsonObject } from '../common/json.ts';
import * as jwe from '../credentials/did-jwe.ts';
import { signDidJws, signDidJwt } from '../credentials/did-jws.ts';
import type { BearerDid, KeyChoice } from '../dids/bearer-did.ts';
import { bearerDid, checkOptions, flag, json, optionalText, purpose, text, textOrBytes, toBytes } from './options.ts';
import { Resolver } from './resolver.ts';

interface SignOptions extends KeyChoice {
  did: BearerDid;
  /** Further members of the protected header. `alg` and `kid` come from the key. */
  header?: JsonObject;
}

const signEntries = { did: bearerDid, purpose, methodId: optionalText, header: v.optional(json) };

/** A compact JWS. A detached one leaves the payload out. */
export async function signJws(
  options: SignOptions & { payload: string | Uint8Array; detached?: boolean },
): Promise<string> {
  checkOptions(options, { ...signEntries, payload: textOrBytes, detached: flag });
  return signDidJws(toBytes(options.payload), options.did, options);
}

/** `iss` is the DID, whatever `claims` says. */
export async function signJwt(options: SignOptions & { claims: JsonObject }): Promise<string> {
  checkOptions(options, { ...signEntries, claims: json });
  return signDidJwt(options.claims, options.did, options);
}

/** A compact JWE to the DID's first X25519 or P-256 key-agreement key. It does not say who made it. */
export async function encryptToDid(options: {
  did: string;
  data: string | Uint8Array;
  /** One with the default settings unless given. */
  resolver?: Resolver | undefined;
}): Promise<string> {
  checkOptions(options, {
    did: text,
    data: textOrBytes,
    resolver: v.optional(v.instance(Resolver, 'must be a Resolver')),
  });
  const { resolver = new Resolver() } = options;
  return jwe.encryptToDid(toBytes(options.data), options.did, {
    resolver: { resolve: (did) => resolver.resolve({ did }) },
  });
}

export async function decryptAsDid(options: { did: BearerDid; jwe: string }): Promise<Uint8Array> {
  checkOptions(options, { did: bearerDid, jwe: text });
  return jwe.decryptAsDid(options.jwe, options.did);
}
