import { expect, it } from 'vitest';
import { makeContext, makeDid } from '../../lib/credentials/credentials.fixture.ts';
import { signCredential } from '../../lib/credentials/issue.ts';
import { readStatusList } from '../../lib/credentials/status/list.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { verifyForKeeping } from '../../lib/formats/verify.ts';
import { readVector } from './vectors.ts';

const issuer = await makeDid();
const read = (file) => readVector('status-list', `${file}.json`);

/** None of the files is a JWT, so their JSON is signed here. */
function signed(file, changes = {}) {
  const { proof: _, ...document } = read(file);
  return signCredential({ ...document, issuer: issuer.uri, ...changes }, issuer);
}
const statusOf = (token, files) =>
  verifyForKeeping(token, makeContext(files)).then(
    ({ status }) => status,
    ({ reason }) => reason,
  );

it.each([
  ['w3c/bitstring-list', []],
  ['spruce/bitstring-list', [3]],
  // Meant as index 1, but written from the lowest bit.
  ['spruce/2021-list', [6]],
])('%s has %j set', async (file, indexes) => {
  const { length, isSet } = await readStatusList(read(file));
  expect([length, [...Array(length).keys()].filter(isSet)]).toEqual([131_072, indexes]);
});

it.each([
  ['spruce/bitstring-credential-1', 'valid'],
  ['spruce/bitstring-credential-3', 'revoked'],
])('%s is %s', async (file, status) => {
  // The files disagree on the list's loopback address, so both get a new one.
  const id = 'https://example.com/status';
  const token = await signed(file, { credentialStatus: { ...read(file).credentialStatus, statusListCredential: id } });
  expect(await statusOf(token, { [id]: await signed('spruce/bitstring-list', { id }) })).toBe(status);
});

it('checks each entry of the W3C examples', async () => {
  const list = read('w3c/bitstring-list');
  const files = { [list.id]: await signed('w3c/bitstring-list') };
  expect(await statusOf(await signed('w3c/bitstring-credential'), files)).toBe('valid');

  const twoEntries = await signed('w3c/bitstring-credential-two-entries');
  expect(await statusOf(twoEntries, files)).toBe('unknown');
  const id = 'https://example.com/credentials/status/4';
  files[id] = await signed('w3c/bitstring-list', {
    id,
    credentialSubject: { ...list.credentialSubject, statusPurpose: 'suspension' },
  });
  expect(await statusOf(twoEntries, files)).toBe('valid');
});

it('reads a credential with a JSON-LD proof', () => {
  expect(decodeCredential(JSON.stringify(read('spruce/bitstring-credential-1'))).format).toBe('ldp_vc');
});
