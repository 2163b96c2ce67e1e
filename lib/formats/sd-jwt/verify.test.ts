import { describe, expect, it } from 'vitest';
import { signTokenStatusList } from '../../credentials/status/token-list.ts';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { decodeJwt, signJwt } from '../../crypto/jwt.ts';
import { didJwkOf } from '../../dids/methods/jwk.ts';
import { provenDomain } from '../issuer-domain.ts';
import { checkStatus, verifyCredential, verifyForKeeping } from '../verify.ts';
import { decodeSdJwtVc } from './decode.ts';
import { issueSdJwtVc } from './issue.ts';
import { presentSdJwt } from './key-binding.ts';
import {
  contextFor,
  ISSUER,
  METADATA_URL,
  newSigner,
  publishing,
  refusedWith,
  unsigned,
  verifySdJwtPresentation,
} from './sd-jwt.fixture.ts';

const [signer, stranger] = await Promise.all([newSigner('Ed25519'), newSigner('Ed25519')]);
const issue = (options = {}) => issueSdJwtVc({ issuer: ISSUER, signer, vct: 'card', claims: { a: 1 }, ...options });

const root = makeCertificate('Root', { ca: true });
const certified = (options = {}) => {
  const { signer, x5c } = makeCertificate('Registry', { issuer: root, dnsNames: ['issuer.example.com'], ...options });
  return { signer, x5c };
};
const trusting = (served = {}) => contextFor(served, { trustedCertificates: [root.pem] });

describe("an issuer's key", () => {
  it('comes from its DID, and from no certificate beside it', async () => {
    const issuer = didJwkOf(signer.publicKey);
    expect((await verifyForKeeping(await issue({ issuer }), contextFor())).issuerProof).toEqual({ by: 'did' });
    const forged = await issue({ issuer, ...certified({ uris: [issuer] }) });
    await expect(verifyForKeeping(forged, trusting())).rejects.toMatchObject({ reason: 'badSignature' });
  });

  it('comes from its metadata, fetched once for many credentials', async () => {
    const context = contextFor(publishing(stranger.publicKey, signer.publicKey));
    for (const token of [await issue(), await issue()]) {
      expect((await verifyForKeeping(token, context)).issuerProof).toEqual({ by: 'metadata' });
    }
    expect(context.requests).toEqual([`GET ${METADATA_URL}`]);
  });

  const jwks = { keys: [signer.publicKey] };
  it.each([
    ['another key', publishing(stranger.publicKey), 'does not match'],
    ['the key under another kid', publishing({ ...signer.publicKey, kid: 'old' }), 'does not publish'],
    ['another issuer', { [METADATA_URL]: { issuer: `${ISSUER}/`, jwks } }, 'describes'],
    ['both jwks and jwks_uri', { [METADATA_URL]: { issuer: ISSUER, jwks, jwks_uri: ISSUER } }, 'one of jwks and'],
    ['a local jwks_uri', { [METADATA_URL]: { issuer: ISSUER, jwks_uri: 'https://localhost/a' } }, 'Refused to contact'],
    ['nothing', {}, 'answered 404'],
  ])('is not found in metadata with %s', async (_, served, message) => {
    const token = await issue({ signer: { ...signer, kid: 'new' } });
    await expect(verifyCredential(token, contextFor(served))).rejects.toMatchObject(refusedWith(message));
  });

  it('is not sought for a token without a signature, or for an issuer that is a mere name', async () => {
    const context = contextFor();
    await expect(verifyCredential(unsigned({}, [], { alg: 'none' }), context)).rejects.toThrow('not signed');
    await expect(verifyCredential(await issue({ issuer: 'Registry' }), context)).rejects.toThrow('neither a DID nor');
    expect(context.requests).toEqual([]);
  });

  it.each([{}, { dnsNames: [], uris: [ISSUER] }])('comes from a trusted certificate that names it', async (names) => {
    const { issuerProof } = await verifyForKeeping(await issue(certified(names)), trusting());
    expect(issuerProof).toEqual({ by: 'certificate', trusted: true, certificateName: 'Registry', rootName: 'Root' });
  });

  it('is kept by a wallet but refused by a verifier where the chain is not on the list', async () => {
    const token = await issue(certified());
    expect((await verifyForKeeping(token, contextFor())).issuerProof.trusted).toBe(false);
    await expect(verifyCredential(token, contextFor())).rejects.toMatchObject({ reason: 'untrustedCertificate' });
  });

  it.each([
    ['names no host', certified({ dnsNames: [] })],
    ["names another's host", certified({ dnsNames: ['other.example.com'] })],
    ['has a name that only looks like it', { ...certified(), issuer: 'https://bank.example@issuer.example.com' }],
  ])('speaks for the subject, and not for iss, of a certificate that %s', async (_, options) => {
    const [token, claimedIssuer] = [await issue(options), options.issuer ?? ISSUER];
    const { credential, issuerProof } = await verifyForKeeping(token, trusting());
    expect(credential).toMatchObject({ issuer: 'CN=Registry', claimedIssuer, document: { iss: 'CN=Registry' } });
    expect(await provenDomain(credential.issuer, trusting(), { issuerProof })).toBeUndefined();
    const verifyFrom = (issuer) => verifyCredential(token, trusting(), { issuers: [issuer] });
    await expect(verifyFrom(claimedIssuer)).rejects.toMatchObject({ reason: 'untrustedIssuer' });
    expect((await verifyFrom('CN=Registry')).issuerName).toBe('Registry');
  });

  it.each(['P-384', 'P-521', 'RSA'])('comes from a certificate with a %s key', async (key) => {
    expect((await verifyCredential(await issue(certified({ key })), trusting())).issuer).toBe(ISSUER);
  });

  it('does not come from a borrowed chain', async () => {
    const token = await issue({ ...certified(), signer: certified().signer });
    await expect(verifyForKeeping(token, trusting())).rejects.toMatchObject({ reason: 'badSignature' });
  });
});

