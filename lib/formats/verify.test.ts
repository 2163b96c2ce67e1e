import { describe, expect, it } from 'vitest';
import { toBase64Url } from '../common/bytes.ts';
import { asDidWeb, issue, makeContext, makeDid, NOW, now, signRaw } from '../credentials/credentials.fixture.ts';
import { createCredential, signCredential } from '../credentials/issue.ts';
import { makeCertificate } from '../credentials/x509/certificate.fixture.ts';
import { decodeJwt } from '../crypto/jwt.ts';
import { issueSdJwtVc } from './sd-jwt/issue.ts';
import { decodeCredential } from './table.ts';
import { inspectCredential, verifyCredential, verifyForKeeping } from './verify.ts';

const [issuer, other] = [await makeDid(), await makeDid()];
const context = makeContext();
const token = await issue(issuer, { subject: other.uri, expirationDate: '2027-01-01T00:00:00Z' });
const { claims } = decodeJwt(token);
const altered = (changes, vc = {}, header = {}) =>
  signRaw(issuer, { ...claims, vc: { ...claims.vc, ...vc }, ...changes }, header);
const outcomes = ({ checks }) => Object.fromEntries(checks.map(({ check, outcome }) => [check, outcome]));

describe('issuing', () => {
  it.each([
    ['1.1', 'jwt_vc', 'Ed25519'],
    ['1.1', 'jwt_vc', 'secp256k1'],
    ['2.0', 'vc+jwt', 'P-256'],
  ])('data model %s gives %s, signed with %s', async (dataModel, format, keyType) => {
    const signer = await makeDid(keyType);
    const evidence = [{ type: ['DocumentVerification'], document: 'Passport' }];
    const issued = await issue(signer, {
      dataModel,
      evidence,
      subject: other.uri,
      issuer: { id: signer.uri, name: 'Fan Club' },
      expirationDate: new Date(NOW + 5000),
    });
    expect(await verifyCredential(issued, context)).toMatchObject({
      format,
      issuer: signer.uri,
      issuerName: 'Fan Club',
      subject: other.uri,
      types: ['VerifiableCredential', 'Membership'],
      validFrom: NOW,
      validUntil: NOW + 5000,
      document: { evidence, credentialSubject: { id: other.uri, level: 'gold' } },
    });
  });

  it.each([
    [{ claims: [] }, 'options.claims must be an object'],
    [{ claims: {} }, 'credential.credentialSubject must be an object with claims'],
    [{ subject: 'a name' }, 'options.subject must be a URI'],
    [{ subject: other.uri, claims: { id: issuer.uri } }, 'claims.id must not differ from subject'],
    [{ expirationDate: '2030-02-30T00:00:00Z' }, 'options.expirationDate must be a date'],
    [{ expirationDate: new Date(Number.NaN) }, 'options.expirationDate must be a date'],
    [{ expirationDate: '2020-01-01T00:00:00Z' }, 'must be later than issuanceDate'],
    [{ type: [''] }, 'options.type'],
  ])('refuses %j', (options, message) => {
    expect(() => createCredential({ issuer: issuer.uri, claims: { a: 1 }, now, ...options })).toThrow(message);
  });

  it("signs neither in another issuer's name nor past the size limit", async () => {
    await expect(signCredential(claims.vc, other)).rejects.toThrow('credential.issuer is not the signer');
    await expect(issue(issuer, { claims: { a: 'x'.repeat(2 ** 21) } })).rejects.toMatchObject({ code: 'tooLarge' });
  });

  it('keeps a __proto__ claim as data', async () => {
    const issued = await issue(issuer, { subject: other.uri, claims: JSON.parse('{"__proto__":{"admin":true}}') });
    const { credentialSubject } = (await verifyCredential(issued, context)).document;
    expect([Object.keys(credentialSubject), credentialSubject.admin]).toEqual([['__proto__', 'id'], undefined]);
  });
});

