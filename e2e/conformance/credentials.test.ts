import { describe, expect, it } from 'vitest';
import { makeContext } from '../../lib/credentials/credentials.fixture.ts';
import { signCredential } from '../../lib/credentials/issue.ts';
import { KeyManager } from '../../lib/crypto/key-manager.ts';
import { BearerDid } from '../../lib/dids/bearer-did.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { verifyCredential } from '../../lib/formats/verify.ts';
import { readVector } from './vectors.ts';

const context = makeContext();
const vectorsOf = (file) => readVector('web5-spec', file).vectors;
const refusal = (reason, words = '') => ({ name: 'Web5Error', reason, message: expect.stringContaining(words) });

describe('web5-spec credentials/create', () => {
  const vectors = vectorsOf('credentials/create.json');
  const faultyMembers = [
    'credentialSubject',
    '@context',
    '@context',
    'id',
    'id',
    'type',
    'type',
    'issuanceDate',
    'issuer',
    'issuer',
    'issuer',
    'issuer',
    'issuanceDate',
    'issuer',
    'expirationDate',
    'expirationDate',
    'credentialStatus.id',
    'credentialStatus.type',
    'credentialStatus',
  ];

  it.for(vectors.filter(({ errors }) => errors))('$description', async (vector) => {
    const { credential } = vector.input;
    const member = faultyMembers[vectors.indexOf(vector)];
    await expect(signCredential(credential, { uri: credential.issuer })).rejects.toMatchObject(
      refusal('malformed', `credential.${member} `),
    );
  });

  // The expected tokens have `iat` in milliseconds and no `nbf`, so the credentials in them are compared.
  it.each(vectors.filter(({ errors }) => !errors))('$description', async ({ input, output }) => {
    const { uri, privateKeys } = input.signerPortableDid;
    // The vector's own document lists no assertion key, though the DID has one.
    const { didDocument: document } = await context.resolver.resolve(uri);
    const keyManager = new KeyManager();
    for (const key of privateKeys) await keyManager.importKey({ key });
    const token = await signCredential(input.credential, new BearerDid({ uri, document, keyManager }));
    const { iss, sub, vc } = decodeCredential(output).payload;
    expect((await verifyCredential(token, context)).payload).toMatchObject({ iss, sub, vc });
  });
});

describe.each([
  [
    'credentials/verify.json',
    {
      'bad vcJwt structure': 'malformed',
      'bad missing alg': 'malformed',
      'bad missing kid': 'wrongKind',
      'invalid signature': 'badSignature',
      'invalid signature from another jwt': 'badSignature',
      'invalid issuer': 'claimMismatch',
      'signature from a different jwt': 'badSignature',
    },
  ],
  [
    'vc_jwt/verify.json',
    {
      'no typ header': 'malformed',
      'invalid typ header': 'wrongKind',
      'issuance date in future': 'notYetValid',
      'no context': 'malformed',
      'missing base context': 'malformed',
      'no type': 'malformed',
      'missing base type': 'malformed',
      'jti does not match id': 'claimMismatch',
    },
  ],
])('web5-spec %s', (file, reasons) => {
  it.each(vectorsOf(file))('$description', async ({ description, input, errors }) => {
    const token = input.vcJwt ?? input;
    const verifying = verifyCredential(token, context);
    if (description === 'empty issuer') {
      // A deviation. Data model 1.1, section 6.3.1, lets `iss` stand for `issuer`, and did-jwt-vc issues so.
      const { payload, document } = await verifying;
      expect([errors, payload.vc.issuer, document.issuer]).toEqual([true, undefined, payload.iss]);
    } else if (errors) await expect(verifying).rejects.toMatchObject(refusal(reasons[description]));
    else expect((await verifying).token).toBe(token);
  });
});

describe('web5-spec vc_jwt/decode', () => {
  it.each(vectorsOf('vc_jwt/decode.json'))('$description', ({ input, errors }) => {
    if (errors) expect(() => decodeCredential(input)).toThrow(expect.objectContaining({ code: 'invalidCredential' }));
    else expect(decodeCredential(input).types).toContain('TBDeveloperCredential');
  });
});

it('verifies the credentials of long-form did:ion issuers offline', async () => {
  const tokens = vectorsOf('presentation_exchange/evaluate_presentation.json').flatMap(
    ({ input }) => input.presentation.verifiableCredential,
  );
  const verified = await Promise.all(tokens.map((token) => verifyCredential(token, context)));
  expect(new Set(verified.map(({ issuer }) => issuer.slice(0, 7)))).toEqual(new Set(['did:ion']));
});
