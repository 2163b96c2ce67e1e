import {
  createDid,
  decodeCredential,
  decodePresentation,
  issueSdJwt,
  presentCredentials,
  selectCredentials,
  signJws,
  signJwt,
  signPresentation,
  signTokenStatusList,
  Verifier,
} from 'lanyard-wallet';
import { describe, expect, it } from 'vitest';
import { signSignInProof } from '../credentials/sign-in.ts';
import { signMessage } from '../credentials/signed-message.ts';
import { makeCertificate } from '../credentials/x509/certificate.fixture.ts';
import { issueSdJwtVc } from '../formats/sd-jwt/issue.ts';
import { binding, club, definitionFor, stubWeb } from './api.fixture.ts';

const refused = (reason: string) => ({ name: 'Web5Error', code: 'invalidCredential', reason });

describe('a presentation response', () => {
  it('gives the claims by descriptor, and nothing internal', async () => {
    const { fetch, present, expected, issuer, holder, credential } = await club();
    const verified = await new Verifier({ fetch }).verifyPresentationResponse({
      ...expected,
      response: await present(),
    });
    expect(verified).toStrictEqual({
      credentials: {
        Member: {
          format: 'jwt_vc',
          token: credential,
          issuer: issuer.uri,
          subject: holder.uri,
          holder: holder.uri,
          types: ['VerifiableCredential', 'Member'],
          claims: { id: holder.uri, tier: 'Gold' },
          document: expect.objectContaining({ issuer: issuer.uri }),
          status: 'valid',
        },
      },
      warnings: [],
    });
  });

  it.each([
    ['another origin', 'wrongAudience', ({ present }) => present({ audience: 'https://other.example' })],
    ['another challenge', 'wrongChallenge', ({ present }) => present({ challenge: 'challenge-2' })],
    ['an expired presentation', 'expired', ({ present }) => present({ now: () => Date.now() - 7 * 60_000 })],
    ["someone else's credential", 'wrongHolder', async ({ present }) => present({ holder: await createDid() })],
    ['a revoked credential', 'revoked', ({ present, publish }) => publish([7]).then(() => present())],
    [
      'a submission that points at the wrong credential',
      'wrongMapping',
      async ({ present, issue, credential }) => {
        const credentials = [credential, await issue({ type: 'Ticket' })];
        const response = await present({ credentials, presentationDefinition: definitionFor('Member', 'Ticket') });
        const [member, ticket] = response.presentationSubmission.descriptor_map;
        member.path_nested.path = ticket.path_nested.path;
        response.presentationSubmission.descriptor_map = [member];
        return response;
      },
    ],
  ])('refuses %s as %s', async (_, reason, respond) => {
    const setting = await club();
    const response = await respond(setting);
    const verifying = new Verifier({ fetch: setting.fetch }).verifyPresentationResponse({
      ...setting.expected,
      response,
    });
    await expect(verifying).rejects.toMatchObject(refused(reason));
  });

  it('takes issuers by descriptor, by a function of the public credential, or all', async () => {
    const { fetch, present, expected, issuer } = await club();
    const response = await present();
    const verify = (trustedIssuers) =>
      new Verifier({ fetch }).verifyPresentationResponse({ ...expected, response, trustedIssuers });
    for (const trusted of [{ Member: [issuer.uri] }, async ({ claims }) => claims.tier === 'Gold', 'any']) {
      expect(await verify(trusted)).toHaveProperty('credentials.Member.issuer', issuer.uri);
    }
    for (const trusted of [{ Member: [] }, () => 'yes', []]) {
      await expect(verify(trusted)).rejects.toMatchObject(refused('untrustedIssuer'));
    }
    for (const trusted of [undefined, issuer.uri]) {
      await expect(verify(trusted)).rejects.toMatchObject({
        code: 'invalidRequest',
        message: expect.stringContaining('trustedIssuers'),
      });
    }
  });
});