describe('verifying', () => {
  it.each([
    ['relative', '#0'],
    ['the bare DID', issuer.uri],
    ['absent', undefined],
  ])('finds the key where kid is %s', async (_, kid) => {
    expect((await verifyCredential(await altered({}, {}, { kid }), context)).issuer).toBe(issuer.uri);
  });

  it.each([
    ['EdDSA', 'Ed25519'],
    ['Ed25519', 'EdDSA'],
  ])('takes the header %s with the key algorithm %s', async (alg, keyAlg) => {
    const web = asDidWeb(issuer, 'club.example');
    web.document.verificationMethod[0].publicKeyJwk.alg = keyAlg;
    const input = `${toBase64Url(JSON.stringify({ alg, kid: '#0' }))}.${(await issue(web)).split('.')[1]}`;
    const signed = `${input}.${toBase64Url(await (await web.getSigner()).sign(Buffer.from(input)))}`;
    const served = makeContext({ 'https://club.example/.well-known/did.json': web.document });
    expect((await verifyCredential(signed, served)).algorithm).toBe(alg);
  });

  it('refuses a key that is not an assertion key', async () => {
    const web = asDidWeb(issuer, 'club.example');
    const served = makeContext({
      'https://club.example/.well-known/did.json': { ...web.document, assertionMethod: [] },
    });
    await expect(verifyCredential(await issue(web), served)).rejects.toMatchObject({ reason: 'wrongKey' });
  });

  it.each([
    ["another DID's key", () => signRaw(other, claims), 'wrongKey', 'does not belong'],
    ['a forged signature', () => signRaw(other, claims, { kid: '#0' }), 'badSignature', 'does not match'],
    ['no signature', () => `${toBase64Url('{"alg":"none"}')}.${token.split('.')[1]}.`, 'badSignature', 'not signed'],
    ['nbf in milliseconds', () => altered({ nbf: NOW }), 'malformed', 'nbf is in milliseconds'],
    ['exp in milliseconds', () => altered({ exp: NOW }), 'malformed', 'exp is in milliseconds'],
    ['an exp past all dates', () => altered({ exp: 1e300 }, { expirationDate: undefined }), 'malformed', 'exp'],
    [
      'a past expirationDate alone',
      () => altered({ exp: undefined }, { expirationDate: '2026-01-01T00:00:00Z' }),
      'expired',
      'expired at 2026-01-01',
    ],
    ['another issuer.id', () => altered({}, { issuer: { id: other.uri, name: 'Club' } }), 'claimMismatch', 'iss'],
    ['another sub', () => altered({ sub: issuer.uri }), 'claimMismatch', 'sub'],
    ['another jti', () => altered({ jti: 'urn:other' }), 'claimMismatch', 'jti'],
    ['another exp', () => altered({ exp: claims.exp + 3600 }), 'claimMismatch', 'exp'],
    ['a credential that is a presentation too', () => altered({ vp: {} }), 'wrongKind', 'not a credential'],
    ['an unknown typ', () => altered({}, {}, { typ: 'at+jwt' }), 'wrongKind', 'at+jwt'],
    ['what is not text', () => 7, 'malformed', 'not a compact JWS'],
  ])('refuses %s', async (_, make, reason, words) => {
    await expect(verifyCredential(await make(), context)).rejects.toMatchObject({
      code: 'invalidCredential',
      reason,
      message: expect.stringContaining(words),
    });
  });

  it('allows a minute of skew at either end', async () => {
    const end = claims.exp * 1000;
    const at = (time) =>
      verifyCredential(
        token,
        makeContext({}, () => time),
      ).then(
        () => 'valid',
        ({ reason }) => reason,
      );
    expect(await Promise.all([NOW - 61_000, NOW - 59_000, end + 59_000, end + 61_000].map(at))).toEqual([
      'notYetValid',
      'valid',
      'valid',
      'expired',
    ]);
  });

  it('keeps an SD-JWT under an untrusted certificate, but does not pass it for a site', async () => {
    const root = makeCertificate('Root', { ca: true });
    const { signer, x5c } = makeCertificate('Club', { issuer: root, dnsNames: ['club.example'] });
    const sdJwt = await issueSdJwtVc({
      issuer: 'https://club.example',
      signer,
      x5c,
      vct: 'Card',
      claims: { a: 1 },
      now,
    });
    await expect(verifyCredential(sdJwt, context)).rejects.toMatchObject({ reason: 'untrustedCertificate' });
    expect((await verifyForKeeping(sdJwt, context)).issuerProof).toMatchObject({ trusted: false });
    expect((await verifyCredential(sdJwt, { ...context, trustedCertificates: [root.pem] })).types).toEqual(['Card']);
  });
});

