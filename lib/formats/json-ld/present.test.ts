import { describe, expect, it } from 'vitest';
import { createIssuer, peerVerifies, V1, V2, VOCABULARY } from '../../../e2e/peers/data-integrity.ts';
import { createDid, presentCredentials, selectCredentials, Verifier } from '../../api/index.ts';
import { makeDid } from '../../credentials/credentials.fixture.ts';
import { createDidWithTwoKeys } from '../../exchange/presentation-exchange/exchange.fixture.ts';
import { claimsOf, decodeCredential } from '../table.ts';
import { jsonLd } from './format.ts';

const binding = { audience: 'https://shop.example', challenge: 'c-1' };
const verifier = new Verifier({ fetch: () => Promise.reject(new Error('Nothing may be fetched')) });
const holder = await createDid({ method: 'key' });
const club = await createIssuer();

const definitionFor = (format, constraints = {}) => ({
  id: 'd',
  format,
  input_descriptors: [
    { id: 'card', constraints: { fields: [{ path: ['$.credentialSubject.level'] }], ...constraints } },
  ],
});

function answer(credential, presentationDefinition, signer = holder) {
  return presentCredentials({
    ...binding,
    holder: signer,
    credentials: [JSON.stringify(credential)],
    presentationDefinition,
  });
}

const check = (response, presentationDefinition, changes = {}) =>
  verifier.verifyPresentationResponse({
    ...binding,
    response,
    presentationDefinition,
    trustedIssuers: 'any',
    ...changes,
  });

it('is offered only where the format is named', async () => {
  const credentials = [JSON.stringify(await club.issue({ id: holder.uri, level: 'gold' }))];
  const isOffered = (format) =>
    selectCredentials({ credentials, presentationDefinition: definitionFor(format) }).length > 0;
  const named = [{ ldp: {} }, { ldp_vc: { proof_type: ['DataIntegrityProof'] } }, { ldp_vp: {}, jwt_vc: {} }];
  const others = [undefined, { jwt_vc: {} }, { jwt_vp: {} }, { ldp_vc: { proof_type: ['Ed25519Signature2018'] } }];
  expect([named.filter(isOffered), others.filter(isOffered)]).toEqual([named, []]);
});

describe.each([{}, { '@context': [V1, { '@vocab': VOCABULARY }], issuanceDate: '2024-01-01T00:00:00Z' }])(
  'data model %#',
  (members) => {
    it.each([
      ['eddsa-rdfc-2022', 'Ed25519', true],
      ['Ed25519Signature2020', 'Ed25519', true],
      ['ecdsa-rdfc-2019', 'P-256', true],
      ['eddsa-jcs-2022', 'Ed25519', false],
      ['ecdsa-jcs-2019', 'P-256', false],
      ['Ed25519Signature2018', 'Ed25519', false],
      ['JsonWebSignature2020', 'secp256k1', false],
    ])('is presented with %s where the verifier asks for it', async (suite, keyType, peerHasIt) => {
      const signer = await createDid({ method: 'key', keyType });
      const definition = definitionFor({ ldp_vc: {}, ldp_vp: { proof_type: [suite] } });
      const response = await answer(await club.issue({ id: signer.uri, level: 'gold' }, members), definition, signer);
      const [presentation] = response.presentations;
      expect(presentation.proof).toMatchObject({ challenge: 'c-1', domain: binding.audience });
      expect(presentation.proof.cryptosuite ?? presentation.proof.type).toBe(suite);
      const { credentials } = await check(response, definition);
      expect(credentials.card).toMatchObject({ holder: signer.uri, claims: { level: 'gold' } });
      if (peerHasIt) await peerVerifies(presentation, binding);
      presentation.proof.challenge = 'c-2';
      await expect(check(response, definition, { challenge: 'c-2' })).rejects.toMatchObject({ reason: 'badSignature' });
    });
  },
);

describe('the library', async () => {
  const definition = definitionFor({ ldp_vc: {} });
  const credential = await club.issue({ id: holder.uri, level: 'gold' });
  const response = await answer(credential, definition);

  it.each([
    [{ audience: 'https://other.example' }, 'wrongAudience'],
    [{ challenge: 'c-2' }, 'wrongChallenge'],
    [{ trustedIssuers: [holder.uri] }, 'untrustedIssuer'],
  ])('refuses for %j', async (changes, reason) => {
    await expect(check(response, definition, changes)).rejects.toMatchObject({ reason });
  });

  it('refuses a signer who is not the subject, and a presentation that nobody signed', async () => {
    const stolen = await answer(credential, definition, await makeDid());
    await expect(check(stolen, definition)).rejects.toMatchObject({ reason: 'wrongHolder' });
    const unsigned = { ...response, presentations: [{ ...response.presentations[0], proof: undefined }] };
    await expect(check(unsigned, definition)).rejects.toMatchObject({ reason: 'badSignature' });
  });

  it('takes objects and text alike', async () => {
    for (const given of [credential, JSON.stringify(credential)]) {
      const { token } = await verifier.verifyCredential({ credential: given, trustedIssuers: [club.id] });
      expect(token).toBe(JSON.stringify(credential));
    }
    const [presentation] = response.presentations;
    const verified = await verifier.verifyPresentation({ ...binding, presentation, trustedIssuers: 'any' });
    expect(verified).toMatchObject({ holder: holder.uri, credentials: [{ format: 'ldp_vc' }] });
  });

  it('proves who the holder is with no credential', async () => {
    const session = { ...binding, now: Date.now, accepted: ['Ed25519Signature2020'] };
    await peerVerifies(JSON.parse((await jsonLd.envelope.authenticate(holder, session)).token), binding);
  });
});

