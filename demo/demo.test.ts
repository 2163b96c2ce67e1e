import { readdirSync, readFileSync } from 'node:fs';
import { importJWK, SignJWT } from 'jose';
import {
  type BearerDid,
  createCredential,
  createDid,
  issueSdJwt,
  presentCredentials,
  signCredential,
  signPresentation,
  Verifier,
} from 'lanyard-wallet';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createMdocHolder } from '../e2e/peers/mdoc-holder.ts';
import { createMdocIssuer } from '../e2e/peers/mdoc-issuer.ts';
import { signSignInProof } from '../lib/credentials/sign-in.ts';
import { type Demo, startDemo } from './demo.ts';
import { IDENTITY_CARD, isOverEighteen } from './identity-card.ts';

let demo: Demo;
beforeAll(async () => {
  demo = await startDemo(0);
});
afterAll(() => demo.close());

async function post(url: string, body: unknown = {}) {
  return (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json();
}

async function signIn(did: BearerDid, origin = demo.club) {
  const { challenge } = await post(`${demo.club}/challenge`);
  return { challenge, proof: await signSignInProof({ did, origin, challenge }) };
}

async function member() {
  const holder = await createDid();
  const { credential } = await post(`${demo.club}/join`, { ...(await signIn(holder)), name: 'Night Owl' });
  return { holder, credential };
}

async function answer({ holder, credential }: { holder: BearerDid; credential: string }, audience = demo.shop) {
  const { challenge, presentationDefinition } = await post(`${demo.shop}/challenge`);
  const presentation = await signPresentation({
    holder,
    credentials: [credential],
    audience,
    challenge,
    now: Date.now,
  });
  const path_nested = { id: 'membership', format: 'jwt_vc', path: '$.vp.verifiableCredential[0]' };
  const presentationSubmission = {
    id: 'submission',
    definition_id: presentationDefinition.id,
    descriptor_map: [{ id: 'membership', format: 'jwt_vp', path: '$[0]', path_nested }],
  };
  return { challenge, response: { presentations: [presentation], presentationSubmission } };
}

const discount = (body: unknown) => post(`${demo.shop}/discount`, body);
const refusal = (words: RegExp) => ({ error: expect.stringMatching(words) });

describe('the shop', () => {
  it('takes one of two copies of an answer', async () => {
    const body = await answer(await member());
    const results = await Promise.all([discount(body), discount(body)]);
    expect(results).toContainEqual(expect.objectContaining({ percent: 20, status: 'valid' }));
    expect(results).toContainEqual(refusal(/has been used/));
  });

  it('refuses an old presentation under a new challenge', async () => {
    const { challenge } = await post(`${demo.shop}/challenge`);
    expect(await discount({ ...(await answer(await member())), challenge })).toEqual(refusal(/challenge/));
  });

  it('refuses a presentation made for another site', async () => {
    expect(await discount(await answer(await member(), 'https://other.example'))).toEqual(refusal(/other\.example/));
  });

  it("refuses someone else's card", async () => {
    const borrowed = { ...(await member()), holder: await createDid() };
    expect(await discount(await answer(borrowed))).toEqual(refusal(/subject|holder|someone/));
  });

  it('refuses a card that the club did not issue', async () => {
    const holder = await createDid();
    const card = { issuer: holder.uri, subject: holder.uri, type: 'FanClubMembership', claims: { tier: 'Gold' } };
    const credential = await signCredential({ credential: createCredential(card), issuer: holder });
    expect(await discount(await answer({ holder, credential }))).toEqual(refusal(/not a trusted issuer/));
  });

  it('refuses a card once it is revoked, and only that one', async () => {
    const [leaving, staying] = [await member(), await member()];
    expect(await discount(await answer(leaving))).toMatchObject({ percent: 20 });
    expect(await post(`${demo.club}/leave`, await signIn(leaving.holder))).toEqual({ revoked: 1 });
    expect(await discount(await answer(leaving))).toEqual(refusal(/revoked/));
    expect(await discount(await answer(staying))).toMatchObject({ percent: 20 });
  });

  it('names what a request lacks', async () => {
    expect(await discount({ response: {} })).toEqual(refusal(/challenge/));
  });
});

describe('the club', () => {
  it('takes a sign-in once, and only one made for it', async () => {
    const did = await createDid();
    const join = (proof: object) => post(`${demo.club}/join`, { ...proof, name: 'Night Owl' });
    const proof = await signIn(did);
    expect(await join(proof)).toHaveProperty('credential');
    expect(await join(proof)).toEqual(refusal(/has been used/));
    expect(await join(await signIn(did, demo.shop))).toEqual(refusal(/127\.0\.0\.1/));
  });
});

describe('the age check', () => {
  async function cardFor(birthdate: string) {
    const holder = await createDid();
    const { credential } = await post(`${demo.club}/id`, { ...(await signIn(holder)), name: 'Night Owl', birthdate });
    return { holder, credential };
  }

  async function prove({ holder, credential }, { claim = 'age_over_18', audience = `origin:${demo.shop}` } = {}) {
    const { challenge } = await post(`${demo.shop}/party/challenge`);
    const constraints = { fields: [{ path: [`$.${claim}`] }] };
    const presentationDefinition = { id: 'age', input_descriptors: [{ id: 'age', constraints }] };
    const options = { holder, credentials: [credential], presentationDefinition, audience, challenge };
    return { challenge, vp_token: { age: (await presentCredentials(options)).presentations } };
  }

  const enter = (body: unknown) => post(`${demo.shop}/party`, body);

  it('lets an adult in once', async () => {
    const body = await prove(await cardFor('1990-01-31'));
    expect(await enter(body)).toMatchObject({ age_over_18: true });
    expect(await enter(body)).toEqual(refusal(/has been used/));
  });

  it('refuses a minor, and an adult who discloses something else', async () => {
    expect(await enter(await prove(await cardFor(`${new Date().getFullYear() - 10}-01-31`)))).toEqual(
      refusal(/over 18/),
    );
    expect(await enter(await prove(await cardFor('1990-01-31'), { claim: 'name' }))).toEqual(refusal(/over 18/));
  });

  it('refuses a self-made card, a borrowed one, and a proof for another site', async () => {
    const holder = await createDid();
    const card = await cardFor('1990-01-31');
    const credential = await issueSdJwt({
      issuer: holder,
      vct: IDENTITY_CARD,
      claims: { age_over_18: true },
      holderKey: holder.uri,
    });
    expect(await enter(await prove({ holder, credential }))).toEqual(refusal(/not a trusted issuer/));
    expect(await enter(await prove({ ...card, holder }))).toEqual(refusal(/signature/));
    expect(await enter(await prove(card, { audience: 'origin:https://other.example' }))).toEqual(
      refusal(/other\.example/),
    );
  });

  it('counts from the eighteenth birthday', () => {
    const today = new Date('2026-03-01T12:00:00Z');
    expect(['2008-02-29', '2008-03-01', '2008-03-02'].map((date) => isOverEighteen(date, today))).toEqual([
      true,
      true,
      false,
    ]);
  });
});

describe('the bar', () => {
  const licenceFor = (birthdate: string) => async (privateJwk) => {
    const { grants } = await post(`${demo.club}/licence/offer`, { givenName: 'Night', familyName: 'Owl', birthdate });
    const body = new URLSearchParams(Object.values(grants)[0]);
    const { access_token } = await (await fetch(`${demo.club}/licence/token`, { method: 'POST', body })).json();
    const { d, ...jwk } = privateJwk;
    const proof = await new SignJWT({ aud: demo.club, nonce: (await post(`${demo.club}/licence/nonce`)).c_nonce })
      .setProtectedHeader({ alg: 'ES256', typ: 'openid4vci-proof+jwt', jwk })
      .sign(await importJWK(privateJwk, 'ES256'));
    const headers = { authorization: `Bearer ${access_token}` };
    const init = { method: 'POST', headers, body: JSON.stringify({ proofs: { jwt: [proof] } }) };
    return (await (await fetch(`${demo.club}/licence/credential`, init)).json()).credentials[0].credential;
  };

  async function prove(issue, place = 0) {
    const { digital, ticket } = await post(`${demo.shop}/bar/request`);
    return { ticket, response: await (await createMdocHolder(issue)).answer(digital.requests[place], demo.shop) };
  }

  const enter = (body: unknown) => post(`${demo.shop}/bar`, body);

  it.each([0, 1])("lets another wallet's adult in once, by the protocol at place %i", async (place) => {
    const body = await prove(licenceFor('1990-01-31'), place);
    expect(await enter(body)).toEqual({ age_over_21: true });
    expect(await enter(body)).toEqual(refusal(/has been used/));
  });

  it('refuses someone of nineteen, and the licence of another office', async () => {
    const young = licenceFor(`${new Date().getFullYear() - 19}-01-01`);
    expect(await enter(await prove(young))).toEqual(refusal(/not over 21/));
    expect(await enter(await prove(createMdocIssuer().issue))).toEqual(refusal(/not trusted/));
  });
});

it('takes nothing from the project but the package, by its name', () => {
  const sources = readdirSync(import.meta.dirname).filter((name) => /(?<!\.test)\.ts$/.test(name));
  const reachesOut = (name) => readFileSync(new URL(name, import.meta.url), 'utf8').includes("from '../");
  expect(sources).toContain('shop.ts');
  expect(sources.filter(reachesOut)).toEqual([]);
});

it('makes an Open Badge out to whoever has signed in', async () => {
  const holder = await createDid();
  const { credential } = await post(`${demo.club}/badge`, await signIn(holder));
  expect(await new Verifier().verifyCredential({ credential, trustedIssuers: 'any' })).toMatchObject({
    subject: holder.uri,
    types: ['VerifiableCredential', 'OpenBadgeCredential'],
  });
  expect(await post(`${demo.club}/badge`, await signIn(holder, demo.shop))).toHaveProperty('error');
});
