import { StatusListCredential, VerifiableCredential, VerifiablePresentation } from '@web5/credentials';
import { DidJwk, DidKey } from '@web5/dids';
import { ES256KSigner } from 'did-jwt';
import * as didJwtVc from 'did-jwt-vc';
import { describe, expect, it } from 'vitest';
import { issue, makeContext, makeDid } from '../../credentials/credentials.fixture.ts';
import { signCredential } from '../../credentials/issue.ts';
import { createStatusEntry, createStatusList } from '../../credentials/status/list.ts';
import { generatePrivateKey, privateKeyToBytes } from '../../crypto/curves.ts';
import { didKeyOf } from '../../dids/methods/key.ts';
import { readCredentialInput } from '../input.ts';
import { verifyPresentation } from '../presentations.ts';
import { checkStatus, verifyCredential, verifyForKeeping } from '../verify.ts';
import { signPresentation } from './presentation.ts';

// The peers read the real clock.
const now = Date.now;
const context = makeContext({}, now);
const expected = { audience: 'https://shop.example', challenge: 'c1' };
const url = 'https://club.example/status';

// @web5/credentials cannot use a P-256 key that has no `alg`.
describe.each(['Ed25519', 'secp256k1'])('what is signed here with %s', async (type) => {
  const holder = await makeDid(type);
  const credential = await issue(holder, { subject: holder.uri, now, expirationDate: new Date(now() + 1e9) });
  const presentation = await signPresentation({ holder, credentials: [credential], ...expected });

  it('passes in @web5/credentials', async () => {
    expect((await VerifiableCredential.verify({ vcJwt: credential })).issuer).toBe(holder.uri);
    expect((await VerifiablePresentation.verify({ vpJwt: presentation })).issuer).toBe(holder.uri);
  });

  it('passes in did-jwt-vc', async () => {
    // It knows the same key only under the type's older name.
    const didDocument = JSON.parse(JSON.stringify(holder.document).replace('"JsonWebKey"', '"JsonWebKey2020"'));
    const resolver = { resolve: async () => ({ didDocument, didResolutionMetadata: {} }) };
    expect((await didJwtVc.verifyCredential(credential, resolver)).verified).toBe(true);
    const options = { domain: expected.audience, challenge: expected.challenge };
    expect((await didJwtVc.verifyPresentation(presentation, resolver, options)).verified).toBe(true);
  });
});

describe('@web5/credentials', () => {
  it.each([
    ['jwk', DidJwk],
    ['key', DidKey],
  ])('issues and revokes with did:%s', async (_, method) => {
    const did = await method.create();
    const [revoked, kept] = await Promise.all(
      [94_567, 94_566].map((index) =>
        VerifiableCredential.create({
          issuer: did.uri,
          subject: did.uri,
          data: { level: 'gold' },
          expirationDate: '2099-01-01T00:00:00Z',
          credentialStatus: createStatusEntry({ url, index, type: 'StatusList2021' }),
        }),
      ),
    );
    const list = StatusListCredential.create({
      statusListCredentialId: url,
      issuer: did.uri,
      statusPurpose: 'revocation',
      credentialsToDisable: [revoked],
    });
    const served = makeContext({ [url]: await list.sign({ did }) }, now);
    const { credential } = await verifyForKeeping(await kept.sign({ did }), served);
    expect(await checkStatus(credential, served)).toBe('valid');
    await expect(verifyCredential(await revoked.sign({ did }), served)).rejects.toMatchObject({ reason: 'revoked' });
  });

  it('reads a list made here', async () => {
    const issuer = await makeDid();
    const type = 'StatusList2021';
    const list = await signCredential(await createStatusList({ url, type, issuer: issuer.uri, set: [9] }), issuer);
    await VerifiableCredential.verify({ vcJwt: list });
    const isRevoked = async (index) => {
      const vcJwt = await issue(issuer, { credentialStatus: createStatusEntry({ url, type, index }) });
      return StatusListCredential.validateCredentialInStatusList(
        VerifiableCredential.parseJwt({ vcJwt }),
        VerifiableCredential.parseJwt({ vcJwt: list }),
      );
    };
    expect(await Promise.all([9, 14].map(isRevoked))).toEqual([true, false]);
  });
});

it('verifies what did-jwt-vc issues, presents and exports', async () => {
  const key = generatePrivateKey('secp256k1');
  const signer = { did: didKeyOf(key), alg: 'ES256K', signer: ES256KSigner(privateKeyToBytes(key)) };
  const base = { '@context': ['https://www.w3.org/2018/credentials/v1'] };
  const stated = {
    ...base,
    id: 'urn:example:1',
    type: ['VerifiableCredential'],
    issuer: { id: signer.did, name: 'Fan Club' },
    issuanceDate: '2024-01-01T00:00:00Z',
    expirationDate: '2099-01-01T00:00:00Z',
    credentialSubject: { id: signer.did, level: 'gold' },
  };
  const token = await didJwtVc.createVerifiableCredentialJwt(stated, signer);
  expect((await verifyCredential(token, context)).document).toEqual(stated);

  const vp = { ...base, type: ['VerifiablePresentation'], verifiableCredential: [token] };
  const presentation = await didJwtVc.createVerifiablePresentationJwt({ vp }, signer, {
    domain: expected.audience,
    challenge: expected.challenge,
  });
  expect((await verifyPresentation(presentation, expected, context)).credentials[0].token).toBe(token);
  expect(readCredentialInput(JSON.stringify(didJwtVc.normalizeCredential(token)))).toEqual([token]);
});