describe('a Token Status List', () => {
  const uri = 'https://lists.example.com/1';
  const list = (options = {}) =>
    signTokenStatusList({ uri, issuer: ISSUER, signer, size: 8, revoked: [1, 3], suspended: [2, 3], ...options });
  const serving = (token) => trusting({ ...publishing(signer.publicKey), [uri]: token });
  const statusOf = async (idx, context, options = {}) =>
    verifyCredential(await issue({ status: { uri, idx }, ...options }), context).then(
      () => 'valid',
      ({ reason }) => reason,
    );

  it('gives each entry its status from one download', async () => {
    const context = serving(await list());
    const statuses = await Promise.all([0, 1, 2, 3, 7, 8].map((index) => statusOf(index, context)));
    expect(statuses).toEqual(['valid', 'revoked', 'suspended', 'revoked', 'valid', 'statusUnknown']);
    expect(context.requests.filter((line) => line.endsWith(uri))).toHaveLength(1);
  });

  it.each([
    ['by another key', () => list({ signer: stranger })],
    ['for another address', () => list({ uri: `${uri}0` })],
    ['that has expired', () => list({ validUntil: Date.now() - 600_000 })],
    ['under a certificate that is not trusted', () => list(certified({ issuer: undefined }))],
    ['of another typ', async () => signJwt(decodeJwt(await list()).claims, signer)],
    ['that is no token', async () => '<html>'],
  ])('says nothing where it is one %s', async (_, make) => {
    expect(await statusOf(0, serving(await make()))).toBe('statusUnknown');
  });

  it("may be signed under the credential's own authority, and under no other", async () => {
    const delegate = certified({ dnsNames: [] });
    const outsider = certified({ issuer: makeCertificate('Root', { ca: true }) });
    expect(await statusOf(1, serving(await list(delegate)), certified())).toBe('revoked');
    expect(await statusOf(0, serving(await list(outsider)), certified())).toBe('statusUnknown');
  });

  describe('under a sibling certificate, with no root on the trusted list', () => {
    const rootless = ({ signer, x5c }) => ({ signer, x5c: x5c.slice(0, 1) });
    const statusesOf = async (own, sibling) => {
      const context = contextFor({ [uri]: await list(sibling) });
      const read = async (idx) => checkStatus(decodeSdJwtVc(await issue({ status: { uri, idx }, ...own })), context);
      return Promise.all([0, 1, 2].map(read));
    };
    const sibling = certified({ dnsNames: [] });

    it('withdraws a credential, but clears none, where neither chain has the root', async () => {
      expect(await statusesOf(rootless(certified()), rootless(sibling))).toEqual(['unknown', 'revoked', 'suspended']);
    });

    it('counts in full where either chain has the root', async () => {
      expect(await statusesOf(certified(), rootless(sibling))).toEqual(['valid', 'revoked', 'suspended']);
      expect(await statusesOf(rootless(certified()), sibling)).toEqual(['valid', 'revoked', 'suspended']);
    });

    it('says nothing under another authority of the same name', async () => {
      const outsider = certified({ issuer: makeCertificate('Root', { ca: true }) });
      for (const signed of [outsider, rootless(outsider)]) {
        expect(await statusesOf(rootless(certified()), signed)).toEqual(['unknown', 'unknown', 'unknown']);
      }
    });
  });

  it('may spell its typ as a whole media type', async () => {
    const token = await signJwt(decodeJwt(await list()).claims, signer, { typ: 'application/statuslist+JWT' });
    expect(await statusOf(1, serving(token))).toBe('revoked');
  });

  it('does not speak for another issuer that names it', async () => {
    const context = serving(await list());
    expect(await statusOf(0, context)).toBe('valid');
    expect(await statusOf(0, context, { issuer: didJwkOf(stranger.publicKey), signer: stranger })).toBe(
      'statusUnknown',
    );
  });

  it('is not signed with an index outside it', async () => {
    await expect(list({ revoked: [8] })).rejects.toMatchObject(refusedWith('options.revoked[0]'));
  });
});

