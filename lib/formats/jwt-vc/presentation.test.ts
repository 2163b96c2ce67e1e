import { describe, expect, it } from 'vitest';
import { issue, makeContext, makeDid, NOW, now, signRaw } from '../../credentials/credentials.fixture.ts';
import { signSignInProof, verifySignInProof } from '../../credentials/sign-in.ts';
import { assertSignableMessage, signMessage, verifySignedMessage } from '../../credentials/signed-message.ts';
import { decodeJwt } from '../../crypto/jwt.ts';
import { inspectPresentation, verifyPresentation } from '../presentations.ts';
import { issueSdJwtVc } from '../sd-jwt/issue.ts';
import { presentSdJwt } from '../sd-jwt/key-binding.ts';
import { verifyCredential } from '../verify.ts';
import { signPresentation } from './presentation.ts';

const [issuer, holder] = [await makeDid(), await makeDid('P-256')];
const context = makeContext();
const [origin, challenge] = ['https://shop.example', 'c1'];
const expected = { audience: origin, challenge };
const credentials = [await issue(issuer, { subject: holder.uri }), await issue(issuer, { dataModel: '2.0' })];
const present = (options = {}) => signPresentation({ holder, credentials, ...expected, now, ...options });
const iat = NOW / 1000;
const failing = ({ checks }) =>
  checks.filter(({ outcome }) => outcome !== 'pass').map(({ check, outcome }) => `${check} ${outcome}`);

describe('a presentation', () => {
  it('has the claims of the contract, and carries both data models', async () => {
    const token = await present({ submission: { id: 's' } });
    const { header, claims } = decodeJwt(token);
    expect(header).toEqual({ typ: 'JWT', alg: 'ES256', kid: `${holder.uri}#0` });
    expect(claims).toMatchObject({ iss: holder.uri, aud: origin, nonce: challenge, iat, nbf: iat, exp: iat + 300 });
    expect(claims.vp).toMatchObject({
      id: claims.jti,
      holder: holder.uri,
      verifiableCredential: credentials,
      presentation_submission: { id: 's' },
    });
    expect((await verifyPresentation(token, expected, context)).credentials.map(({ format }) => format)).toEqual([
      'jwt_vc',
      'vc+jwt',
    ]);
  });

  it.each([
    ['wrongAudience', { audience: 'https://other.example' }],
    ['wrongChallenge', { challenge: 'c2' }],
    ['expired', { now: () => NOW - 7 * 60_000 }],
    ['wrongHolder', { holder: issuer }],
    ['badSignature', { credentials: [`${credentials[0].slice(0, -86)}${credentials[1].slice(-86)}`] }],
  ])('is refused as %s', async (reason, options) => {
    await expect(verifyPresentation(await present(options), expected, context)).rejects.toMatchObject({
      code: 'invalidCredential',
      reason,
    });
  });

  it('is not verified against a missing challenge', async () => {
    const unbound = await signRaw(holder, { ...decodeJwt(await present()).claims, nonce: undefined });
    await expect(verifyPresentation(unbound, { audience: origin }, context)).rejects.toThrow(
      'options.challenge is missing',
    );
  });

  it('is read as a vp+jwt with enveloped credentials, but not with unsigned claims beside them', async () => {
    const base = { '@context': ['https://www.w3.org/ns/credentials/v2'] };
    const envelope = {
      ...base,
      type: 'EnvelopedVerifiableCredential',
      id: `data:application/vc+jwt,${credentials[1]}`,
    };
    const verify = async (entry) => {
      const payload = {
        ...base,
        type: 'VerifiablePresentation',
        holder: holder.uri,
        aud: [origin],
        nonce: challenge,
        verifiableCredential: [entry],
      };
      return verifyPresentation(await signRaw(holder, payload, { typ: 'vp+jwt' }), expected, context);
    };
    expect((await verify(envelope)).presentation.credentials).toEqual([credentials[1]]);
    await expect(verify({ ...envelope, credentialSubject: { level: 'platinum' } })).rejects.toThrow('JSON-LD');
  });

  it('is inspected check by check', async () => {
    const report = await inspectPresentation(await present({ holder: issuer }), { challenge: 'c2' }, context);
    expect(failing(report)).toEqual(['audience notChecked', 'challenge fail', 'holder fail']);
    expect([report.valid, ...report.credentials.map(({ valid }) => valid)]).toEqual([false, true, true]);
  });

  it('is inspected as an SD-JWT too, which cannot shed its key binding inside a JWT', async () => {
    const signer = await holder.getSigner();
    const issued = await issueSdJwtVc({
      issuer: issuer.uri,
      signer: await issuer.getSigner(),
      vct: 'Card',
      claims: { a: 1 },
      holderKey: signer.publicKey,
      now,
    });
    const token = await presentSdJwt(await verifyCredential(issued, context), {
      disclose: [['a']],
      audience: origin,
      nonce: challenge,
      signer,
      now,
    });
    expect(await inspectPresentation(token, expected, context)).toMatchObject({ valid: true });
    const later = makeContext({}, () => NOW + 3_600_000);
    expect(failing(await inspectPresentation(token, { ...expected, challenge: 'c2' }, later))).toEqual([
      'dates fail',
      'challenge fail',
    ]);
    expect(failing(await inspectPresentation(token.replace(/~.*~/, '~'), expected, context))).toContain(
      'signature fail',
    );
    await expect(verifyPresentation(await present({ credentials: [issued] }), expected, context)).rejects.toMatchObject(
      { reason: 'wrongHolder' },
    );
  });
});

