import { createCredential, createDid, signCredential, signPresentation } from 'lanyard-wallet';
import { describe, expect, it } from 'vitest';
import { createIssuer, V1, V2 } from '../../../e2e/peers/data-integrity.ts';
import { encryptAnswer } from '../../../e2e/peers/mdoc-holder.ts';
import { makeContext } from '../../credentials/credentials.fixture.ts';
import { createDigitalRequest } from './request.ts';
import { verifyDigitalResponse } from './verify.ts';

const origin = 'https://shop.example';
const BASE = 'https://www.w3.org/2018/credentials#VerifiableCredential';
const [DRIVING, FISHING] = ['driving', 'fishing'].map((name) => `https://state.example/${name}#Licence`);
const ADDRESS = 'https://contexts.example/licence';
const defining = (iri) => JSON.stringify({ '@context': { Licence: iri } });

const holder = await createDid({ method: 'key' });

/** `present` gives the presentation for an audience and a challenge. */
async function outcomeOf(format, types, present, contexts = {}) {
  const query = { id: 'card', format, meta: { type_values: [types] }, require_cryptographic_holder_binding: false };
  const { digital, state } = createDigitalRequest({ origin, dcqlQuery: { credentials: [query] } }, Date.now);
  const [{ protocol, data }] = digital.requests;
  const card = [await present({ audience: `origin:${origin}`, challenge: data.nonce })];
  const response = { protocol, data: await encryptAnswer(data, { vp_token: { card } }) };
  return verifyDigitalResponse(
    { response, state, trustedIssuers: 'any' },
    { ...makeContext({}, Date.now), contexts },
  ).then(
    () => 'accepted',
    ({ reason, message }) => reason ?? message,
  );
}

describe('a JSON-LD credential', async () => {
  const members = { '@context': [V2, { Licence: FISHING }], type: ['VerifiableCredential', 'Licence'] };
  const licence = await (await createIssuer()).issue({ id: holder.uri }, members);

  it.each([
    [[BASE, FISHING], 'accepted'],
    [['Licence'], 'accepted'],
    [[BASE, DRIVING], 'wrongType'],
  ])('asked for as %j is %s', async (types, outcome) => {
    expect(await outcomeOf('ldp_vc', types, () => licence)).toBe(outcome);
  });

  it('has the type that was signed, though its context says otherwise the second time', async () => {
    const present = () => ({ ...licence, '@context': [V2, ADDRESS] });
    const ask = (type) => {
      const texts = [defining(FISHING)];
      const fetch = async () => ({ text: texts.pop() ?? defining(DRIVING), origin: new URL(ADDRESS).origin });
      return outcomeOf('ldp_vc', [type], present, { fetch });
    };
    expect([await ask(FISHING), await ask(DRIVING)]).toEqual(['accepted', 'wrongType']);
  });
});

describe('a JWT', async () => {
  const issuer = await createDid();
  const unsigned = createCredential({ issuer: issuer.uri, subject: holder.uri, type: 'Licence', claims: { a: 1 } });
  const credentials = [await signCredential({ credential: { ...unsigned, '@context': [V1, ADDRESS] }, issuer })];
  const present = (binding) => signPresentation({ holder, credentials, ...binding });

  it.each([
    [[BASE, FISHING], defining(FISHING), 'accepted'],
    [[BASE, DRIVING], defining(FISHING), 'wrongType'],
    [[BASE, DRIVING], '{"@context":{}}', 'wrongType'],
    [[BASE, DRIVING], undefined, 'unknownContext'],
    [[BASE, 'Licence'], undefined, 'accepted'],
  ])('asked for as %j, with the context %s, is %s', async (types, text, outcome) => {
    expect(await outcomeOf('jwt_vc_json', types, present, { given: new Map([[ADDRESS, text]]) })).toBe(outcome);
  });
});