describe('verifySdJwtPresentation', () => {
  const expected = { audience: 'https://shop.example.org', challenge: 'n-1' };
  const verify = (token, options = {}) =>
    verifySdJwtPresentation(token, { ...expected, ...options }, contextFor(publishing(signer.publicKey)));
  const present = async (options) =>
    presentSdJwt(decodeSdJwtVc(await issue({ claims: { a: 1, b: 2 }, holderKey: stranger.publicKey, ...options })), {
      audience: expected.audience,
      nonce: expected.challenge,
      disclose: [['a']],
      signer: stranger,
      now: Date.now,
    });

  it('gives what was disclosed', async () => {
    const { document } = await verify(await present({}));
    expect([document.a, 'b' in document]).toEqual([1, false]);
  });

  it('checks issuer, dates and holder alike', async () => {
    await expect(verify(await present({ signer: stranger }))).rejects.toMatchObject({ reason: 'badSignature' });
    await expect(verify(await present({ validUntil: 1000 }))).rejects.toMatchObject({ reason: 'expired' });
    await expect(verify(await present({}), { challenge: 'n-2' })).rejects.toMatchObject({ reason: 'wrongChallenge' });
    await expect(verify(`${await issue()}a.b.c`)).rejects.toMatchObject({ code: 'invalidCredential' });
  });

  it('takes one without key binding only where the verifier says so, and checks a binding that is there', async () => {
    const bare = await present({ holderKey: undefined });
    await expect(verify(bare)).rejects.toMatchObject({ reason: 'notHolderBound' });
    expect((await verify(bare, { allowUnbound: true })).document.a).toBe(1);
    await expect(verify(await present({}), { allowUnbound: true, challenge: 'n-2' })).rejects.toThrow(
      'another challenge',
    );
  });
});
