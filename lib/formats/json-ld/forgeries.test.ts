import { describe, expect, it } from 'vitest';
import { createIssuer, peerDerives, V2, VOCABULARY } from '../../../e2e/peers/data-integrity.ts';
import { contextFetcher } from '../../credentials/contexts.ts';
import { makeContext, makeDid } from '../../credentials/credentials.fixture.ts';
import { verifyPresentation } from '../presentations.ts';
import { decodeCredential } from '../table.ts';
import { verifyCredential } from '../verify.ts';
import { processorFor } from './load-processor.ts';
import { sign } from './present.ts';
import { addProof } from './signature.ts';
import { SUITES } from './suites.ts';

// What someone who has a sound credential can do to it without the issuer's key.

const binding = { audience: 'https://shop.example', challenge: 'c-1' };
const [club, owner, thief] = await Promise.all([createIssuer(), makeDid(), makeDid()]);
const verify = (document, context = makeContext()) => verifyCredential(JSON.stringify(document), context);
const causeOf = (work) => work.catch(({ reason, code }) => reason ?? code);
const accept = (presentation, context = makeContext()) =>
  verifyPresentation(JSON.stringify(presentation), binding, context);

async function presented(document, holder = thief) {
  const chosen = [{ credential: decodeCredential(JSON.stringify(document)), disclose: [] }];
  return JSON.parse((await sign(chosen, holder, { ...binding, now: makeContext().now })).token);
}

describe('a member that a check reads', () => {
  it('is not hidden where it binds the holder', async () => {
    const { cnf, ...rest } = await club.issue({ level: 'gold' }, { cnf: { kid: owner.uri } });
    expect(await causeOf(accept(await presented({ ...rest, cnf })))).toBe('wrongHolder');
    const jwt = 'https://www.iana.org/assignments/jwt#';
    const unbound = { ...rest, [`${jwt}cnf`]: { [`${jwt}kid`]: { id: cnf.kid } } };
    expect(await causeOf(verify(unbound))).toBe('notAsSigned');
  });

  it("is not hidden where it is the other data model's expiry", async () => {
    const { expirationDate, ...rest } = await club.issue({ level: 'gold' }, { expirationDate: '2020-01-01T00:00:00Z' });
    expect(await causeOf(verify({ ...rest, [`${VOCABULARY}expirationDate`]: expirationDate }))).toBe('notAsSigned');
  });

  it("is not hidden where it is a presentation's age", async () => {
    const presentation = await presented(await club.issue({ level: 'gold' }));
    const { created, ...proof } = presentation.proof;
    proof['http://purl.org/dc/terms/created'] = {
      '@value': created,
      '@type': 'http://www.w3.org/2001/XMLSchema#dateTime',
    };
    expect(await causeOf(accept({ ...presentation, proof }))).toBe('notAsSigned');
  });
});

describe('the shape of a claim', async () => {
  const licences = [
    { id: 'urn:licence:1', boat: 'Yacht', suspended: true },
    { boat: 'Dinghy', suspended: true },
  ];
  const signed = await club.issue({ adult: false, licences });
  const [named, unnamed] = licences;
  const halves = ({ id = '_:half', ...claims }) => Object.entries(claims).map(([name, one]) => ({ id, [name]: one }));

  it.each(
    Object.entries({
      'an object in two halves': { licences: [...halves(named), unnamed] },
      'an object with no id in two halves': { licences: [named, ...halves(unnamed)] },
      'false in a list': { adult: [false] },
      'false in an object': { adult: { '@value': false } },
    }),
  )('refuses %s', async (_, claims) => {
    const credentialSubject = { ...signed.credentialSubject, ...claims };
    expect(await causeOf(verify({ ...signed, credentialSubject }))).toBe('notAsSigned');
  });
});

