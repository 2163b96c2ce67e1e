import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { makeContext } from '../../lib/credentials/credentials.fixture.ts';
import { findAmong } from '../../lib/formats/json-ld/find-context.ts';
import { jsonLd } from '../../lib/formats/json-ld/format.ts';
import { processorFor } from '../../lib/formats/json-ld/load-processor.ts';
import { verifyProofs } from '../../lib/formats/json-ld/proofs.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { verifyCredential } from '../../lib/formats/verify.ts';
import { readVector, readVectorText, vectorPath } from './vectors.ts';

// The vectors of the W3C's EdDSA, ECDSA and BBS cryptosuites. Their issuers do not control their keys, so they hold at
// the level of the proof.

const schemaOrg = (name, type) => [name, { '@id': `https://schema.org/${name}`, '@type': type }];
const DATE_TIME = 'http://www.w3.org/2001/XMLSchema#dateTime';

/** No package has these two, so this much of each is written out. A wrong term would fail every signature. */
const contexts = {
  'https://www.w3.org/ns/credentials/examples/v2': { '@vocab': 'https://www.w3.org/ns/credentials/examples#' },
  'https://w3id.org/citizenship/v4rc1': {
    '@vocab': 'https://w3id.org/citizenship#',
    residentSince: { '@type': DATE_TIME },
    ...Object.fromEntries([
      ...['Person', 'identifier', 'givenName', 'additionalName', 'familyName', 'gender'].map((name) => [
        name,
        `https://schema.org/${name}`,
      ]),
      schemaOrg('birthDate', DATE_TIME),
      schemaOrg('image', '@id'),
    ]),
  },
};
const attachments = Object.fromEntries(
  Object.entries(contexts).map(([url, context]) => [url, JSON.stringify({ '@context': context })]),
);
const context = { ...makeContext(), contexts: { given: new Map(Object.entries(attachments)) } };

function checkProofs(secured) {
  const [signer] = [secured.proof].flat()[0].verificationMethod.split('#');
  return verifyProofs(secured, signer, 'assertionMethod', context, processorFor(findAmong([attachments])));
}

const filesLike = (pattern) =>
  ['vc-di-eddsa', 'vc-di-ecdsa', 'vc-di-bbs'].flatMap((suite) =>
    readdirSync(vectorPath(suite), { recursive: true })
      .map((file) => `${suite}/${file}`)
      .filter((file) => pattern.test(file)),
  );

const DRAFT_FEATURES = /HolderBinding|Pseudonym/;
const signed = filesLike(/\/(signed\w+|addSignedSDBase|derivedRevealDocument)\.json$/);
const baseline = signed.filter((file) => !DRAFT_FEATURES.test(file));

it('finds them all', () => {
  expect([baseline.length, signed.length]).toEqual([22, 28]);
});

describe.each(baseline)('%s', (file) => {
  const secured = readVector(file);

  it('verifies, and not with a changed letter', async () => {
    expect(await checkProofs(secured)).not.toEqual([]);
    const changed = { ...secured, type: [...secured.type, 'Forgery'] };
    await expect(checkProofs(changed)).rejects.toMatchObject({ reason: 'badSignature' });
  });

  it('is refused as a credential, for its key', async () => {
    const atItsTime = { ...context, now: () => Date.parse('2025-01-01') };
    await expect(verifyCredential(JSON.stringify(secured), atItsTime)).rejects.toMatchObject({
      reason: expect.stringMatching(/^(wrongKey|malformed)$/),
    });
  });
});

it.each(signed.filter((file) => DRAFT_FEATURES.test(file)))('%s is refused by name', async (file) => {
  await expect(checkProofs(readVector(file))).rejects.toThrow('holder binding or pseudonyms');
});

it.each(filesLike(/(rdfc|Signature2020).*\/canonDoc\w+\.txt$/))('%s is the canonical form', async (file) => {
  const { proof: _, ...document } = readVector(signed.find((one) => dirname(one) === dirname(file)));
  const hash = file.includes('p384') ? 'sha384' : 'sha256';
  const canonical = await processorFor(findAmong([attachments]))((processor) => processor.canonicalize(document, hash));
  expect(canonical).toBe(readVectorText(file));
});

it.each([
  ['vc-di-ecdsa/ecdsa-sd-2023/employ', 'vc-di-ecdsa/employSelective.json'],
  ['vc-di-ecdsa/ecdsa-sd-2023/prc', 'vc-di-ecdsa/prCredSelective.json'],
  ['vc-di-bbs/prc', 'vc-di-bbs/prCredSelective.json'],
  ['vc-di-bbs', 'vc-di-bbs/windSelective.json'],
])('derives what %s does', async (folder, pointers) => {
  const credential = decodeCredential(readVectorText(folder, 'addSignedSDBase.json'));
  const disclose = readVector(pointers).map((pointer) => pointer.split('/').slice(1));
  const { token } = await jsonLd.present([{ credential, disclose, attachments }], undefined, { challenge: 'c' });
  const [derived, expected] = [JSON.parse(token), readVector(folder, 'derivedRevealDocument.json')];
  // A BBS proof is random.
  if (credential.algorithm === 'bbs-2023') expected.proof.proofValue = expect.any(String);
  expect(derived).toEqual(expected);
  await checkProofs(derived);
});
