import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeJwt } from '../../crypto/jwt.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { claimsOf, decodeCredential } from '../../formats/table.ts';
import { SCREEN_CALLS } from '../../protocol/screen-calls/index.ts';
import { activity } from '../activity/log.ts';
import { SITE, walletWithIssuer } from '../cards/cards.fixture.ts';
import { cardIdOf } from '../cards/stored.ts';
import { DENIED } from '../requests/outcome.ts';

const SHOP = 'https://shop.example.com';

/** Each value says where it stands, since an array's indexes shift when elements are left out. */
const CLAIMS = {
  name: 'name',
  address: { street: 'street', place: { town: 'town', country: 'country' } },
  languages: ['first language', 'second language'],
  degrees: [{ field: 'field', year: 'year' }],
};
const nodesOf = (value, path = []) =>
  typeof value === 'string'
    ? []
    : Object.entries(value).flatMap(([key, child]) => {
        const below = [...path, Array.isArray(value) ? Number(key) : key];
        return [below, ...nodesOf(child, below)];
      });
const PATHS = nodesOf(CLAIMS);

const definitionOf = (...descriptors) => ({
  id: 'definition',
  input_descriptors: descriptors.map((fields, index) => ({ id: `query ${index}`, constraints: { fields } })),
});
const fieldAt = (path, optional = false) => ({
  path: [`$${path.map((step) => `[${JSON.stringify(step)}]`).join('')}`],
  optional,
});
const ask = (world, presentationDefinition) => world.ask(SHOP, 'share', { presentationDefinition, challenge: 'c' });

const aboutPerson = (claims) =>
  claims.filter(({ section, value }) => section === 'subject' && typeof value === 'string');
const valuesOf = (claims) => [...new Set(aboutPerson(claims).map(({ value }) => value))].sort();

function shownAsSent(view, selections) {
  return selections.flatMap(({ queryId, credentialId, optional }) => {
    const { offers } = view.queries.find(({ id }) => id === queryId);
    const { fates } = offers.find((offer) => offer.credentialId === credentialId);
    const isSent = ({ sent }) => sent === 'always' || sent.some((on) => optional.includes(on));
    return view.credentials[credentialId].claims.filter((_, index) => isSent(fates[index]));
  });
}

it('reveals and logs of an SD-JWT exactly what the prompt showed, however many descriptors it answers', async () => {
  const { world, issuer, context, save } = await walletWithIssuer();
  const signer = await issuer.did.getSigner();
  const path = fc.constantFrom(...PATHS);
  const descriptor = fc.record({
    required: fc.array(path, { maxLength: 2 }),
    optional: fc.array(path, { maxLength: 3 }),
    switchedOn: fc.subarray([0, 1, 2]),
  });
  const cases = fc.tuple(fc.subarray(PATHS), fc.array(descriptor, { minLength: 1, maxLength: 2 }));
  for (const [disclosable, descriptors] of fc.sample(cases, 40)) {
    const token = await issueSdJwtVc({ issuer: issuer.did.uri, signer, vct: 'card', claims: CLAIMS, disclosable });
    await save([token]);
    const fields = descriptors.map(({ required, optional }) => [
      ...[['vct'], ...required].map((one) => fieldAt(one)),
      ...optional.map((one) => fieldAt(one, true)),
    ]);
    const call = await ask(world, definitionOf(...fields));
    const view = await call.view();
    const selections = view.defaults.map((pick, index) => ({ ...pick, optional: descriptors[index].switchedOn }));
    await world.queue.approve(call.id, { selections });

    const { presentations } = (await call.outcome).result;
    const revealed = presentations.flatMap((sent) => [...claimsOf(decodeCredential(sent))]);
    const shown = shownAsSent(view, selections);
    expect(valuesOf(revealed)).toEqual(valuesOf(shown));
    const [{ value: logged }] = await (await context()).records.all(activity);
    expect(new Set(logged.credentials[0].claims.map(String))).toEqual(
      new Set(['vct', ...aboutPerson(shown).map(({ name }) => String(name))]),
    );
    await SCREEN_CALLS['credentials.delete'].run({ id: cardIdOf(token) }, world);
  }
});