describe('decoding', () => {
  it.each([
    [JSON.stringify(claims.vc), 'JSON-LD without a signature'],
    [toBase64Url(Uint8Array.of(0xd2, 0x84, 0x43, 0xa1, 1, 0x26)), 'COSE'],
    ['eyJhbGciOiJkaXIifQ..aaaa.bbbb.cccc', 'JWE'],
  ])('names a format that it lacks (%#)', (foreign, name) => {
    expect(() => decodeCredential(foreign)).toThrow(
      expect.objectContaining({ code: 'unsupported', message: expect.stringContaining(name) }),
    );
  });

  it('refuses a token that is too large or too deep', async () => {
    const deep = await altered({ deep: JSON.parse('['.repeat(70) + ']'.repeat(70)) });
    for (const costly of [deep, 'a'.repeat(2 ** 21 + 1)]) {
      expect(() => decodeCredential(costly)).toThrow(expect.objectContaining({ code: 'tooLarge' }));
    }
  });

  it('does not take a credential with several subjects for a bearer credential', async () => {
    const several = await altered(
      { sub: undefined },
      { credentialSubject: [{ a: 1 }, { id: other.uri }, { id: issuer.uri }] },
    );
    expect(decodeCredential(several).subject).toBe(other.uri);
  });
});

describe('inspecting', () => {
  const sound = {
    structure: 'pass',
    algorithm: 'pass',
    key: 'pass',
    signature: 'pass',
    dates: 'pass',
    claims: 'pass',
    schema: 'notChecked',
    status: 'notChecked',
  };

  it.each([
    ['a sound credential', () => token, true, {}],
    ['two faults', () => altered({ exp: 1, sub: 'did:x:y' }), false, { dates: 'fail', claims: 'fail' }],
    ['a forgery', () => signRaw(other, claims, { kid: '#0' }), false, { signature: 'fail' }],
    ['a wrong key', () => signRaw(other, claims), false, { key: 'fail', signature: 'notChecked' }],
  ])('reports %s', async (_, make, valid, changes) => {
    const report = await inspectCredential(await make(), context);
    expect([report.valid, outcomes(report)]).toEqual([valid, { ...sound, ...changes }]);
  });

  it('reports what cannot be decoded', async () => {
    const { valid, checks } = await inspectCredential('hello', context);
    expect([valid, ...checks.map(({ reason }) => reason)]).toEqual([false, 'malformed', ...Array(7).fill('skipped')]);
  });

  it('fetches no address that a forged credential names', async () => {
    const vc = { ...claims.vc, credentialSchema: { id: 'https://club.example/schema', type: 'JsonSchema' } };
    const watched = makeContext();
    await inspectCredential(await signRaw(other, { ...claims, vc }, { kid: '#0' }), watched);
    expect(watched.requests).toEqual([]);
  });
});

it.each([
  ['expired', { expirationDate: '2020-01-01T00:00:00Z', validUntil: 'never' }],
  ['expired', { expirationDate: '2020-01-01T00:00:00Z', validUntil: '2999-01-01T00:00:00Z' }],
  ['notYetValid', { issuanceDate: '2999-01-01T00:00:00Z', validFrom: '2020-01-01T00:00:00Z' }],
])("is %s although the other data model's date says otherwise (%#)", async (reason, dates) => {
  const signer = await makeDid();
  const { vc } = decodeCredential(await issue(signer)).payload;
  const token = await signRaw(signer, { vc: { ...vc, ...dates } });
  await expect(verifyCredential(token, makeContext())).rejects.toMatchObject({ reason });
});
