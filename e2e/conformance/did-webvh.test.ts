import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { detailOf, errorOf, NOW, stubWeb } from '../../lib/dids/hosting.fixture.ts';
import { fileUrl } from '../../lib/dids/hosting.ts';
import { verifyResolutionProof } from '../../lib/dids/resolution-proof.ts';
import { readVector, readVectorText, vectorPath } from './vectors.ts';

const list = (folder) => readdirSync(vectorPath('did-webvh', folder));
const entriesOf = (folder) =>
  readVectorText('did-webvh', folder, 'did.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function resolverFor(folder, did) {
  const location = did.split(':').slice(3).join(':');
  const files = ['did.jsonl', 'did-witness.json']
    .filter((name) => existsSync(vectorPath('did-webvh', folder, name)))
    .map((name) => [fileUrl(location, name).href, readVectorText('did-webvh', folder, name)]);
  return stubWeb(Object.fromEntries(files)).resolver;
}

/** Producers differ on whether the implicit services appear, on relative ids, and on a closing slash. */
function comparable({ service = [], ...document }) {
  return { ...document, service: service.filter(({ id }) => !/#(files|whois)$/.test(id)) };
}

describe('did:webvh 1.0', () => {
  const folders = list('v1.0').flatMap((scenario) =>
    list(`v1.0/${scenario}`).map((name) => `v1.0/${scenario}/${name}`),
  );
  const cases = folders.flatMap((folder) =>
    list(folder)
      .filter((name) => name.startsWith('resolutionResult'))
      .map((name) => ({ folder, name })),
  );

  /** Logs that the specification refuses, whatever their producer returned. */
  const REFUSED = {
    'v1.0/witness-update/ts': /Entry 2 .* Too few witnesses/,
    'v1.0/witness-update/java': /Entry 2 .* Too few witnesses/,
    'v1.0/witness-update/java-eecc': /Entry 2 .* Too few witnesses/,
    'v1.0/witness-update/python': /Entry 2 .* Too few witnesses/,
    'v1.0/witness-update/rust': /Entry 1 .* not an Ed25519 did:key/,
    'v1.0/witness-threshold/rust': /Entry 1 .* not an Ed25519 did:key/,
  };

  test('the suite is whole', () => expect([folders.length, cases.length]).toEqual([64, 74]));

  test.each(cases)('$folder $name', async ({ folder, name }) => {
    const entries = entriesOf(folder);
    const did = entries.at(-1).state.id;
    const versionNumber = /\.(\d+)\./.exec(name)?.[1];
    const version = versionNumber ? { versionNumber } : {};
    const result = await resolverFor(folder, did).resolve(did, version);
    const expected = readVector('did-webvh', folder, name);

    if (folder in REFUSED) {
      expect([errorOf(result), detailOf(result)]).toEqual(['invalidDid', expect.stringMatching(REFUSED[folder])]);
      return;
    }
    expect(detailOf(result)).toBeUndefined();
    await verifyResolutionProof(did, result, { now: () => NOW, version });

    if (folder === 'v1.0/multi-update/python' && versionNumber) {
      // Deviation: these results are copies of the one for version 3.
      expect(expected.didDocumentMetadata.versionId).toBe(entries[2].versionId);
      expect(comparable(result.didDocument)).toEqual(comparable(entries[versionNumber - 1].state));
      return;
    }
    const { versionId, created } = expected.didDocumentMetadata;
    expect(result.didDocumentMetadata).toMatchObject({ versionId, created, updated: entries.at(-1).versionTime });
    if (folder.startsWith('v1.0/deactivate/')) {
      // Deviation: the specification forbids the document that these results hold.
      expect(result).toMatchObject({ didDocument: null, didDocumentMetadata: { deactivated: true } });
    } else {
      expect(comparable(result.didDocument)).toEqual(comparable(expected.didDocument));
    }
  });
});

describe('the resolver suite', () => {
  test.each(readVector('did-webvh/v1.0-resolver/resolver-suite.json'))('%#: $log gives $status', async (row) => {
    const resolver = resolverFor(`v1.0-resolver/logs/${row.log}`, row.did_url.split('?')[0]);
    const result = await resolver.dereference(row.did_url);
    expect(errorOf(result)).toBe(row.didResolutionMetadata?.error);
    expect(result.contentStream !== null).toBe(row.status === 'ok');
    expect(result.contentMetadata).toMatchObject(row.didDocumentMetadata ?? {});
  });
});

describe.each(list('legacy'))('%s', (name) => {
  const folder = `legacy/${name}`;
  const did = readVector('did-webvh', folder, 'did-v1.json').id;

  test.each(entriesOf(folder).map((_, index) => String(index + 1)))('version %s', async (versionNumber) => {
    const result = await resolverFor(folder, did).resolve(did, { versionNumber });
    expect(detailOf(result)).toBeUndefined();
    expect(result.didDocument).toEqual(readVector('did-webvh', folder, `did-v${versionNumber}.json`));
  });

  test.each([
    ['document', /LinkedDomains/, 'LinkedDomain5', /versionId does not match/],
    ['proof', /("created": "\d{3})\d(?!.*"created")/s, '$10', /proof does not verify/],
  ])('a tampered %s is refused', async (_, pattern, replacement, cause) => {
    const log = readVectorText('did-webvh', folder, 'did.jsonl').replace(pattern, replacement);
    const { resolver } = stubWeb({
      'https://domain.example/.well-known/did.jsonl': log,
      'https://domain.example/.well-known/did-witness.json': readVectorText(
        'did-webvh/legacy/webvh-0.5/did-witness.json',
      ),
    });
    expect(detailOf(await resolver.resolve(did))).toMatch(cause);
  });
});
