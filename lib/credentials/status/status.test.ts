import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { decodeCredential } from '../../formats/table.ts';
import { checkStatus, inspectCredential, verifyCredential, verifyForKeeping } from '../../formats/verify.ts';
import { issue, makeContext, makeDid, NOW, now, signRaw } from '../credentials.fixture.ts';
import { signCredential } from '../issue.ts';
import { createStatusEntry, createStatusList, readStatusList, updateStatusList } from './list.ts';
import { signTokenStatusList } from './token-list.ts';

const [issuer, other] = [await makeDid(), await makeDid()];
const url = 'https://club.example/status/1';
const create = (options = {}) => createStatusList({ url, issuer: issuer.uri, now, ...options });
const signed = async (options = {}) => signCredential(await create(options), issuer);
const listed = (options = {}) => issue(issuer, { credentialStatus: createStatusEntry({ url, index: 7, ...options }) });
const withBytes = async (bytes, spell = (text) => text) => {
  const list = await create();
  return {
    ...list,
    credentialSubject: { ...list.credentialSubject, encodedList: spell(gzipSync(bytes).toString('base64url')) },
  };
};
const token = await listed();
const credential = decodeCredential(token);

describe.each(['BitstringStatusList', 'StatusList2021'])('a %s', (type) => {
  it('is created, updated and read', async () => {
    const list = await create({ type, set: [0, 7, 131_071] });
    const read = await readStatusList(await updateStatusList(list, { set: [8], clear: [7] }));
    expect([read.length, ...[0, 1, 7, 8, 131_071].map(read.isSet)]).toEqual([131_072, true, false, false, true, true]);
    expect(list.credentialSubject.encodedList).toMatch(type === 'StatusList2021' ? /^H4sI/ : /^uH4sI/);
    await expect(updateStatusList(list, { set: [131_072] })).rejects.toThrow('outside the status list');
  });

  it('revokes for wallets and sites alike', async () => {
    const context = makeContext({ [url]: await signed({ type, set: [7] }) });
    const refusal = { code: 'invalidCredential', reason: 'revoked', message: expect.stringContaining('revoked') };
    await expect(verifyCredential(await listed({ type }), context, { allowStatus: ['revoked'] })).rejects.toMatchObject(
      refusal,
    );
    await expect(verifyForKeeping(await listed({ type }), context)).rejects.toMatchObject(refusal);
    expect((await verifyForKeeping(await listed({ type, index: 6 }), context)).status).toBe('valid');
  });

  it('suspends, which a wallet keeps and a site refuses', async () => {
    const context = makeContext({ [url]: await signed({ type, purpose: 'suspension', set: [7] }) });
    const suspended = await listed({ type, purpose: 'suspension' });
    expect((await verifyForKeeping(suspended, context)).status).toBe('suspended');
    await expect(verifyCredential(suspended, context)).rejects.toMatchObject({ reason: 'suspended' });
  });
});

it.each([
  ['with its prefix', (text) => `u${text}`],
  ['without a prefix', (text) => text],
  ['padded', (text) => Buffer.from(text, 'base64url').toString('base64')],
])('reads the first byte 0xC0 as indexes 0 and 1, %s', async (_, spell) => {
  const { isSet } = await readStatusList(await withBytes(Uint8Array.of(0xc0, 0), spell));
  expect([0, 1, 2, 6, 7].map(isSet)).toEqual([true, true, false, false, false]);
});

it.each([
  ['is down', () => () => new Response(null, { status: 503 }), '503'],
  ['is a web page', () => '<html>', 'not a compact JWS'],
  ['is unsigned', () => create(), 'without a signature'],
  ["is another issuer's", async () => signCredential(await create({ issuer: other.uri }), other), 'another issuer'],
  ['is forged', async () => signRaw(other, await create(), { kid: '#0' }), 'does not match'],
  ['has expired', () => signed({ now: () => 0, expirationDate: new Date(1e9) }), 'expired'],
  ['is for another purpose', () => signed({ purpose: 'suspension' }), 'not a list for revocation'],
  ['was signed for another address', () => signed({ url: `${url}0` }), 'another address'],
  [
    'names another address in its subject alone',
    async () => signCredential({ ...(await create({ url: `${url}0` })), id: 'urn:uuid:1' }, issuer),
    'another address',
  ],
  [
    'names another address in jti alone',
    async () => {
      const { id, credentialSubject, ...list } = await create({ url: `${url}0` });
      return signRaw(issuer, { ...list, jti: id, credentialSubject: { ...credentialSubject, id: undefined } });
    },
    'another address',
  ],
  ['is too short', async () => signCredential(await withBytes(new Uint8Array()), issuer), 'outside'],
])('gives no status where the list %s', async (_, make, words) => {
  const context = makeContext({ [url]: await make() });
  expect(await checkStatus(credential, context)).toBe('unknown');
  expect((await verifyForKeeping(token, context)).status).toBe('unknown');
  await expect(verifyCredential(token, context)).rejects.toMatchObject({
    reason: 'statusUnknown',
    message: expect.stringContaining(words),
  });
  const { valid, checks } = await inspectCredential(token, context);
  expect([valid, checks.at(-1).outcome, context.requests.length]).toEqual([false, 'notChecked', 1]);
});

