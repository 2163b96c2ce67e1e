import { describe, expect, test } from 'vitest';
import { toTimestamp } from '../../../common/clock.ts';
import { LIMITS } from '../../../common/limits.ts';
import { detailOf, errorOf, NOW, stubWeb } from '../../hosting.fixture.ts';
import { EntryReader } from './entries.ts';
import {
  approvals,
  LOG_URL,
  newSigner,
  proofBy,
  resolve,
  START,
  startLog,
  WITNESS_URL,
  witnessed,
} from './log.fixture.ts';

const [a, b, c] = [newSigner(), newSigner(), newSigner()];
const movedTo = (log, domain) => ({ id: `did:webvh:${log.scid}:${domain}`, alsoKnownAs: [log.did] });

function expectInvalid(result, cause) {
  expect([errorOf(result), detailOf(result), result.didDocument]).toEqual([
    'invalidDid',
    expect.stringMatching(cause),
    null,
  ]);
}

describe('a log that breaks one rule', () => {
  const committed = { nextKeyHashes: [a.hash] };

  test.each([
    ['an unknown method', { method: 'did:webvh:1.0-rc1' }, /not a known version/],
    ['the method of did:tdw', { method: 'did:tdw:0.4' }, /not a known version/],
    ['an unknown parameter', { prerotation: true }, /prerotation is not allowed/],
    ['no update keys', { updateKeys: undefined }, /no updateKeys/],
    ['a threshold above the witnesses', witnessed(2, a), /threshold/],
    ['a threshold of zero', witnessed(0, a), /threshold/],
    ['one witness twice', witnessed(2, a, a), /twice/],
    ['a P-256 witness', witnessed(1, newSigner('P-256')), /not an Ed25519/],
  ])('starts with %s', async (_, parameters, cause) => {
    expectInvalid(await resolve(await startLog(parameters)), cause);
  });

  test.each([
    ['a stranger signs', {}, () => ({ by: a }), /not by an authorized/],
    [
      'a key authorizes itself',
      {},
      () => ({ by: a, parameters: { updateKeys: [a.multikey] } }),
      /not by an authorized/,
    ],
    ['the time goes back', {}, () => ({ time: START - 1000 }), /not after/],
    ['the time is in the future', {}, () => ({ time: NOW + 301_000 }), /future/],
    ['the method goes back', {}, () => ({ parameters: { method: 'did:webvh:0.5' } }), /goes back/],
    ['the scid is stated again', {}, ({ scid }) => ({ parameters: { scid } }), /Only the first/],
    ['it becomes portable', {}, () => ({ parameters: { portable: true } }), /Only the first/],
    ['it follows deactivation', { deactivated: true }, () => ({}), /already deactivated/],
    ['it moves without being portable', {}, (log) => ({ document: movedTo(log, 'example.org') }), /not portable/],
    [
      'a move hides the last name',
      { portable: true },
      (log) => ({ document: { id: movedTo(log, 'example.org').id } }),
      /alsoKnownAs/,
    ],
    [
      'a move changes the SCID',
      { portable: true },
      (log) => ({ document: movedTo({ ...log, scid: a.hash }, 'example.org') }),
      /SCID/,
    ],
    ['pre-rotation is bypassed by inheriting keys', committed, () => ({ parameters: committed }), /needs both/],
    [
      'a key was not committed to',
      committed,
      () => ({ by: a, parameters: { updateKeys: [a.multikey, b.multikey], ...committed } }),
      /not among/,
    ],
    [
      'the outgoing key signs under pre-rotation',
      committed,
      () => ({ parameters: { updateKeys: [a.multikey], ...committed } }),
      /not by an authorized/,
    ],
  ])('in entry 2: %s', async (_, parameters, change, cause) => {
    const log = await startLog(parameters);
    await log.add(change(log));
    expectInvalid(await resolve(log), cause);
    expect((await resolve(log, { versionNumber: '1' })).didDocumentMetadata.versionNumber).toBe(1);
  });

  const resign = (options) => async (log) => {
    const { proof: _, ...entry } = log.entries[1];
    log.entries[1].proof = [await proofBy(log.signer, entry, options(log))];
  };

  test.each([
    [
      'the first document is changed',
      ({ entries }) => Object.assign(entries[0].state, { alias: 'x' }),
      /Entry 1 .* SCID/,
    ],
    ['a document is changed', ({ entries }) => Object.assign(entries[1].state, { alias: 'x' }), /Entry 2 .* versionId/],
    ['an entry is dropped', ({ entries }) => entries.splice(1, 1), /Entry 2 .* versionId/],
    [
      'a proof is swapped',
      ({ entries }) => Object.assign(entries[1], { proof: entries[2].proof }),
      /Entry 2 .* not verify/,
    ],
    ['a bad proof joins a good one', ({ entries }) => entries[1].proof.push(entries[2].proof[0]), /not verify/],
    ['the proof is for authentication', resign(() => ({ proofPurpose: 'authentication' })), /not verify/],
    ['the proof has another suite', resign(() => ({ cryptosuite: 'ecdsa-jcs-2019' })), /not verify/],
    [
      'the proof names two keys',
      resign(({ signer }) => ({ verificationMethod: `${signer.did}#${a.multikey}` })),
      /authorized/,
    ],
    ['the log is empty', ({ entries }) => entries.splice(0), /empty/],
  ])('tampered: %s', async (_, tamper, cause) => {
    const log = await (await (await startLog()).add()).add();
    await tamper(log);
    expectInvalid(await resolve(log), cause);
  });

  test('a bad signature is found deep in a long log', async () => {
    const log = await startLog();
    while (log.entries.length < 70) await log.add();
    expect((await resolve(log)).didDocumentMetadata.versionNumber).toBe(70);
    log.entries[66].proof = log.entries[65].proof;
    expectInvalid(await resolve(log), /Entry 67 /);
  });

  test('a valid log of another DID is refused', async () => {
    const log = await startLog();
    expectInvalid(await resolve({ ...log, did: (await startLog()).did }), /SCID is not the one in the DID/);
    const copied = { 'https://example.org/.well-known/did.jsonl': log.text() };
    expectInvalid(await resolve({ ...log, did: movedTo(log, 'example.org').id }, {}, copied), /No entry/);
  });
});

