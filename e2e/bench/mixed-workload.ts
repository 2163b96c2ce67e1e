import { randomBytes } from 'node:crypto';
import { createCredential, createDid, issueSdJwt, signCredential } from '../../lib/api/index.ts';
import { didJwkDocument } from '../../lib/dids/methods/jwk.ts';
import { createIssuer } from '../peers/data-integrity.ts';
import { createMdocIssuer, PORTRAIT } from '../peers/mdoc-issuer.ts';
import { claimsAt, DEFINITION, typeAt } from './workload.ts';

export const MIXED_SIZE = 1000;
const PORTRAIT_BYTES = 12_000;

/** A JPEG that a comment brings to the size of an identity card's, and makes unlike any other. */
function newPortrait(): Buffer {
  const length = PORTRAIT_BYTES - PORTRAIT.length - 2;
  const comment = [Buffer.from([0xff, 0xfe, length >> 8, length & 0xff]), randomBytes(length - 2)];
  return Buffer.concat([PORTRAIT.subarray(0, 2), ...comment, PORTRAIT.subarray(2)]);
}

const [jwtCard, , jsonLdCard] = DEFINITION.input_descriptors;
const sdJwtFields = [
  { path: ['$.vct'], filter: { type: 'string', const: typeAt(1) } },
  { path: ['$.tier'], filter: { type: 'string', const: claimsAt(1).tier } },
  { path: ['$.portrait'] },
];

/** As `DEFINITION`, for a JWT, an SD-JWT and a JSON-LD credential. All three show their portraits. */
export const MIXED_DEFINITION = {
  ...DEFINITION,
  input_descriptors: [
    jwtCard,
    { id: typeAt(1), constraints: { fields: sdJwtFields } },
    { ...jsonLdCard, format: { ldp_vc: {} } },
  ],
};

/** The cards of `issueCredentials` with a portrait each. The ten types are JWTs, SD-JWTs, JSON-LD and mdocs in turn. */
export async function issueMixed(subject: string): Promise<string[]> {
  const [issuer, jsonLd, mdoc] = [await createDid({ method: 'key' }), await createIssuer(), createMdocIssuer()];
  const holderKey = didJwkDocument(subject).verificationMethod[0].publicKeyJwk;
  const pictured = (claims: object) => ({
    ...claims,
    portrait: `data:image/jpeg;base64,${newPortrait().toString('base64')}`,
  });
  const formats = [
    (type, claims) =>
      signCredential({
        issuer,
        credential: createCredential({ issuer: issuer.uri, subject, type, claims: pictured(claims) }),
      }),
    (vct, claims) => issueSdJwt({ issuer, vct, holderKey, claims: pictured(claims) }),
    async (type, claims) =>
      JSON.stringify(
        await jsonLd.issue({ id: subject, ...pictured(claims) }, { type: ['VerifiableCredential', type] }),
      ),
    (docType, claims) =>
      mdoc.issue(holderKey, {
        docType,
        nameSpaces: { [docType]: { ...claims, portrait: Uint8Array.from(newPortrait()) } },
      }),
  ];
  const tokens: string[] = [];
  for (let index = 0; index < MIXED_SIZE; index++) {
    tokens.push(await formats[(index % 10) % formats.length](typeAt(index), claimsAt(index)));
  }
  return tokens;
}