describe('the network', () => {
  it('reaches a status list on loopback only where that is allowed', async () => {
    const { fetch, credential } = await club('http://localhost:3000/status');
    const options = { credential, trustedIssuers: 'any' };
    await expect(new Verifier({ fetch }).verifyCredential(options)).rejects.toMatchObject(refused('statusUnknown'));
    const servers = { universalResolver: 'http://localhost:3000' };
    await expect(new Verifier({ fetch, servers }).verifyCredential(options)).rejects.toThrow('on this computer');
    expect(fetch).not.toHaveBeenCalled();
    expect(await new Verifier({ fetch, allowLoopback: true }).verifyCredential(options)).toMatchObject({
      status: 'valid',
    });
  });

  it('says which status it let through', async () => {
    const { fetch, credential, publish } = await club(undefined, 'suspension');
    await publish([7]);
    const verify = (allowStatus) =>
      new Verifier({ fetch }).verifyCredential({ credential, trustedIssuers: 'any', allowStatus });
    await expect(verify(['unknown'])).rejects.toMatchObject(refused('suspended'));
    expect(await verify(['suspended'])).toMatchObject({ status: 'suspended' });
  });

  it('goes by the given clock', async () => {
    const { issue } = await club();
    const credential = await issue({ expirationDate: new Date(Date.now() + 3_600_000) });
    const verifying = new Verifier({ now: () => Date.now() + 7_200_000 }).verifyCredential({
      credential,
      trustedIssuers: 'any',
    });
    await expect(verifying).rejects.toMatchObject(refused('expired'));
  });
});

describe('a presentation with no definition', () => {
  it('keeps its own id, type, data and expiry, and has its issuers judged', async () => {
    const { fetch, holder, credential, issuer } = await club();
    const expirationDate = new Date(Date.now() + 3_600_000);
    const own = { id: 'urn:example:1', type: 'Application', additionalData: { note: 'hello' }, expirationDate };
    const presentation = await signPresentation({ ...binding, ...own, holder, credentials: [credential] });
    const verifier = new Verifier({ fetch, now: () => Date.now() + 1_800_000 });
    const verified = await verifier.verifyPresentation({ ...binding, presentation, trustedIssuers: [issuer.uri] });
    expect(verified).toMatchObject(decodePresentation({ presentation }));
    expect(verified).toMatchObject({
      holder: holder.uri,
      document: { id: own.id, type: ['VerifiablePresentation', 'Application'], note: 'hello' },
      credentials: [{ token: credential, status: 'valid' }],
    });
    await expect(
      verifier.verifyPresentation({ ...binding, presentation, trustedIssuers: [holder.uri] }),
    ).rejects.toMatchObject(refused('untrustedIssuer'));
  });

  it('selects only what a definition needs', async () => {
    const { credential, issue, present } = await club();
    const credentials = [await issue({ type: 'Ticket' }), credential];
    expect(selectCredentials({ credentials, presentationDefinition: definitionFor('Member') })).toEqual([credential]);
    const presentationDefinition = definitionFor('Member', 'Pass');
    expect(selectCredentials({ credentials, presentationDefinition })).toEqual([]);
    await expect(present({ presentationDefinition })).rejects.toMatchObject({ reason: 'requirementsNotMet' });
  });
});