describe('versions', () => {
  test.each([
    [-1, 'notFound'],
    [0, 1],
    [59, 1],
    [60, 2],
    [9999, 2],
  ])('versionTime %i s after creation gives %s', async (seconds, expected) => {
    const result = await resolve(await (await startLog()).add(), { versionTime: toTimestamp(START + seconds * 1000) });
    expect(errorOf(result) ?? result.didDocumentMetadata.versionNumber).toBe(expected);
  });

  test('of entries that share a time, the last holds from that time on', async () => {
    const log = await (await (await startLog()).add({ time: START })).add({ time: START });
    for (const query of [{}, { versionTime: toTimestamp(START) }]) {
      expect((await resolve(log, query)).didDocumentMetadata.versionNumber).toBe(3);
    }
    expect((await resolve(log, { versionNumber: '2' })).didDocumentMetadata.versionNumber).toBe(2);
  });

  test('a portable DID may say so again, and null is no deactivation', async () => {
    const log = await (await startLog({ portable: true })).add({ parameters: { portable: true, deactivated: null } });
    expect((await resolve(log)).didDocumentMetadata).toMatchObject({ versionNumber: 2, deactivated: false });
  });

  test('versionTime reaches up to a bad entry, not past it', async () => {
    const log = await (await startLog()).add({ by: a });
    expect((await resolve(log, { versionTime: toTimestamp(START + 59_000) })).didDocument.id).toBe(log.did);
    expectInvalid(await resolve(log, { versionTime: toTimestamp(START + 60_000) }), /Entry 2/);
  });

  test('an earlier version of a deactivated DID says that it is deactivated', async () => {
    const log = await (await startLog()).add({ parameters: { deactivated: true } });
    const didDocumentMetadata = { deactivated: true };
    expect(await resolve(log)).toMatchObject({ didDocument: null, didDocumentMetadata });
    expect(await resolve(log, { versionNumber: '1' })).toMatchObject({
      didDocument: { id: log.did },
      didDocumentMetadata,
    });
  });

  test('each version is cached apart, for the ttl, and all are invalidated together', async () => {
    const log = await (await startLog({ ttl: 10 })).add();
    const { resolver, fetch, clock } = stubWeb({ [LOG_URL]: log.text() });
    const both = async () => {
      const results = [await resolver.resolve(log.did), await resolver.resolve(log.did, { versionNumber: '1' })];
      expect(results.map(({ didDocumentMetadata }) => didDocumentMetadata.versionNumber)).toEqual([2, 1]);
      return fetch.mock.calls.length;
    };
    expect([await both(), await both()]).toEqual([2, 2]);
    resolver.invalidate(log.did);
    expect(await both()).toBe(4);
    clock.time += 10_000;
    expect(await both()).toBe(6);
  });

  test('null stands for a default, CRLF for a line end, and 0.5 can be upgraded', async () => {
    const log = await startLog({ method: 'did:webvh:0.5', witness: null, nextKeyHashes: null, ttl: null });
    await log.add({ parameters: { method: 'did:webvh:1.0', watchers: null } });
    const result = await resolve({ ...log, text: () => log.text().replaceAll('\n', '\r\n') });
    expect(result.didDocumentMetadata).toMatchObject({ versionNumber: 2, ttl: '3600', witness: {}, watchers: [] });
  });

  test('the old name of a moved DID gives the new document', async () => {
    const log = await startLog({ portable: true });
    const document = movedTo(log, 'example.org');
    const result = await resolve(await log.add({ document }));
    expect(result).toMatchObject({ didDocument: document, didDocumentMetadata: { equivalentId: [document.id] } });
    expect(result.didDocument.service[0].serviceEndpoint).toBe('https://example.org/');
  });
});

