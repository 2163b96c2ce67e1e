import { importJWK, SignJWT } from 'jose';
import { createCredential } from '../../lib/api/index.ts';
import type { JsonObject } from '../../lib/common/json.ts';
import { generatePrivateKey } from '../../lib/crypto/curves.ts';
import { toPublicJwk } from '../../lib/crypto/jwk.ts';
import { toMultikey } from '../../lib/crypto/multikey.ts';
import { sign } from '../../lib/crypto/signatures.ts';
import { scidOf, signEntry } from '../../lib/dids/methods/webvh/write.ts';

const TYPES = ['Club', 'Library', 'Gym', 'Museum', 'Transit', 'Cinema', 'Campus', 'Garden', 'Choir', 'Harbour'];
const TIERS = ['Gold', 'Silver', 'Bronze'];

export const typeAt = (index: number): string => `${TYPES[index % TYPES.length]}Card`;
const tierAt = (index: number): string => `${TIERS[index % TIERS.length]}`;

export const numberAt = (index: number): string => `M-${String(index).padStart(6, '0')}`;

export const claimsAt = (index: number) => ({
  name: `Member ${index}`,
  number: numberAt(index),
  tier: tierAt(index),
  since: '2020-01-01',
});

/** The first three credentials answer it, and so does one in ten of any number. */
export const DEFINITION = {
  id: 'three-cards',
  input_descriptors: [0, 1, 2].map((index) => ({
    id: typeAt(index),
    constraints: {
      fields: [
        { path: ['$.vc.type', '$.type'], filter: { type: 'array', contains: { const: typeAt(index) } } },
        {
          path: ['$.vc.credentialSubject.tier', '$.credentialSubject.tier'],
          filter: { type: 'string', const: tierAt(index) },
        },
      ],
    },
  })),
};

/** The indexes of the credentials that answer the definition. */
export function wantedAmong(size: number): number[] {
  return [...Array(size).keys()].filter((index) => index % (TYPES.length * TIERS.length) < 3);
}

type Issuer = (index: number, subject: string) => Promise<string>;

/** It signs with jose and a key that is imported once, since there are tens of thousands to sign. */
async function newIssuer(): Promise<Issuer> {
  const jwk = generatePrivateKey('Ed25519');
  const [key, multikey] = [await importJWK(jwk, 'EdDSA'), toMultikey(jwk)];
  const issuer = `did:key:${multikey}`;
  return (index, subject) => {
    const vc = createCredential({ issuer, subject, type: typeAt(index), claims: claimsAt(index) });
    const issued = Date.parse(String(vc.issuanceDate)) / 1000;
    return new SignJWT({ iss: issuer, sub: subject, jti: String(vc.id), nbf: issued, iat: issued, vc })
      .setProtectedHeader({ alg: 'EdDSA', typ: 'JWT', kid: `${issuer}#${multikey}` })
      .sign(key);
  };
}

/** Ed25519 JWT credentials of data model 1.1, from did:key issuers that take turns. */
export async function issueCredentials(size: number, subject: string, issuerCount = 20): Promise<string[]> {
  const issuers = await Promise.all(Array.from({ length: issuerCount }, newIssuer));
  const tokens: string[] = [];
  while (tokens.length < size) {
    const turn = issuers.slice(0, size - tokens.length);
    tokens.push(...(await Promise.all(turn.map((issue, at) => issue(tokens.length + at, subject)))));
  }
  return tokens;
}

export interface Log {
  did: string;
  lines: string[];
}

/** A did:webvh log whose every entry moves a service. Any start of it is a log too. */
export async function writeLog(length: number): Promise<Log> {
  const key = generatePrivateKey('Ed25519');
  const signer = { publicKey: toPublicJwk(key), sign: (data: Uint8Array) => sign(key, data) };
  const multikey = toMultikey(key);
  const start = Date.now() - (length + 1) * 60_000;
  const changeAt = (number: number, scid: string) => {
    const id = `did:webvh:${scid}:example.com`;
    const parameters: JsonObject = number === 0 ? { method: 'did:webvh:1.0', scid, updateKeys: [multikey] } : {};
    const document = {
      '@context': ['https://www.w3.org/ns/did/v1'],
      id,
      verificationMethod: [{ id: `${id}#key`, type: 'Multikey', controller: id, publicKeyMultibase: multikey }],
      authentication: [`${id}#key`],
      service: [{ id: `${id}#home`, type: 'LinkedDomains', serviceEndpoint: `https://example.com/${number + 1}` }],
    };
    return { parameters, document, time: start + number * 60_000 };
  };
  const scid = scidOf(changeAt(0, '{SCID}'));
  const lines: string[] = [];
  for (let number = 0, versionId = scid; number < length; number++) {
    const line = await signEntry(changeAt(number, scid), { number, versionId }, signer);
    lines.push(line);
    versionId = JSON.parse(line).versionId;
  }
  return { did: changeAt(0, scid).document.id, lines };
}