it('has a proof by each key of the holder that a credential is bound to', async () => {
  const { did, keys } = await createDidWithTwoKeys();
  const credential = decodeCredential(JSON.stringify(await club.issue({ level: 'gold' })));
  const chosen = [...keys, keys[0]].map((holderKey) => ({ credential: { ...credential, holderKey }, disclose: [] }));
  const { proof } = JSON.parse((await jsonLd.present(chosen, did, { ...binding, now: Date.now })).token);
  expect([proof].flat().map((one) => one.verificationMethod)).toEqual([`${did.uri}#0`, `${did.uri}#1`]);
});

describe.each(['bbs-2023', 'ecdsa-sd-2023'])('%s', async (suite) => {
  const issuer = await createIssuer(suite);
  const definition = definitionFor({ ldp_vc: {} }, { limit_disclosure: 'required' });
  const claims = {
    level: 'gold',
    born: '1990-01-02',
    boats: [{ hull: 'H-1' }, { type: 'Dinghy', hull: 'H-2', mast: 4 }],
  };
  const mandatoryPointers = ['/issuer', '/credentialSubject/boats/1/hull'];
  const base = await (await createIssuer()).sign(await issuer.issue(claims, {}, { mandatoryPointers }));

  it('sends the chosen and the mandatory claims, as the prompt is told, and no base proof', async () => {
    const response = await answer(base, definition);
    const [derived] = response.presentations[0].verifiableCredential;
    expect(derived.credentialSubject).toEqual({ level: 'gold', boats: [{ type: 'Dinghy', hull: 'H-2' }] });
    for (const { proofValue } of base.proof) expect(JSON.stringify(response)).not.toContain(proofValue.slice(0, 40));
    const held = decodeCredential(JSON.stringify(base));
    const isRevealed = jsonLd.reveals(held).revealedBy([['credentialSubject', 'level']]);
    const told = claimsOf(held).filter(({ path }) => !path || isRevealed(path));
    expect(told.map(({ value }) => value).sort()).toEqual(
      claimsOf(decodeCredential(JSON.stringify(derived)))
        .map(({ value }) => value)
        .sort(),
    );
    await peerVerifies(response.presentations[0], binding);
    expect((await check(response, definition)).credentials.card.claims).toEqual(derived.credentialSubject);
    derived.credentialSubject.level = 'bold';
    const changed = verifier.verifyCredential({ credential: derived, trustedIssuers: 'any' });
    await expect(changed).rejects.toMatchObject({ reason: 'badSignature' });
  });

  it.runIf(suite === 'ecdsa-sd-2023')('proves neither the place of a value nor that another is absent', async () => {
    const asking = (path, filter) => definitionFor({ ldp_vc: {} }, { fields: [{ path: [path], filter }] });
    const roles = '$.credentialSubject.roles';
    const response = await answer(
      await issuer.issue({ roles: ['banned', 'member'] }),
      asking(roles, { const: 'member' }),
    );
    const clear = { not: { const: 'banned' } };
    const refuses = (...field) =>
      expect(check(response, asking(...field))).rejects.toMatchObject({ reason: 'wrongMapping' });
    await refuses(`${roles}[0]`, { const: 'member' });
    await refuses(roles, clear);
    await refuses(`${roles}[*]`, clear);
    expect((await check(response, asking('$.issuer', clear))).credentials.card.claims.roles).toEqual(['member']);
  });

  it('keeps a subject for the peer where no claim about it is asked for', async () => {
    const typeOnly = definitionFor({ ldp_vc: {} }, { fields: [{ path: ['$.type'] }] });
    const { presentations } = await answer(await issuer.issue({ type: 'Member', level: 'gold' }), typeOnly);
    expect(presentations[0].verifiableCredential[0].credentialSubject).toEqual({ type: 'Member' });
    await peerVerifies(presentations[0], binding);
  });

  it('selects inside a list of one, and inside a set that is written as its item', async () => {
    const context = { '@context': [V2, { '@vocab': VOCABULARY, berth: { '@container': '@set' } }] };
    const subject = { boats: [{ hull: 'H-1', mast: 4 }], flags: ['red'], berth: { pier: 'A', number: 7 } };
    const fields = ['boats[0].hull', 'flags[0]', 'berth.pier'].map((path) => ({
      path: [`$.credentialSubject.${path}`],
    }));
    const { presentations } = await answer(
      await issuer.issue(subject, context),
      definitionFor({ ldp_vc: {} }, { fields }),
    );
    const [{ credentialSubject }] = presentations[0].verifiableCredential;
    expect(credentialSubject).toEqual({ boats: [{ hull: 'H-1' }], flags: ['red'], berth: { pier: 'A' } });
    await peerVerifies(presentations[0], binding);
  });

  it('refuses text that the suite would leave unsigned', async () => {
    const credential = await issuer.issue({ note: 'see_:this' });
    credential.credentialSubject.note = 'see_:that';
    const verifying = verifier.verifyCredential({ credential, trustedIssuers: 'any' });
    await expect(verifying).rejects.toMatchObject({ reason: 'notAsSigned' });
  });

  it.runIf(suite === 'bbs-2023')('is fresh each time, and of no use for another challenge', async () => {
    const derive = async () => (await answer(base, definition)).presentations[0].verifiableCredential[0];
    const [one, other] = [await derive(), await derive()];
    expect(one.proof.proofValue.slice(20, 60)).not.toBe(other.proof.proofValue.slice(20, 60));
    const loose = definitionFor({ ldp_vc: {} });
    const options = { ...binding, challenge: 'c-2', holder, presentationDefinition: loose };
    const replayed = await presentCredentials({ ...options, credentials: [JSON.stringify(one)] });
    await expect(check(replayed, loose, { challenge: 'c-2' })).rejects.toMatchObject({ reason: 'wrongChallenge' });
  });
});