describe('witnesses', () => {
  test('proofs for the last entry cover the earlier ones', async () => {
    const log = await (await startLog(witnessed(2, a, b, c))).add();
    const result = await resolve(log, {}, { [WITNESS_URL]: [await approvals(log.entries[1], a, c)] });
    expect(result.didDocumentMetadata).toMatchObject({ versionNumber: 2, witness: { threshold: '2' } });
  });

  test.each([
    ['one witness twice', (log) => approvals(log.entries[0], a, a)],
    ['a stranger', (log) => approvals(log.entries[0], a, c)],
    ['an unpublished entry', () => approvals({ versionId: '2-Qm' }, a, b)],
    [
      'another entry, relabelled',
      async (log) => ({ ...(await approvals({ versionId: '2-Qm' }, a, b)), versionId: log.entries[0].versionId }),
    ],
  ])('proofs by or for %s do not count', async (_, offer) => {
    const log = await startLog(witnessed(2, a, b));
    expectInvalid(await resolve(log, {}, { [WITNESS_URL]: [await offer(log)] }), /Too few witnesses/);
  });

  test('a malformed item in the file does not spoil the others', async () => {
    const log = await startLog(witnessed(1, a));
    const result = await resolve(log, {}, { [WITNESS_URL]: [null, {}, await approvals(log.entries[0], a)] });
    expect(result.didDocument.id).toBe(log.did);
  });

  test('witnesses approve their own dismissal', async () => {
    const log = await (await startLog(witnessed(1, a))).add({ parameters: { witness: {} } });
    await log.add();
    expectInvalid(await resolve(log, {}, { [WITNESS_URL]: [await approvals(log.entries[0], a)] }), /Entry 2/);
    const result = await resolve(log, {}, { [WITNESS_URL]: [await approvals(log.entries[1], a)] });
    expect(result.didDocumentMetadata.versionNumber).toBe(3);
  });

  test('a missing file is an invalid DID, a failing server is not', async () => {
    const log = await startLog(witnessed(1, a));
    expectInvalid(await resolve(log), /Too few/);
    expect(errorOf(await resolve(log, {}, { [WITNESS_URL]: () => new Response('', { status: 503 }) }))).toBe(
      'internalError',
    );
  });

  test('did:tdw adds up the weights of the proofs in the entry', async () => {
    const witness = { threshold: 3, selfWeight: 1, witnesses: [{ id: a.did, weight: 2 }] };
    const log = await startLog({ method: 'did:tdw:0.4', witness }, { method: 'tdw' });
    expectInvalid(await resolve(log), /Too few/);
    const { proof, ...entry } = log.entries[0];
    proof.push(await proofBy(a, entry));
    expect((await resolve(log)).didDocument.id).toBe(log.did);
  });
});

describe('limits', () => {
  test('an oversized document or log', async () => {
    const log = await startLog({}, { members: { alias: 'x'.repeat(LIMITS.didDocumentBytes) } });
    expect(errorOf(await resolve(log))).toBe('invalidDidDocumentLength');
    expect(errorOf(await resolve({ ...log, text: () => ' '.repeat(LIMITS.didLogBytes + 1) }))).toBe(
      'invalidDidDocumentLength',
    );
  });

  const patched = (patch) => new EntryReader().read(JSON.stringify(['1-x', '', {}, { patch }, [{}]])).document;

  test('a patch cannot blow up or set a prototype', () => {
    const doubling = Array.from({ length: 40 }, (_, index) => ({ op: 'copy', from: '/a', path: `/a/${index}` }));
    expect(() => patched([{ op: 'add', path: '/a', value: { text: 'x'.repeat(9999) } }, ...doubling])).toThrow(
      /spell out/,
    );
    expect(patched([{ op: 'add', path: '/__proto__', value: { id: 'x' } }]).id).toBeUndefined();
    expect(() => patched([{ op: 'add', path: '/__proto__/id', value: 'x' }])).toThrow(/does not apply/);
  });
});
