import { createHash, createPublicKey, verify } from 'node:crypto';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import { describe, expect, it } from 'vitest';
import { createCredentialSigner } from '../../../e2e/peers/openid-credentials.ts';
import { signTokenStatusList } from '../../credentials/status/token-list.ts';
import { decodeJwt, signJwt } from '../../crypto/jwt.ts';
import { didJwkOf } from '../../dids/methods/jwk.ts';
import { decodeSdJwtVc } from './decode.ts';
import { mapDisclosures, selectDisclosures } from './disclose.ts';
import { issueSdJwtVc } from './issue.ts';
import { presentSdJwt } from './key-binding.ts';
import { contextFor, digest, ISSUER, newSigner, refusedWith, verifyKeyBinding } from './sd-jwt.fixture.ts';
import { splitSdJwt } from './serialization.ts';

const [signer, holder, stranger] = await Promise.all([newSigner(), newSigner(), newSigner()]);
const claims = { name: 'Müller', address: { city: 'Köln', street: 'Ring 1' }, lands: ['DE', 'FR'] };
const issue = async (options = {}) =>
  decodeSdJwtVc(
    await issueSdJwtVc({ issuer: ISSUER, signer, vct: 'card', claims, holderKey: holder.publicKey, ...options }),
  );
const card = await issue();

const transaction = { audience: 'https://shop.example.org', nonce: 'n-1' };
const present = (credential, disclose, more = {}) =>
  presentSdJwt(credential, { ...transaction, disclose, signer: holder, now: Date.now, ...more });

describe('selectDisclosures', () => {
  it.each([
    ['nothing', [], {}],
    ['a hidden parent, but not its other children', [['address', 'city']], { address: { city: 'Köln' } }],
    ['all below a path', [['address']], { address: claims.address }],
    ['an element by its index in the whole', [['lands', 1]], { lands: ['FR'] }],
    [
      'nothing on the way to what is not there',
      [
        ['address', 'zip'],
        ['lands', 'length'],
      ],
      {},
    ],
  ])('reveals %s', (_, paths, expected) => {
    const { iss, iat, vct, cnf } = card.document;
    expect(decodeSdJwtVc(selectDisclosures(card, paths)).document).toEqual({ iss, iat, vct, cnf, ...expected });
  });

  it('shows which neighbours come along with a claim', async () => {
    const map = mapDisclosures(await issue({ holderKey: undefined, disclosable: [['address'], ['lands', 0]] }));
    const sent = map.neededFor([['address', 'city']]);
    const hidden = map.leaves().filter(({ needs }) => !needs.every((position) => sent.includes(position)));
    expect(hidden).toEqual([{ path: ['lands', 0], value: 'DE', needs: [1] }]);
  });
});

describe('issueSdJwtVc', () => {
  it('leaves no claim in the signed part, and salts each time anew', async () => {
    const signed = decodeJwt(splitSdJwt(card.token).issuerJwt).claims;
    expect(Object.keys(signed)).toEqual(['iss', 'iat', 'vct', 'cnf', '_sd', '_sd_alg']);
    expect(signed._sd).toEqual(signed._sd.toSorted());
    expect(new Set([card, await issue()].flatMap(({ token }) => splitSdJwt(token).disclosures)).size).toBe(14);
  });

  it.each([
    [{ disclosable: [['adress']] }, 'not among the claims'],
    [{ claims: { exp: 1 } }, 'registered claim'],
    [{ claims: { a: [{ '...': 'b' }] } }, 'cannot be named'],
    [{ claims: { a: 1n } }, 'options.claims'],
    [{ claims: [] }, 'options.claims must be an object'],
    [{ holderKey: { ...holder.publicKey, d: 'secret' } }, 'private key'],
  ])('refuses bad options (%#)', async (options, message) => {
    await expect(issue(options)).rejects.toMatchObject(refusedWith(message));
  });
});