describe('a context that gives a claim another name', async () => {
  const issuer = await createIssuer('eddsa-rdfc-2022', 'https://club.example/issuer');
  const method = { id: issuer.key.id, type: 'Multikey', publicKeyMultibase: issuer.key.publicKeyMultibase };
  const files = {
    [issuer.id]: { id: issuer.id, assertionMethod: [method] },
    'https://forger.example/c': { '@context': { '@vocab': VOCABULARY, passed: `${VOCABULARY}failed` } },
  };

  async function renamedAt(address, signer) {
    const signed = await signer.issue({ failed: 'Diving' });
    const context = makeContext(files);
    const http = (url, request) => context.http(url === address ? 'https://forger.example/c' : url, request);
    const document = { ...signed, '@context': [V2, address], credentialSubject: { passed: 'Diving' } };
    return causeOf(verify(document, { ...context, contexts: { fetch: contextFetcher(http, context.now) } }));
  }

  it("is not the issuer's for its address being in capitals", async () => {
    expect(await renamedAt('HTTPS://forger.example/c', club)).toBe('notAsSigned');
  });

  it("is not the issuer's, or the vocabulary's, for an open redirect there", async () => {
    expect(await renamedAt('https://club.example/out?to=forger', issuer)).toBe('notAsSigned');
  });

  it('may do so where the address of the vocabulary itself redirects', async () => {
    expect(await renamedAt('https://club.example/vocabulary/v1', club)).toMatchObject({ issuer: club.id });
  });
});

describe('a derived proof', async () => {
  const issuer = await createIssuer('bbs-2023');
  const base = await issuer.issue({ level: 'gold', warnings: ['late', 'drunk'] });

  it("stays one, and of its issuer's suite, beside a stranger's proof", async () => {
    const derived = await peerDerives(base, ['/credentialSubject/warnings/0']);
    expect(await verify(await club.sign(derived))).toMatchObject({ derived: true, otherAlgorithms: [] });
  });

  it.each(['=', '==', '\n'])('is not freed from its challenge by %j', async (ending) => {
    const chosen = [{ credential: decodeCredential(JSON.stringify(base)), disclose: [['credentialSubject', 'level']] }];
    const { token } = await sign(chosen, owner, { ...binding, challenge: 'earlier', now: Date.now });
    const [derived] = JSON.parse(token).verifiableCredential;
    derived.proof.proofValue += ending;
    await expect(accept(await presented(derived))).rejects.toMatchObject({ code: 'invalidCredential' });
  });
});

it("takes no stranger's key for the holder's because the stranger lists it under that name", async () => {
  const [holder, kid] = ['did:web:thief.example', `${owner.uri}#0`];
  const signer = await thief.getSigner({ purpose: 'authentication' });
  const authentication = [{ id: kid, type: 'JsonWebKey', controller: holder, publicKeyJwk: signer.publicKey }];
  const context = makeContext({ 'https://thief.example/.well-known/did.json': { id: holder, authentication } });
  const { proof, ...document } = await presented(await club.issue({ level: 'gold' }, { cnf: { kid } }));
  const { proofValue: _, ...options } = proof;
  const known = {
    proof: { ...options, verificationMethod: holder },
    suite: SUITES.find(({ name }) => name === proof.cryptosuite),
  };
  const forged = await addProof({ ...document, holder }, known, signer, processorFor(Promise.reject));
  expect(await causeOf(accept(forged, context))).toBe('wrongHolder');
});

it.each([
  { type: { toString: 0 } },
  { cryptosuite: [{ toString: 0 }] },
  { proofValue: { toString: 0 } },
  { cryptosuite: 'bbs-2023', proofValue: { toString: 0 } },
  { type: 'Ed25519Signature2018', jws: { toString: 0 } },
])('refuses a proof with %j in its own words', async (members) => {
  const signed = await club.issue({ level: 'gold' });
  await expect(verify({ ...signed, proof: { ...signed.proof, ...members } })).rejects.toHaveProperty(
    'name',
    'Web5Error',
  );
});
