import { expect, test } from 'vitest';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { put } from '../../vault/collection.ts';
import { credentialDetails, listCredentials } from './browse.ts';
import { HOUR, SITE, walletWithIssuer } from './cards.fixture.ts';
import { checkNow, refreshDue } from './refresh.ts';
import { cardIdOf, credentials } from './stored.ts';

const definition = {
  id: 'any',
  input_descriptors: [{ id: 'tier', constraints: { fields: [{ path: ['$.credentialSubject.tier'] }] } }],
};

test('a refresh waits until it is due, then fetches each list once and writes one record', async () => {
  const { world, issuer, context, save, states, pass } = await walletWithIssuer();
  const listed = await Promise.all([0, 1, 2].map((index) => issuer.issueListed(index)));
  await save([...listed, await issuer.issueListed(3, {}, ['revocation'])]);
  issuer.set.suspension = [1];
  await pass(5 * HOUR);
  await refreshDue(await context());
  expect(issuer.requests).toEqual([]);

  await pass(HOUR);
  const written = [];
  world.wallet.onChange((topic) => written.push(topic));
  await refreshDue(await context());
  await refreshDue(await context());
  expect(issuer.requests.toSorted()).toEqual(['/revocation', '/suspension']);
  expect(written).toEqual(['statusChecks']);
  expect(await states()).toEqual(['valid', 'suspended', 'valid', 'valid']);
  const found = await listCredentials((await context()).records, { limit: 10, only: 'attention' }, world.clock.time);
  expect(found.items.map(({ id }) => id)).toEqual([cardIdOf(listed[1])]);

  issuer.set.suspension = [];
  await pass(6 * HOUR);
  await refreshDue(await context());
  expect(await states()).toEqual(['valid', 'valid', 'valid', 'valid']);
});

test('with the list down, valid wears off after three days and bad news stands', async () => {
  const { issuer, context, save, states, pass } = await walletWithIssuer();
  const tokens = [...(await Promise.all([0, 1, 2].map((index) => issuer.issueListed(index)))), await issuer.issue()];
  await save(tokens);
  Object.assign(issuer.set, { revocation: [1], suspension: [2] });
  await checkNow(undefined, await context());
  issuer.isDown = true;
  await pass(71 * HOUR);
  await refreshDue(await context());
  expect(await states()).toEqual(['valid', 'revoked', 'suspended', 'valid']);

  await pass(HOUR / 2);
  await refreshDue(await context());
  expect(issuer.requests).toEqual([]);
  await pass(HOUR);
  await save(tokens);
  expect(await states()).toEqual(['unknown', 'revoked', 'suspended', 'valid']);

  issuer.isDown = false;
  Object.assign(issuer.set, { revocation: [], suspension: [] });
  await refreshDue(await context());
  expect(await states()).toEqual(['valid', 'revoked', 'valid', 'valid']);
});

test('"Check now" asks afresh for that credential alone, and a list that is down shows at once', async () => {
  const { world, issuer, context, save, states } = await walletWithIssuer();
  const tokens = await Promise.all([0, 1].map((index) => issuer.issueListed(index)));
  await save(tokens);
  const id = cardIdOf(tokens[0]);
  issuer.isDown = true;
  expect(await checkNow(id, await context())).toEqual({ checked: 1, unanswered: 1 });
  expect(await states()).toEqual(['unknown', 'valid']);
  issuer.isDown = false;
  world.clock.time += 1000;
  expect(await checkNow(id, await context())).toEqual({ checked: 1, unanswered: 0 });
  const details = await credentialDetails((await context()).records, id, world.clock.time);
  expect(details).toMatchObject({ state: 'valid', statusCheckedAt: world.clock.time });
});

test('nothing is fetched while a request waits, however overdue, and a revoked one is not chosen', async () => {
  const { world, issuer, context, save, pass } = await walletWithIssuer();
  const tokens = await Promise.all([0, 1].map((index) => issuer.issueListed(index)));
  await save(tokens);
  issuer.set.revocation = [1];
  await checkNow(undefined, await context());
  await pass(100 * HOUR);
  const call = await world.ask(SITE, 'share', { presentationDefinition: definition, challenge: 'c' });
  await refreshDue(await context());
  await expect(checkNow(undefined, await context())).rejects.toMatchObject({ reason: 'requestWaiting' });
  const view = await call.view();
  expect(view.defaults.map(({ credentialId }) => credentialId)).toEqual([cardIdOf(tokens[0])]);
  expect(tokens.map((token) => view.credentials[cardIdOf(token)].state)).toEqual(['unknown', 'revoked']);
  await world.queue.approve(call.id, { selections: view.defaults });
  expect(await call.outcome).toHaveProperty('result');
  expect(issuer.requests).toEqual([]);
});

test('a credential that arrives from a backup is not covered by a refresh that it missed', async () => {
  const { world, issuer, context, save, states, pass } = await walletWithIssuer();
  const then = world.clock.time;
  const [old, held] = await Promise.all([0, 1].map((index) => issuer.issueListed(index)));
  await save([held]);
  await pass(100 * HOUR);
  await refreshDue(await context());
  const restored = { token: old, savedAt: then, status: 'valid', statusCheckedAt: then };
  await (await context()).records.commit([put(credentials, cardIdOf(old), restored)]);
  expect(await states()).toEqual(['valid', 'unknown']);
});

test('a list on loopback is read only for what a loopback page handed over', async () => {
  const { issuer, context, save, states } = await walletWithIssuer('http://localhost:4545');
  await save([await issuer.issueListed(0)], 'http://localhost:4545');
  await save([await issuer.issueListed(1)]);
  issuer.set.revocation = [0, 1];
  await checkNow(undefined, await context());
  expect(await states()).toEqual(['revoked', 'unknown']);
});

test('an expired credential is not asked about, and an SD-JWT with a status goes stale too', async () => {
  const { world, issuer, context, save, states, pass } = await walletWithIssuer();
  const sdJwt = { issuer: issuer.did.uri, signer: await issuer.did.getSigner(), vct: 'card', claims: { a: 1 } };
  const tokens = [
    await issueSdJwtVc({ ...sdJwt, status: { uri: `${issuer.origin}/tokens`, idx: 0 } }),
    await issueSdJwtVc(sdJwt),
  ];
  const asValid = (token) => ({ token, savedAt: 0, status: 'valid', statusCheckedAt: world.clock.time });
  await (await context()).records.commit(tokens.map((token) => put(credentials, cardIdOf(token), asValid(token))));
  await save([await issuer.issueListed(0, { expirationDate: new Date(world.clock.time + HOUR) })]);
  await pass(100 * HOUR);
  await refreshDue(await context());
  expect(issuer.requests).toEqual(['/tokens']);
  expect(await states()).toEqual(['unknown', 'valid', 'expired']);
});
