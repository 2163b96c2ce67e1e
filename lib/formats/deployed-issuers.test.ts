import { describe, expect, it } from 'vitest';
import { issue, makeContext, makeDid, NOW, now, signRaw } from '../credentials/credentials.fixture.ts';
import { isHolderBound } from '../credentials/holder.ts';
import { createStatusEntry, createStatusList } from '../credentials/status/list.ts';
import { makeCertificate } from '../credentials/x509/certificate.fixture.ts';
import { decodeJwt, signJwt } from '../crypto/jwt.ts';
import { signPresentation } from './jwt-vc/presentation.ts';
import { verifyPresentation } from './presentations.ts';
import { decodeCredential } from './table.ts';
import { checkStatus, verifyCredential, verifyForKeeping } from './verify.ts';

const [issuer, holder, stranger] = [await makeDid(), await makeDid('P-256'), await makeDid()];
const context = makeContext();
const { vc } = decodeJwt(await issue(issuer)).claims;
const issueWith = (members, claims = {}, header = {}) =>
  signRaw(issuer, { vc: { ...vc, ...members }, ...claims }, header);
const expected = { audience: 'https://shop.example', challenge: 'c' };
const present = (credential, presenter = holder) =>
  signPresentation({ holder: presenter, credentials: [credential], ...expected, now });
const outcome = (verifying) =>
  verifying.then(
    () => 'accepted',
    ({ reason, code }) => reason ?? code,
  );
const presenting = async (credential, presenter, options = {}) =>
  outcome(verifyPresentation(await present(credential, presenter), { ...expected, ...options }, context));

describe('a subject', () => {
  const optingIn = { allowUnboundSubject: true };

  it.each(['mailto:ada@example.com', 'urn:uuid:1', '4711'])('%s binds nobody, and takes an opt-in', async (id) => {
    const token = await issueWith({ credentialSubject: { id, level: 'gold' } });
    expect(isHolderBound((await verifyForKeeping(token, context)).credential)).toBe(false);
    expect([await presenting(token), await presenting(token, holder, optingIn)]).toEqual(['wrongHolder', 'accepted']);
  });

  it.each([
    ['written as @id', { '@id': holder.uri }],
    ['named by its key', { id: `${holder.uri}#0` }],
    ['beside one that is no DID', [{ id: 'mailto:ada@example.com' }, { id: holder.uri }]],
  ])('%s binds, whatever the site allows', async (_, credentialSubject) => {
    const token = await issueWith({ credentialSubject });
    expect([await presenting(token), await presenting(token, stranger, optingIn)]).toEqual(['accepted', 'wrongHolder']);
  });

  it('has one id', async () => {
    const twice = await issueWith({ credentialSubject: { id: holder.uri, '@id': stranger.uri } });
    const otherSub = await issueWith({ credentialSubject: { '@id': stranger.uri } }, { sub: holder.uri });
    expect([await presenting(twice), await presenting(otherSub)]).toEqual(['malformed', 'claimMismatch']);
  });

  it.each(['mailto:ada@example.com', stranger.uri])('%s gives way to the key in cnf', async (id) => {
    const token = await issueWith({ credentialSubject: { id } }, { cnf: (await holder.getSigner()).publicKey });
    expect([await presenting(token), await presenting(token, stranger, optingIn)]).toEqual(['accepted', 'wrongHolder']);
  });
});

describe('a presentation', async () => {
  const { claims } = decodeJwt(await present(await issue(issuer, { subject: holder.uri })));
  const verify = async (changes, vp = {}, signer = holder) =>
    outcome(
      verifyPresentation(
        await signRaw(signer, { ...claims, vp: { ...claims.vp, ...vp }, ...changes }),
        expected,
        context,
      ),
    );

  it('may name its holder by kid alone', async () => {
    expect(await verify({ iss: undefined }, { holder: undefined })).toBe('accepted');
    expect(await verify({ iss: undefined }, { holder: undefined }, stranger)).toBe('wrongHolder');
  });

  it.each([
    ['accepted', { iat: NOW / 1000 - 240, nbf: 1 }, {}],
    ['expired', { iat: 1, nbf: undefined }, {}],
    ['expired', { iat: undefined, nbf: 1 }, {}],
    ['expired', {}, { expirationDate: '2020-01-01T00:00:00Z' }],
    ['malformed', {}, { validUntil: 'soon' }],
  ])('with no exp is %s (%#)', async (result, times, vp) => {
    expect(await verify({ exp: undefined, ...times }, vp)).toBe(result);
  });
});

it.each([
  ['accepted', `${issuer.uri}#NzbLsXh8uDCcd-6MNwXF4W_7noWXFZAfHkxZsRGC9Xs`],
  ['accepted', 'key-1'],
  ['wrongKey', `${stranger.uri}#0`],
])("a did:jwk's kid in a private spelling is %s (%#)", async (result, kid) => {
  expect(await outcome(verifyCredential(await issueWith({}, {}, { kid }), context))).toBe(result);
});