describe('key binding', () => {
  const check = (token, holderKey = holder.publicKey) => verifyKeyBinding(token, holderKey, transaction, contextFor());
  const sdJwt = selectDisclosures(card, [['name']]);
  const bound = async (changes = {}, by = holder, header = {}) => {
    const proper = {
      iat: Math.floor(Date.now() / 1000),
      aud: transaction.audience,
      nonce: 'n-1',
      sd_hash: digest(sdJwt),
    };
    return sdJwt + (await signJwt({ ...proper, ...changes }, by, { typ: 'kb+jwt', ...header }));
  };

  it('covers the last ~ with sd_hash, and names no key', async () => {
    const token = await present(card, [['name']], { signer: { ...holder, kid: 'did:example:me#0' } });
    const { header, claims: kb } = decodeJwt(token.slice(sdJwt.length));
    expect([header, kb.sd_hash]).toEqual([{ typ: 'kb+jwt', alg: 'ES256' }, digest(sdJwt)]);
    await expect(check(token)).resolves.toBeUndefined();
  });

  it('follows cnf.kid, whatever the header says', async () => {
    const kidOf = ({ publicKey }) => `${didJwkOf(publicKey)}#0`;
    await expect(check(await bound(), kidOf(holder))).resolves.toBeUndefined();
    const forged = await bound({}, { ...stranger, kid: kidOf(stranger) });
    await expect(check(forged, kidOf(holder))).rejects.toMatchObject({ reason: 'badSignature' });
  });

  it('signs only with the bound key, and not at all without one', async () => {
    await expect(present(card, [], { signer: stranger })).rejects.toMatchObject({ reason: 'wrongKey' });
    expect(await present(await issue({ holderKey: undefined }), [])).toMatch(/^[^~]+~$/);
  });

  it.each([
    ['none', async () => sdJwt, 'notHolderBound'],
    ['another key', () => bound({}, stranger, { jwk: stranger.publicKey }), 'badSignature'],
    ['another typ', () => bound({}, holder, { typ: 'JWT' }), 'malformed'],
    ['another audience', () => bound({ aud: 'https://other.example.org' }), 'wrongAudience'],
    ['several audiences', () => bound({ aud: [transaction.audience, 'b'] }), 'malformed'],
    ['another nonce', () => bound({ nonce: 'n-2' }), 'wrongChallenge'],
    ['no iat', () => bound({ iat: undefined }), 'malformed'],
    ['an old iat', () => bound({ iat: Date.now() / 1000 - 400 }), 'expired'],
    ['an iat to come', () => bound({ iat: Date.now() / 1000 + 400 }), 'notYetValid'],
    ['a hash without the last ~', () => bound({ sd_hash: digest(sdJwt.slice(0, -1)) }), 'badSignature'],
    ['added disclosures', async () => (await bound()).replace(sdJwt, card.token), 'badSignature'],
  ])('refuses %s', async (_, make, reason) => {
    await expect(check(await make())).rejects.toMatchObject({ code: 'invalidCredential', reason });
  });
});

describe('with @sd-jwt/sd-jwt-vc', () => {
  const holds = (key, text, signature) =>
    verify(
      'sha256',
      Buffer.from(text),
      { key: createPublicKey({ key, format: 'jwk' }), dsaEncoding: 'ieee-p1363' },
      Buffer.from(signature, 'base64url'),
    );
  const peer = (issuerKey, more = {}) =>
    new SDJwtVcInstance({
      hasher: (text) => createHash('sha256').update(text).digest(),
      verifier: (text, signature) => holds(issuerKey, text, signature),
      kbVerifier: (text, signature, { cnf }) => holds(cnf.jwk, text, signature),
      kbSignAlg: 'ES256',
      kbSigner: async (text) => Buffer.from(await holder.sign(Buffer.from(text))).toString('base64url'),
      ...more,
    });

  it('has it verify "over 18" alone from a card that it issued', async () => {
    const issuer = createCredentialSigner(ISSUER);
    const theirs = decodeSdJwtVc(await issuer.issue('identity', { publicJwk: holder.publicKey }));
    const token = await present(theirs, [['age_over_18']]);
    const { payload, kb } = await peer(issuer.jwk).verify(token, { keyBindingNonce: 'n-1' });
    expect(Object.keys(payload).sort()).toEqual(['age_over_18', 'cnf', 'exp', 'iat', 'iss', 'vct']);
    expect(kb.payload.aud).toBe(transaction.audience);
  });

  it('verifies what it presents from a card issued here', async () => {
    const payload = { iat: Math.floor(Date.now() / 1000), aud: transaction.audience, nonce: 'n-1' };
    const token = await peer(signer.publicKey).present(card.token, { address: { city: true } }, { kb: { payload } });
    await expect(verifyKeyBinding(token, card.holderKey, transaction, contextFor())).resolves.toBeUndefined();
    expect(decodeSdJwtVc(token.slice(0, token.lastIndexOf('~') + 1)).document.address).toEqual({ city: 'Köln' });
  });

  it('has it read a card and a status list signed here', async () => {
    const uri = `${ISSUER}/status`;
    const list = await signTokenStatusList({ uri, issuer: ISSUER, signer, revoked: [5], size: 16 });
    const verifier = peer(signer.publicKey, { statusListFetcher: async () => list });
    expect((await verifier.verify((await issue({ status: { uri, idx: 6 } })).token)).payload).toMatchObject(claims);
    await expect(verifier.verify((await issue({ status: { uri, idx: 5 } })).token)).rejects.toThrow(/status/i);
  });
});
