import { VerifiableCredential } from '@web5/credentials';
import { verifyCredential } from 'did-jwt-vc';
import { base64url, decodeJwt, decodeProtectedHeader } from 'jose';
import { Verifier } from '../../../lib/api/index.ts';
import { asBytes, utf8 } from '../../../lib/common/bytes.ts';
import { fromMultikey } from '../../../lib/crypto/multikey.ts';
import { type Sample, sample } from './sample.ts';

export interface Issued {
  issuer: string;
  tokens: string[];
}

/** Gives whether each token passed. `prepare` is on the clock, so no run gains from the one before. */
export function inTurn(tokens: string[], prepare: () => Promise<(token: string) => Promise<unknown>>): Promise<Sample> {
  return sample(async () => {
    const verify = await prepare();
    const verdicts: boolean[] = [];
    for (const token of tokens) verdicts.push(await verify(token).then(Boolean, () => false));
    return verdicts;
  });
}

const multikeyOf = (did: string): string => did.slice('did:key:'.length);

export const verifiers = {
  lanyard: ({ issuer, tokens }: Issued) =>
    inTurn(tokens, async () => {
      const verifier = new Verifier();
      return (credential) => verifier.verifyCredential({ credential, trustedIssuers: [issuer] });
    }),

  async webCrypto({ issuer, tokens }: Issued) {
    const key = await crypto.subtle.importKey('jwk', fromMultikey(multikeyOf(issuer)), 'Ed25519', false, ['verify']);
    return inTurn(tokens, async () => (token) => {
      decodeProtectedHeader(token);
      decodeJwt(token);
      const dot = token.lastIndexOf('.');
      const signature = asBytes(base64url.decode(token.slice(dot + 1)));
      return crypto.subtle.verify('Ed25519', key, signature, utf8(token.slice(0, dot)));
    });
  },

  '@web5/credentials': ({ tokens }: Issued) =>
    inTurn(tokens, async () => (vcJwt) => VerifiableCredential.verify({ vcJwt })),

  /** It brings no resolver, so it is handed the document. */
  'did-jwt-vc'({ issuer, tokens }: Issued) {
    const publicKeyMultibase = multikeyOf(issuer);
    const key = { id: `${issuer}#${publicKeyMultibase}`, type: 'Multikey', controller: issuer, publicKeyMultibase };
    const didDocument = { id: issuer, verificationMethod: [key], assertionMethod: [key.id] };
    const resolver = { resolve: async () => ({ didDocument, didDocumentMetadata: {}, didResolutionMetadata: {} }) };
    return inTurn(tokens, async () => (token) => verifyCredential(token, resolver));
  },
};
