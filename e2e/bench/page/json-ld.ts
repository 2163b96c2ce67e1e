import { Verifier } from '../../../lib/api/index.ts';
import { jsonLd } from '../../../lib/formats/json-ld/format.ts';
import { decodeCredential } from '../../../lib/formats/table.ts';
import { peerDerives, peerVerifiesCredential } from '../../peers/data-integrity.ts';
import { sample } from './sample.ts';
import { type Issued, inTurn } from './verify.ts';

export const badgeVerifiers = {
  lanyard: ({ issuer, tokens }: Issued) =>
    inTurn(tokens, async () => {
      const verifier = new Verifier();
      return (credential) => verifier.verifyCredential({ credential, trustedIssuers: [issuer] });
    }),

  '@digitalbazaar/vc': ({ tokens }: Issued) =>
    inTurn(tokens, async () => (token) => peerVerifiesCredential(JSON.parse(token))),
};

/** A credential with a base proof, and the claim to reveal. */
interface Disclosing {
  token: string;
  claim: string;
}

const subjectOf = (derived: string): unknown => JSON.parse(derived).credentialSubject;
const session = { audience: 'https://shop.example', challenge: 'challenge', now: Date.now };

export const disclosers = {
  lanyard: ({ token, claim }: Disclosing) =>
    sample(async () => {
      const chosen = { credential: decodeCredential(token), disclose: [['credentialSubject', claim]] };
      return (await jsonLd.present([chosen], undefined, session)).token;
    }, subjectOf),

  '@digitalbazaar/vc': ({ token, claim }: Disclosing) =>
    sample(
      async () => JSON.stringify(await peerDerives(JSON.parse(token), [`/credentialSubject/${claim}`])),
      subjectOf,
    ),
};