describe('a JWT credential', () => {
  const tier = definitionOf([fieldAt(['credentialSubject', 'tier'])]);

  it('is shown to leave whole, with what nobody asked for marked', async () => {
    const { world, issuer, save } = await walletWithIssuer();
    await save([await issuer.issue({ claims: { tier: 'Gold', phone: '555 0100' } })]);
    const view = await (await ask(world, tier)).view();
    const [{ credentialId, fates }] = view.queries[0].offers;
    const { claims } = view.credentials[credentialId];
    expect(fates.map(({ sent }) => sent)).toEqual(claims.map(() => 'always'));
    expect(claims.filter((_, index) => fates[index].asked).map(({ value }) => value)).toEqual(['Gold']);
    expect(valuesOf(claims)).toEqual(['555 0100', 'Gold']);
  });

  it('is signed by the holder that was shown: its subject, or else the identity that the site would get', async () => {
    const { world, issuer, save } = await walletWithIssuer();
    const { did } = await world.connect(SITE);
    await save([await issuer.issue(), await issuer.issue({ subject: did })]);
    const signers = [];
    for (const place of [0, 1]) {
      const call = await ask(world, tier);
      const view = await call.view();
      const { credentialId, signer } = view.queries[0].offers[place];
      await world.queue.approve(call.id, { selections: [{ queryId: 'query 0', credentialId, optional: [], signer }] });
      const { claims } = decodeJwt((await call.outcome).result.presentations[0]);
      const shown = view.credentials[credentialId].holder ?? view.siteIdentity;
      expect(claims).toMatchObject({ iss: shown.did, aud: SHOP, nonce: 'c' });
      signers.push(claims.iss);
    }
    expect(signers.sort()).toEqual([did, (await world.connect(SHOP)).did].sort());
  });

  it.each([
    ['the site has got another identity', (world) => SCREEN_CALLS['sites.disconnect'].run({ origin: SHOP }, world)],
    ['the approval names no signer', (_, [selection]) => void delete selection.signer],
  ])('is not signed, and nothing is logged, where %s', async (_, change) => {
    const { world, issuer, save, context } = await walletWithIssuer();
    await save([await issuer.issue()]);
    await world.connect(SHOP, { methods: ['key'] });
    const call = await ask(world, tier);
    const { defaults: selections } = await call.view();
    await change(world, selections);
    await expect(world.queue.approve(call.id, { selections })).rejects.toMatchObject({ reason: 'identityChanged' });
    const log = await (await context()).records.all(activity);
    expect(log.map(({ value }) => value.kind)).not.toContain('shared');

    const { defaults, siteIdentity } = await call.view();
    await world.queue.approve(call.id, { selections: defaults });
    expect(decodeJwt((await call.outcome).result.presentations[0]).claims.iss).toBe(siteIdentity.did);
  });

  it('is not sent where the request did not match it, and the site learns only of a refusal', async () => {
    const { world, issuer, save } = await walletWithIssuer();
    const other = await issuer.issue({ claims: { diagnosis: 'private' } });
    await save([other]);
    const call = await ask(world, tier);
    const selections = [{ queryId: 'query 0', credentialId: cardIdOf(other), optional: [] }];
    await expect(world.queue.approve(call.id, { selections })).rejects.toMatchObject({ reason: 'notOffered' });
    await world.queue.deny(call.id);
    expect(await call.outcome).toEqual({ failure: DENIED });
  });

  it('is withheld once its holder is deleted', async () => {
    const { world, issuer, save } = await walletWithIssuer();
    const { did } = await world.connect(SITE);
    await save([await issuer.issue({ subject: did })]);
    await SCREEN_CALLS['identities.delete'].run({ did }, world);
    const view = await (await ask(world, tier)).view();
    expect(view).toMatchObject({ defaults: [], queries: [{ offers: [], withheld: [{ reason: 'holderGone' }] }] });
  });
});