it.each([
  ['malformed', { validUntil: 'next year' }, {}],
  ['malformed', { validUntil: 1_500_000_000 }, {}],
  ['malformed', { validFrom: '2030-02-30T00:00:00Z' }, {}],
  ['expired', {}, { expirationDate: '2020-01-01T00:00:00Z' }],
  ['expired', { validUntil: '2020-01-01 00:00:00.123456+00:00' }, {}],
  ['expired', { expirationDate: '2026-06-01T12:30+0100' }, {}],
  ['accepted', { expirationDate: '2026-06-01T12:30Z' }, {}],
])('a credential is %s with the dates %j, and %j beside vc', async (result, dates, claims) => {
  expect(await outcome(verifyCredential(await issueWith(dates, claims), context))).toBe(result);
});

describe('a W3C credential whose issuer is a URL', () => {
  const iss = 'https://club.example/t';
  const url = 'https://club.example/status';
  const root = makeCertificate('Root', { ca: true });
  const own = makeCertificate('Club', { issuer: root, dnsNames: ['club.example'] });
  const signedBy = ({ signer, x5c }, document = vc, header = {}) =>
    signJwt({ vc: { ...document, issuer: iss } }, signer, { x5c, ...header });
  const trusting = (files) => ({ ...makeContext(files), trustedCertificates: [root.pem] });
  const metadata = { issuer: iss, jwks_uri: null, jwks: { keys: [{}, { ...own.signer.publicKey, kid: 'a' }] } };

  it.each(['https://club.example/.well-known/jwt-vc-issuer/t', `${iss}/.well-known/jwt-vc-issuer`])(
    'takes its keys from %s',
    async (place) => {
      const token = await signedBy({ signer: own.signer }, vc, { kid: `${iss}#a` });
      expect((await verifyCredential(token, makeContext({ [place]: metadata }))).issuer).toBe(iss);
    },
  );

  it('takes its key from a trusted certificate, and its name only if the certificate has it', async () => {
    expect((await verifyCredential(await signedBy(own), trusting())).issuer).toBe(iss);
    expect(await outcome(verifyCredential(await signedBy(own), context))).toBe('untrustedCertificate');
    const other = await signedBy(makeCertificate('Other', { issuer: root }));
    expect(await verifyCredential(other, trusting())).toMatchObject({
      issuer: 'CN=Other',
      document: { issuer: 'CN=Other' },
    });
  });

  it('is not cleared by a list under a certificate that anyone could make', async () => {
    const credential = { ...vc, credentialStatus: createStatusEntry({ url, index: 1 }) };
    const list = await createStatusList({ url, issuer: iss, type: 'StatusList2021', now });
    const statusUnder = async (certificate) =>
      checkStatus(
        decodeCredential(await signedBy(own, credential)),
        trusting({ [url]: await signedBy(certificate, list) }),
      );
    expect(await statusUnder(own)).toBe('valid');
    expect(await statusUnder(makeCertificate('Club', { dnsNames: ['club.example'] }))).toBe('unknown');
  });
});

it('lets a list that names no address withdraw a credential, and clear it only if the entry names it', async () => {
  const url = 'https://club.example/status';
  const list = await createStatusList({ url: 'urn:uuid:1', issuer: issuer.uri, set: [7], now });
  const served = makeContext({ [url]: await signRaw(issuer, list) });
  const statusAt = async (index, entry = {}) => {
    const credentialStatus = { ...createStatusEntry({ url, index }), ...entry };
    return checkStatus(decodeCredential(await issueWith({ credentialStatus })), served);
  };
  expect([await statusAt(1), await statusAt(7), await statusAt(1, { id: 'urn:uuid:1#1' })]).toEqual([
    'unknown',
    'revoked',
    'valid',
  ]);
});

describe("the wallet's error quotes nothing of", () => {
  const id = 'https://intranet.example/data';
  const refusalOf = (token, files) =>
    verifyForKeeping(token, makeContext(files)).then(
      () => expect.unreachable(),
      (error) => error,
    );

  it.each([
    { required: ['hidden'] },
    { $ref: 'https://hidden.example' },
    { properties: { hidden: 7 } },
    { pattern: '(hidden' },
  ])('the schema %j', async (file) => {
    const error = await refusalOf(await issueWith({ credentialSchema: { id, type: 'JsonSchema' } }), { [id]: file });
    expect(error.message).toContain('schema');
    expect([error.message, error.cause]).toEqual([expect.not.stringContaining('hidden'), undefined]);
  });

  it("what is served as an issuer's DID document", async () => {
    const token = await issueWith({ issuer: 'did:web:intranet.example' }, {}, { kid: '#0' });
    const files = { 'https://intranet.example/.well-known/did.json': { id: 'did:web:hidden.example' } };
    await expect(verifyCredential(token, makeContext(files))).rejects.toThrow('hidden');
    expect((await refusalOf(token, files)).message).toBe('"did:web:intranet.example" could not be resolved');
  });

  it("an issuer's metadata", async () => {
    const iss = 'https://intranet.example';
    const files = { [`${iss}/.well-known/jwt-vc-issuer`]: { issuer: iss, jwks_uri: `${iss}/hidden` } };
    expect((await refusalOf(await issueWith({ issuer: iss }), files)).message).toBe(
      "The issuer's jwks_uri gives no keys",
    );
  });
});
