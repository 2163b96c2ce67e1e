import { createHash, randomUUID } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import { describe, expect, it } from 'vitest';
import { wellKnownUrl } from '../../lib/credentials/issuer-metadata.ts';
import { verifyIssuerSignature } from '../../lib/credentials/issuer-signature.ts';
import { readTokenStatus } from '../../lib/credentials/status/token-check.ts';
import { decodeTokenStatusList, statusAt } from '../../lib/credentials/status/token-list.ts';
import { decodeJwt } from '../../lib/crypto/jwt.ts';
import { selectDisclosures } from '../../lib/formats/sd-jwt/disclose.ts';
import { contextFor, verifyKeyBinding } from '../../lib/formats/sd-jwt/sd-jwt.fixture.ts';
import { joinSdJwt, splitSdJwt } from '../../lib/formats/sd-jwt/serialization.ts';
import { unpack } from '../../lib/formats/sd-jwt/unpack.ts';
import { verifyCredential } from '../../lib/formats/verify.ts';
import { readVector, readVectorText, vectorPath } from './vectors.ts';

const json = (...parts) => readVector('sd-jwt', ...parts);
const token = (...parts) => readVectorText('sd-jwt', ...parts).replace(/\s/g, '');
const list = (folder) => readdirSync(vectorPath('sd-jwt', folder));

function claimsOf(sdJwt) {
  const { issuerJwt, disclosures } = splitSdJwt(sdJwt);
  return unpack(decodeJwt(issuerJwt).claims, disclosures).value;
}

const publishing = (issuer, key) => ({ [wellKnownUrl(issuer, 'jwt-vc-issuer')]: { issuer, jwks: { keys: [key] } } });

const EXAMPLES = [
  ...list('draft-22').map((name) => [`draft-22/${name}`, 1748537243, 'https://verifier.example.org']),
  ...list('vc-draft-18').map((name) => [`vc-draft-18/${name}`, 1785785053, 'https://example.com/verifier']),
  ['openid4vp-vcld', 1744743394, 'https://verifier.example.org'],
];

/** These have typ "example+sd-jwt": they are SD-JWTs, but not credentials. */
const NOT_CREDENTIALS = ['complex_ekyc', 'jsonld', 'simple', 'simple_structured'].map((name) => `draft-22/${name}`);

describe.each(EXAMPLES)('%s', (folder, seconds, audience) => {
  const presentation = token(folder, 'sd_jwt_presentation.txt');
  const { issuerJwt, disclosures, keyBindingJwt } = splitSdJwt(presentation);
  const expected = json(folder, 'verified_contents.json');
  const issuer = expected.iss ?? expected.issuer;
  const context = contextFor(publishing(issuer, json('issuer-public-key.json')), { now: () => seconds * 1000 });

  it('is signed by its issuer and gives the verified contents', async () => {
    expect(await verifyIssuerSignature(decodeJwt(issuerJwt), issuer, context)).toEqual({ by: 'metadata' });
    expect(claimsOf(presentation)).toEqual(expected);
  });

  it(keyBindingJwt ? 'is bound to its transaction' : 'is refused where key binding is required', async () => {
    const checked = verifyKeyBinding(presentation, expected.cnf?.jwk, { audience, nonce: '1234567890' }, context);
    if (keyBindingJwt) await expect(checked).resolves.toBeUndefined();
    else await expect(checked).rejects.toMatchObject({ reason: 'notHolderBound' });
  });

  it(NOT_CREDENTIALS.includes(folder) ? 'is refused as a credential' : 'verifies as a credential', async () => {
    const verified = verifyCredential(joinSdJwt(issuerJwt, disclosures), context);
    if (NOT_CREDENTIALS.includes(folder)) await expect(verified).rejects.toThrow('not "example+sd-jwt"');
    else expect((await verified).document).toEqual(expected);
  });
});

describe('issuance', () => {
  const issued = EXAMPLES.filter(([folder]) => existsSync(vectorPath('sd-jwt', folder, 'sd_jwt_issuance.txt')));
  it.each(issued)('%s discloses every claim', (folder) => {
    expect(claimsOf(token(folder, 'sd_jwt_issuance.txt'))).toMatchObject(json(folder, 'user_claims.json'));
  });
});

describe('disclosure frames', () => {
  // The frames are instructions to @sd-jwt, so it issues. Its class for plain SD-JWTs is the parent of this one.
  const issuer = new (Object.getPrototypeOf(SDJwtVcInstance))({
    signAlg: 'ES256',
    signer: () => 'AA',
    hasher: (text) => createHash('sha256').update(text).digest(),
    saltGenerator: () => randomUUID(),
  });
  const pathsOf = (frame) =>
    Object.entries(frame).flatMap(([step, below]) => {
      if (typeof below === 'boolean') return below ? [[step]] : [];
      return pathsOf(below).map((path) => [step, ...path]);
    });

  // Its file expects {}, but `is_over` itself is not hidden, and RFC 9901 (section 7.1, step 3.5) keeps it, empty.
  const deviations = { 'array_none_disclosed.json': { is_over: {} } };

  it.each(list('disclosure-frames'))('%s', async (file) => {
    const { claims, disclosureFrame, presentationFrames, presentedClaims } = json('disclosure-frames', file);
    const credential = { token: await issuer.issue(structuredClone(claims), disclosureFrame) };
    expect(claimsOf(credential.token)).toEqual(claims);
    expect(claimsOf(selectDisclosures(credential, pathsOf(presentationFrames)))).toEqual(
      deviations[file] ?? presentedClaims,
    );
  });
});

describe('Token Status List', () => {
  it.each(json('token-status-list', 'lists.json'))('reads $name', async ({ status_list, size, statuses }) => {
    const decoded = await decodeTokenStatusList(status_list);
    const set = {};
    for (let index = 0; index < size; index++) {
      if (statusAt(decoded, index) !== 0) set[index] = statusAt(decoded, index);
    }
    expect(set).toEqual(Object.fromEntries(Object.entries(statuses).filter(([, status]) => status !== 0)));
    expect(() => statusAt(decoded, size)).toThrow('no entry');
  });

  it('finds the referenced token revoked', async () => {
    const referenced = token('token-status-list', 'referenced-token.txt');
    const payload = decodeJwt(splitSdJwt(referenced).issuerJwt).claims;
    const context = contextFor(
      {
        ...publishing(payload.iss, json('token-status-list', 'status-list-public-key.json')),
        [payload.status.status_list.uri]: token('token-status-list', 'status-list-token.jwt'),
      },
      { now: () => payload.iat * 1000 },
    );
    expect(await readTokenStatus({ token: referenced, payload, issuer: payload.iss }, context)).toBe('revoked');
  });
});