it('refuses to keep a credential whose list inflates past the limit', async () => {
  const context = makeContext({ [url]: await signCredential(await withBytes(new Uint8Array(2 ** 24 + 1)), issuer) });
  const message = expect.stringContaining('16 MiB');
  expect(await checkStatus(credential, context)).toBe('unknown');
  await expect(verifyForKeeping(token, context)).rejects.toMatchObject({ code: 'tooLarge', message });
  await expect(verifyCredential(token, context)).rejects.toMatchObject({ reason: 'statusUnknown', message });
  const { valid, checks } = await inspectCredential(token, context);
  expect([valid, checks.at(-1).outcome, context.requests.length]).toEqual([false, 'notChecked', 1]);
});

it('does not take an unknown kind of status for valid', async () => {
  const foreign = await issue(issuer, { credentialStatus: { id: 'urn:x', type: 'RevocationList2020Status' } });
  await expect(verifyCredential(foreign, makeContext())).rejects.toThrow('RevocationList2020Status');
});

it('sees a revocation although another list is down', async () => {
  const credentialStatus = [
    createStatusEntry({ url: `${url}0`, index: 1, purpose: 'suspension' }),
    createStatusEntry({ url, index: 7 }),
  ];
  const both = decodeCredential(await issue(issuer, { credentialStatus }));
  expect(await checkStatus(both, makeContext({ [url]: await signed({ set: [7] }) }))).toBe('revoked');
});

it('does not let an allowed suspension hide that the revocation list is down', async () => {
  const credentialStatus = [
    createStatusEntry({ url, index: 7, purpose: 'suspension' }),
    createStatusEntry({ url: `${url}0`, index: 1 }),
  ];
  const both = await issue(issuer, { credentialStatus });
  const context = makeContext({ [url]: await signed({ purpose: 'suspension', set: [7] }) });
  const allowing = (...allowStatus) => verifyCredential(both, context, { allowStatus });
  await expect(allowing('suspended')).rejects.toMatchObject({ reason: 'statusUnknown' });
  await expect(allowing('unknown')).rejects.toMatchObject({ reason: 'suspended' });
  expect((await allowing('suspended', 'unknown')).status).toBe('suspended');
});

it('finds a status that stands beside vc', async () => {
  const { payload } = decodeCredential(await issue(issuer));
  const tokenList = await signTokenStatusList({
    uri: `${url}0`,
    issuer: issuer.uri,
    signer: await issuer.getSigner(),
    revoked: [7],
  });
  const context = makeContext({ [url]: await signed({ set: [7] }), [`${url}0`]: tokenList });
  const statusWith = async (claims) =>
    checkStatus(decodeCredential(await signRaw(issuer, { ...payload, ...claims })), context);
  expect(await statusWith({ credentialStatus: createStatusEntry({ url, index: 7 }) })).toBe('revoked');
  expect(await statusWith({ status: { status_list: { uri: `${url}0`, idx: 7 } } })).toBe('revoked');
  expect(await statusWith({ status: 'active' })).toBe('valid');
});

describe('the cache', () => {
  it('fetches a list once for 10,000 credentials', async () => {
    const context = makeContext({ [url]: await signed({ set: [7] }) });
    const statuses = await Promise.all(Array.from({ length: 10_000 }, () => checkStatus(credential, context)));
    expect([new Set(statuses), context.requests]).toEqual([new Set(['revoked']), [url]]);
  });

  it.each([
    ['five minutes', {}, {}, 300_000],
    ['its ttl', { ttl: 1000 }, {}, 1000],
    ['max-age', {}, { 'cache-control': 'max-age=10' }, 10_000],
  ])('keeps a list for %s', async (_, options, headers, lifetime) => {
    let [time, list] = [NOW, await signed(options)];
    const context = makeContext({ [url]: () => new Response(list, { headers }) }, () => time);
    await checkStatus(credential, context);
    list = await signed({ set: [7] });
    time += lifetime - 1;
    expect(await checkStatus(credential, context)).toBe('valid');
    time += 1;
    expect(await checkStatus(credential, context)).toBe('revoked');
  });
});
