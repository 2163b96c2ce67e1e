import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { asList } from '../../lib/common/json.ts';
import { DidResolver } from '../../lib/dids/resolver.ts';
import { readFile } from '../../lib/formats/files/read-file.ts';
import { readCredentialInput } from '../../lib/formats/input.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { verifyForKeeping } from '../../lib/formats/verify.ts';
import { createHttp } from '../../lib/http/guarded-fetch.ts';
import { vectorPath } from './vectors.ts';

// The files of 1EdTech's validator. Their issuers are addresses that publish no keys, so none can be kept as it is.
// Each is therefore tried a second time, with an issuer that does publish the key which the file names.

const now = () => Date.parse('2026-01-01');

function publishedFor(token, url) {
  const { issuer, payload } = decodeCredential(token);
  if (url.includes('/.well-known/jwt-vc-issuer')) {
    return { issuer, jwks: { keys: [JSON.parse(Buffer.from(token.split('.')[0], 'base64url')).jwk] } };
  }
  const assertionMethod = asList(payload.proof)
    .flatMap(({ verificationMethod }) => verificationMethod ?? [])
    .map((id) => ({
      id,
      type: 'Multikey',
      controller: issuer,
      publicKeyMultibase: /z(6Mk|Dn)\w+$/.exec(id)?.[0],
    }));
  return url === issuer ? { id: issuer, assertionMethod } : undefined;
}

async function outcomeOf(name, publish) {
  try {
    const bytes = new Uint8Array(readFileSync(vectorPath('open-badges-3', name)));
    const [token] = (await readFile(bytes, readCredentialInput)).found;
    const http = createHttp({
      async fetch(url) {
        const json = publish(token, url);
        return json ? Response.json(json) : new Response(null, { status: 404 });
      },
    });
    await verifyForKeeping(token, { http, now, trustedCertificates: [], resolver: new DidResolver({ http, now }) });
    return 'read';
  } catch (error) {
    return error.reason ?? error.code;
  }
}

const EXPECTED = {
  read: [
    ...['simple.json', 'simple_v1.json', 'complete.json', 'endorsement-valid.json', 'sd/derivedcredential.json'],
    ...['context-alias', 'context-version', 'did-web-method', 'multiple-proofs'].map((name) => `simple-${name}.json`),
    ...['json', 'jwt', 'jwt_v1'].flatMap((name) => [`simple-${name}.png`, `simple-${name}.svg`]),
    // Their status lists are not among the files, so they are kept with an unknown status.
    'bit-string-list/credential-status-revoked.json',
    'bit-string-list/credential-status-revoked-blank-nodes.json',
  ],
  badSignature: [
    'endorsement-err-schema-status-refresh.json',
    'simple-err-proof-method-unknown-scheme.json',
    'simple-err-proof-value.json',
  ],
  expired: ['simple-err-expired.json'],
  notYetValid: ['simple-err-issued.json'],
  malformed: ['simple-err-context.json', 'simple-err-issuer.json'],
  notAsSigned: ['simple-err-proof-method-no-scheme.json', 'simple-err-type.json'],
  // The key is of another DID than the issuer, or, in `simple.jwt`, is not given.
  wrongKey: [
    'simple-did-key-method.json',
    'simple-err-proof-method-unknown-did-method.json',
    'simple.jwt',
    'velocity.jwt',
  ],
  // The file spells out no sound key that could be published.
  unsupported: ['complete_v1.json', 'simple-err-proof-method.json'],
  unresolvable: ['credential-status-revoked.json'],
  // A draft's name for the suite.
  unsupportedAlgorithm: ['simple-eddsa-2022.json'],
  unsupportedFormat: ['simple-noproof.json'],
};

const names = readdirSync(vectorPath('open-badges-3'), { recursive: true }).filter((name) => name.includes('.'));

it('has an expectation for each file', () => {
  expect(Object.values(EXPECTED).flat().toSorted()).toEqual(names.toSorted());
});

it.each(names)('believes no issuer of %s who publishes no key', async (name) => {
  expect(await outcomeOf(name, () => undefined)).toMatch(/^(unresolvable|wrongKey|malformed|unsupported\w+)$/);
});

const cases = Object.entries(EXPECTED).flatMap(([outcome, files]) => files.map((name) => [name, outcome]));

it.each(cases)('%s, once its key is published: %s', async (name, outcome) => {
  expect(await outcomeOf(name, publishedFor)).toBe(outcome);
});
