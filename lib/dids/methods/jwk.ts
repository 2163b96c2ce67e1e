import { fromBase64Url, fromUtf8, toBase64Url } from '../../common/bytes.ts';
import { parseJson } from '../../common/json.ts';
import { validate } from '../../common/validate.ts';
import { publicKeyToBytes } from '../../crypto/curves.ts';
import { agreesOnKeys } from '../../crypto/jwe.ts';
import { type Jwk, publicJwkSchema } from '../../crypto/jwk.ts';
import { DID_CONTEXT, type DidDocument, listedSigningKey, SIGNING_RELATIONSHIPS } from '../document.ts';
import type { DidMethod } from '../method.ts';

/** Site identities are made with this, so its bytes are a stored format: the RFC 7638 members, in order. */
export function didJwkOf(key: Jwk): string {
  return `did:jwk:${toBase64Url(JSON.stringify(listedSigningKey(key)))}`;
}

export function didJwkDocument(did: string): DidDocument {
  const what = 'The key in the DID';
  const json = fromUtf8(fromBase64Url(did.slice('did:jwk:'.length).replace(/==?$/, ''), what), what);
  const key = validate(publicJwkSchema, parseJson(json, what), 'key');
  if (key.kty !== 'RSA') publicKeyToBytes(key);
  const id = `${did}#0`;
  const signs = key.use !== 'enc' && key.crv !== 'X25519';
  const agrees = key.use === 'enc' || (key.use !== 'sig' && agreesOnKeys(key));
  return {
    '@context': [DID_CONTEXT],
    id: did,
    verificationMethod: [{ id, type: 'JsonWebKey', controller: did, publicKeyJwk: key }],
    ...(signs && Object.fromEntries(SIGNING_RELATIONSHIPS.map((relationship) => [relationship, [id]]))),
    ...(agrees && { keyAgreement: [id] }),
  };
}

export const jwkMethod: DidMethod = {
  usesNetwork: () => false,
  resolve: async ({ did }) => ({ document: didJwkDocument(did) }),
};