describe('a sign-in proof', () => {
  const prove = (options = {}) => signSignInProof({ did: holder, origin, challenge, now, ...options });

  it('has the claims of the contract', async () => {
    const proof = await prove();
    expect(decodeJwt(proof).claims).toEqual({
      iss: holder.uri,
      sub: holder.uri,
      aud: origin,
      nonce: challenge,
      iat,
      exp: iat + 300,
    });
    expect(await verifySignInProof(proof, { origin, challenge }, context)).toEqual({ did: holder.uri });
  });

  it.each([
    ['wrongAudience', () => prove({ origin: 'https://other.example' })],
    ['wrongChallenge', () => prove({ challenge: 'c2' })],
    ['expired', () => prove({ now: () => NOW - 7 * 60_000 })],
    ['notYetValid', () => prove({ now: () => NOW + 7 * 60_000 })],
    ['wrongKey', async () => signRaw(issuer, decodeJwt(await prove()).claims)],
    ['malformed', async () => signRaw(holder, { ...decodeJwt(await prove()).claims, exp: undefined })],
  ])('is refused as %s', async (reason, make) => {
    await expect(verifySignInProof(await make(), { origin, challenge }, context)).rejects.toMatchObject({ reason });
  });
});

describe('a signed message', () => {
  it.each([
    [false, 'Grüße', 'wrongMessage'],
    [true, 'Grüße', 'badSignature'],
    [false, '', 'badSignature'],
  ])('verifies (detached: %s, %j)', async (detached, message, reason) => {
    const jws = await signMessage({ did: holder, origin, message, detached });
    expect(await verifySignedMessage(jws, { origin, message }, context)).toEqual({ did: holder.uri, message });
    await expect(verifySignedMessage(jws, { origin, message: 'x' }, context)).rejects.toMatchObject({ reason });
    await expect(verifySignedMessage(jws, { origin: 'https://other.example', message }, context)).rejects.toMatchObject(
      { reason: 'wrongAudience' },
    );
  });

  it.each([
    ...['iss', 'aud', 'nonce', 'vc', 'vp', 'sd_hash'].map((claim) => `{"${claim}":null}`),
    '\uFEFF {"\\u0069ss":1}\n',
    `{"aud":${'['.repeat(100)}${']'.repeat(100)}}`,
    'half \uD83D',
  ])('is refused (%#)', (message) => {
    expect(() => assertSignableMessage(message)).toThrow(expect.objectContaining({ code: 'invalidRequest' }));
  });

  it.each(['{"order":{"iss":1}}', '["iss"]', 'iss 😀'])('may be %s', (message) => {
    expect(() => assertSignableMessage(message)).not.toThrow();
  });
});

it('lets no kind of token pass for another', async () => {
  const { iss: _, ...credentialJson } = decodeJwt(credentials[1]).claims;
  const kinds = [
    [credentials[0], (token) => verifyCredential(token, context)],
    [await present(), (token) => verifyPresentation(token, expected, context)],
    [
      await signSignInProof({ did: holder, origin, challenge, now }),
      (token) => verifySignInProof(token, { origin, challenge }, context),
    ],
    [
      await signMessage({ did: issuer, origin, message: JSON.stringify(credentialJson) }),
      (token) => verifySignedMessage(token, { origin }, context),
    ],
  ];
  for (const [token] of kinds) {
    for (const [own, verify] of kinds) {
      expect(
        await verify(token).then(
          () => 'accepted',
          ({ reason }) => reason,
        ),
      ).toBe(own === token ? 'accepted' : 'wrongKind');
    }
  }
});

describe('a JWT credential with cnf', async () => {
  const { claims } = decodeJwt(await issue(issuer));
  const { publicKey, kid } = await holder.getSigner();
  const verify = async (cnf, presenter) => {
    const bound = await signRaw(issuer, { ...claims, cnf });
    return verifyPresentation(await present({ holder: presenter, credentials: [bound] }), expected, context);
  };

  it.each([{ jwk: publicKey }, { kid }])('is presented with that key alone (%#)', async (cnf) => {
    expect((await verify(cnf, holder)).credentials).toHaveLength(1);
    await expect(verify(cnf, issuer)).rejects.toMatchObject({ reason: 'wrongHolder' });
  });

  it('is no bearer token where its cnf is not understood', async () => {
    await expect(verify({ jkt: 'abc' }, holder)).rejects.toMatchObject({ code: 'unsupported' });
  });
});