describe('an SD-JWT', () => {
  it('reveals what is asked, is bound to its holder and can be revoked', async () => {
    const [issuer, holder] = [await createDid({ keyType: 'P-256' }), await createDid()];
    const { files, fetch } = stubWeb();
    const url = 'https://town.example/status';
    const claims = { name: 'Müller', age_over_18: true };
    const card = { issuer, vct: 'urn:example:id', claims, holderKey: holder.uri, status: { url, index: 5 } };
    const credential = await issueSdJwt({ ...card, expirationDate: '2099-01-01T00:00:00Z' });
    expect(decodeCredential({ credential }).claims).toMatchObject({ ...claims, exp: 4_070_908_800 });
    const presentationDefinition = {
      id: 'age',
      input_descriptors: [{ id: 'age', constraints: { fields: [{ path: ['$.age_over_18'] }] } }],
    };
    const { presentations } = await presentCredentials({
      ...binding,
      holder,
      credentials: [credential],
      presentationDefinition,
    });
    const verifier = new Verifier({ fetch });
    const verify = (options = {}) =>
      verifier.verifySdJwtPresentation({
        ...binding,
        presentation: presentations[0],
        trustedIssuers: [issuer.uri],
        ...options,
      });

    files.set(url, await signTokenStatusList({ issuer, url, revoked: [4] }));
    const verified = await verify();
    expect(verified).toMatchObject({ types: [card.vct], claims: { age_over_18: true } });
    expect(verified.claims).not.toHaveProperty('name');
    await expect(verify({ presentation: credential })).rejects.toMatchObject(refused('notHolderBound'));
    await expect(verify({ challenge: 'other' })).rejects.toMatchObject(refused('wrongChallenge'));
    await expect(verify({ trustedIssuers: [] })).rejects.toMatchObject(refused('untrustedIssuer'));
    files.set(url, await signTokenStatusList({ issuer, url, revoked: [5] }));
    await expect(verify()).rejects.toMatchObject(refused('revoked'));
  });

  it('with a certificate passes only where the chain is trusted', async () => {
    const root = makeCertificate('Root', { ca: true });
    const { x5c, signer } = makeCertificate('Town', { issuer: root, dnsNames: ['town.example'] });
    const credential = await issueSdJwtVc({ issuer: 'https://town.example', signer, x5c, vct: 'id', claims: {} });
    const options = { credential, trustedIssuers: ['https://town.example'] };
    await expect(new Verifier().verifyCredential(options)).rejects.toMatchObject(refused('untrustedCertificate'));
    expect(await new Verifier({ trustedCertificates: [root.pem] }).verifyCredential(options)).toMatchObject({
      types: ['id'],
    });
    expect(() => new Verifier({ trustedCertificates: ['root.pem'] })).toThrow('no PEM certificate');
  });
});

describe('signatures', () => {
  const verifier = new Verifier();

  it("verifies the wallet's sign-in proof and signed message for their origin alone", async () => {
    const did = await createDid({ method: 'jwk' });
    const { audience, challenge } = binding;
    const proof = await signSignInProof({ did, origin: audience, challenge });
    const jws = await signMessage({ did, origin: audience, message: 'Hello', detached: true });
    expect(await verifier.verifySignIn({ ...binding, proof })).toEqual({ did: did.uri });
    expect(await verifier.verifyMessage({ jws, audience, message: 'Hello' })).toEqual({
      did: did.uri,
      message: 'Hello',
    });
    const other = 'https://other.example';
    await expect(verifier.verifySignIn({ proof, challenge, audience: other })).rejects.toMatchObject(
      refused('wrongAudience'),
    );
    await expect(verifier.verifyMessage({ jws, message: 'Hello', audience: other })).rejects.toMatchObject(
      refused('wrongAudience'),
    );
  });

  it.each(['Ed25519', 'secp256k1', 'P-256'])('signs a detached JWS and a JWT with %s', async (keyType) => {
    const did = await createDid({ keyType });
    const purpose = 'authentication';
    const jws = await signJws({ did, payload: 'Hello', detached: true, purpose });
    expect(jws).toContain('..');
    expect(await verifier.verifyJws({ jws, detachedPayload: 'Hello', purpose })).toMatchObject({ did: did.uri });
    await expect(verifier.verifyJws({ jws, detachedPayload: 'Bye' })).rejects.toMatchObject(refused('badSignature'));
    const jwt = await signJwt({ did, claims: { n: 1 } });
    expect(await verifier.verifyJwt({ jwt })).toMatchObject({ did: did.uri, claims: { n: 1, iss: did.uri } });
  });
});
