import { describe, expect, it } from 'vitest';
import { createIssuer } from '../../../e2e/peers/data-integrity.ts';
import { createCredential, createDid, presentCredentials, signCredential, Verifier } from '../../api/index.ts';
import { decodeCredential } from '../table.ts';
import { processorFor } from './load-processor.ts';
import { sign } from './present.ts';
import { addProof } from './signature.ts';
import { SUITES } from './suites.ts';

const binding = { audience: 'https://shop.example', challenge: 'c-1' };
const verifier = new Verifier({ fetch: () => Promise.reject(new Error('Nothing may be fetched')) });
const [one, other, stranger] = await Promise.all([1, 2, 3].map(() => createDid({ method: 'key' })));
const club = await createIssuer();

async function presented(documents, [holder, ...cosigners], changes = {}) {
  const chosen = documents.map((each) => ({ credential: decodeCredential(JSON.stringify(each)), disclose: [] }));
  return JSON.parse((await sign(chosen, holder, { ...binding, now: Date.now, ...changes }, cosigners)).token);
}

const holdersIn = (presentation, options = {}) =>
  verifier.verifyPresentation({ ...binding, presentation, trustedIssuers: 'any', ...options }).then(
    ({ credentials }) => credentials.map(({ holder }) => holder),
    ({ reason }) => reason,
  );

describe('a badge that names its earner by no id', () => {
  const identifier = [{ identityType: 'emailAddress', hashed: true, identityHash: 'sha256$00' }];
  const type = ['VerifiableCredential', 'OpenBadgeCredential'];
  const presentationDefinition = {
    id: 'd',
    format: { ldp_vc: {}, jwt_vc: {} },
    input_descriptors: [{ id: 'card', constraints: { fields: [{ path: ['$.credentialSubject.level'] }] } }],
  };
  const asJwt = (claims) =>
    signCredential({ issuer: other, credential: createCredential({ issuer: other.uri, type: type[1], claims }) });
  const asGraph = async (claims, by = club) => JSON.stringify(await by.issue(claims, { type }));

  async function answer(token, options = {}) {
    const request = { ...binding, presentationDefinition };
    const response = await presentCredentials({ ...request, holder: one, credentials: [token] });
    const verifying = verifier.verifyPresentationResponse({ ...request, response, trustedIssuers: 'any', ...options });
    return (await verifying).credentials.card;
  }

  it.each([
    ['JSON-LD', asGraph],
    ['a proof that keeps the identifier back', async (claims) => asGraph(claims, await createIssuer('ecdsa-sd-2023'))],
    ['a JWT', asJwt],
  ])('takes an opt-in, and then has no holder, in %s', async (_, issue) => {
    const token = await issue({ identifier, level: 'gold' });
    await expect(answer(token)).rejects.toMatchObject({ reason: 'wrongHolder' });
    expect(await answer(token, { allowUnboundSubject: true })).toMatchObject({ holder: undefined, status: 'valid' });
  });

  it("leaves a credential that is about nobody its presenter's", async () => {
    const tokens = [JSON.stringify(await club.issue({ level: 'gold' })), await asJwt({ level: 'gold' })];
    for (const token of tokens) expect((await answer(token)).holder).toBe(one.uri);
  });
});

describe('a presentation that several sign', async () => {
  const cards = [await club.issue({ id: one.uri, level: 'gold' }), await club.issue({ id: other.uri, level: 'tin' })];
  const sound = await presented(cards, [one, other]);

  it('gives each credential the holder that it is bound to', async () => {
    expect(await holdersIn(sound)).toEqual([one.uri, other.uri]);
    const byKey = await club.issue({ level: 'tin' }, { cnf: { kid: other.uri } });
    expect(await holdersIn(await presented([cards[0], byKey], [one, other]))).toEqual([one.uri, other.uri]);
    expect(await holdersIn(await presented([cards[0], byKey], [one, stranger]))).toBe('wrongHolder');
  });

  it('is refused without a sound proof by each subject, for this request', async () => {
    const [first, second] = sound.proof;
    const earlier = await presented(cards, [one, other], { challenge: 'c-0' });
    const beside = (proof) => holdersIn({ ...sound, proof: [first, proof] });
    expect(await holdersIn({ ...sound, proof: first })).toBe('wrongHolder');
    expect(await holdersIn(await presented(cards, [one, stranger]))).toBe('wrongHolder');
    expect(await beside({ ...second, proofValue: first.proofValue })).toBe('badSignature');
    expect(await beside({ ...second, cryptosuite: 'unknown-2030' })).toBe('wrongHolder');
    expect(await beside(earlier.proof[1])).toBe('wrongChallenge');
  });

  it('makes no holder of someone who adds a proof to one that names none', async () => {
    const { holder: _, proof, ...document } = await presented([cards[0]], [one]);
    const { proofValue: __, ...options } = proof;
    const suite = SUITES.find(({ name }) => name === proof.cryptosuite);
    async function proofBy(did) {
      const signer = await did.getSigner({ purpose: 'authentication' });
      const known = { proof: { ...options, verificationMethod: signer.kid }, suite };
      return (await addProof(document, known, signer, processorFor(Promise.reject))).proof;
    }
    const own = await proofBy(one);
    expect(await holdersIn({ ...document, proof: own })).toEqual([one.uri]);
    expect(await holdersIn({ ...document, proof: [await proofBy(stranger), own] })).toBe('wrongHolder');
  });
});
