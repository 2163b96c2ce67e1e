import { createDeflate, createGzip } from 'node:zlib';
import { toBase64Url } from '../../lib/common/bytes.ts';
import { parseJson } from '../../lib/common/json.ts';
import { compileSchema } from '../../lib/common/json-schema.ts';
import { issue, makeContext, makeDid, now } from '../../lib/credentials/credentials.fixture.ts';
import { decodeBitstring } from '../../lib/credentials/status/bitstring.ts';
import { decodeTokenStatusList } from '../../lib/credentials/status/token-list.ts';
import { parseDefinition } from '../../lib/exchange/presentation-exchange/definition.ts';
import { matchDefinition } from '../../lib/exchange/presentation-exchange/match.ts';
import { readPicture } from '../../lib/formats/files/picture.ts';
import { readCredentialInput } from '../../lib/formats/input.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { verifyCredential } from '../../lib/formats/verify.ts';
import { chunk, png, svg } from '../peers/baking.ts';
import { JSON_LD_CASES } from './json-ld.fixture.ts';

// Run by limits.test.ts in a process with a small heap. It prints how each case ended, how long it took,
// and the most memory taken.

const MiB = 1024 * 1024;
const issuer = await makeDid();
const nested = (depth: number, open = '[', close = ']'): string => `${open.repeat(depth)}1${close.repeat(depth)}`;

/** 16 MiB of zeros, packed once and repeated with no final block: 1 GiB in about 1 MiB. */
async function bomb(packer: ReturnType<typeof createGzip>, repeats = 64): Promise<string> {
  const chunks: Buffer[] = [];
  packer.on('data', (chunk) => chunks.push(chunk));
  const pack = (bytes: number) =>
    new Promise<Buffer>((resolve) => {
      packer.write(Buffer.alloc(bytes));
      packer.flush(() => setImmediate(() => resolve(Buffer.concat(chunks.splice(0)))));
    });
  const [head, block] = [await pack(1), await pack(16 * MiB)];
  return toBase64Url(Buffer.concat([head, ...Array(repeats).fill(block)]));
}

const endless = (): Response => new Response(new ReadableStream({ pull: (to) => to.enqueue(new Uint8Array(65_536)) }));

async function resolving(did: string, url: string): Promise<unknown> {
  const { didResolutionMetadata } = await makeContext({ [url]: endless }).resolver.resolve(did);
  return `${didResolutionMetadata.error}: ${didResolutionMetadata.problemDetails?.detail}`;
}

async function matching(field: object, claims: Record<string, unknown>): Promise<unknown> {
  const definition = parseDefinition({ id: 'a', input_descriptors: [{ id: 'a', constraints: { fields: [field] } }] });
  const { queries } = matchDefinition(definition, [decodeCredential(await issue(issuer, { claims }))]);
  return `${queries[0]?.candidates.length} matches`;
}

/** Each level refers to the next one twice. */
function doublingSchema(levels: number): object {
  const level = (index: number) => [index, { allOf: Array(2).fill({ $ref: `#/$defs/${index + 1}` }) }];
  const $defs = { ...Object.fromEntries(Array.from({ length: levels }, (_, index) => level(index))), [levels]: {} };
  return { $defs, $ref: '#/$defs/0' };
}

const name = (filter: object): object => ({ path: ['$.credentialSubject.name'], filter });

/** An mdoc whose `nameSpaces` is this CBOR. */
const mdocWith = (hex: string): string =>
  toBase64Url(Buffer.concat([Buffer.from('\xa1\x6anameSpaces', 'latin1'), Buffer.from(hex, 'hex')]));

const CASES: Record<string, () => unknown> = {
  'deep JSON': () => parseJson(nested(200_000), 'The request'),
  'a deep credential': () =>
    decodeCredential([JSON.stringify({ alg: 'EdDSA' }), nested(100_000, '{"a":', '}'), 'x'].map(toBase64Url).join('.')),
  'a deep file': () => readCredentialInput(nested(200_000)),
  'a deep definition': () => parseDefinition(JSON.parse(nested(100_000, '{"a":', '}'))),
  'a deep JSONPath': () => matching({ path: [`$[?${nested(100_000, '(', ')')}==1]`] }, { a: 1 }),
  'an mdoc of a million levels': () => decodeCredential(mdocWith('81'.repeat(1_000_000))),
  'a file of a million CBOR tags': () =>
    readCredentialInput(Buffer.from(mdocWith('c1'.repeat(1_000_000)), 'base64url')),
  'an mdoc that is too large': () => decodeCredential(mdocWith(`5a00300000${'00'.repeat(3 * MiB)}`)),
  'an mdoc that promises billions of items': () => decodeCredential(mdocWith('9b000000ffffffffff00')),
  'an mdoc that promises billions of bytes': () => decodeCredential(mdocWith('5affffffff00')),
  'an mdoc of a million maps': () => decodeCredential(mdocWith(`9f${'a0'.repeat(1_000_000)}ff`)),
  'an mdoc with a key twice': () => decodeCredential(mdocWith('a2616180616180')),
  'a picture a billion pixels across': () => readPicture(png([], 1e9)),
  'a picture of a million chunks': () => readPicture(png([Buffer.alloc(12_000_000, chunk('teXt'))])),
  'a picture whose badge inflates': async () =>
    readPicture(png([chunk('zTXt', 'openbadgecredential\0\0', Buffer.from(await bomb(createDeflate()), 'base64url'))])),
  'a drawing of 30 MB': () => readPicture(svg(`${'<credential  />'.repeat(2_000_000)}<a:credential verify="a"/>`)),
  'a W3C status list that inflates': async () => decodeBitstring(await bomb(createGzip())),
  'a token status list that inflates': async () => decodeTokenStatusList({ bits: 1, lst: await bomb(createDeflate()) }),
  'forty status lists that inflate at once': async () => {
    const encoded = await bomb(createGzip(), 2);
    const results = await Promise.allSettled(Array.from({ length: 40 }, () => decodeBitstring(encoded)));
    return `${results.filter(({ status }) => status === 'rejected').length} refused`;
  },
  'an endless DID document': () => resolving('did:web:example.com', 'https://example.com/.well-known/did.json'),
  'an endless DID log': () =>
    resolving(`did:webvh:Qm${'a'.repeat(44)}:example.com`, 'https://example.com/.well-known/did.jsonl'),
  'an endless schema': async () => {
    const credentialSchema = { id: 'https://example.com/schema', type: 'JsonSchema' };
    const token = await issue(issuer, { credentialSchema });
    return verifyCredential(token, makeContext({ [credentialSchema.id]: endless }, now));
  },
  'a JSONPath that multiplies': () =>
    matching({ path: [`$${'..*'.repeat(12)}`] }, { a: JSON.parse(nested(55, '{"a":', '}')) }),
  'a schema that doubles': () => compileSchema(doublingSchema(60), 'The schema').findViolation(1),
  'a schema that refers to itself': () => compileSchema({ allOf: [{ $ref: '#' }] }, 'The schema').findViolation(1),
  'a schema that compares all items': () =>
    compileSchema({ uniqueItems: true }, 'The schema').findViolation(Array.from({ length: 200_000 }, (_, n) => [n])),
  'a pattern that backtracks': () => matching(name({ pattern: '(a+)+$' }), { name: `${'a'.repeat(40)}b` }),
  'a pattern that unfolds': () => matching(name({ pattern: '((a{1000}){1000}){1000}' }), { name: 'a' }),
  ...JSON_LD_CASES,
};

const endings: Record<string, unknown> = {};
const processorMs: Record<string, number> = {};
for (const [title, run] of Object.entries(CASES)) {
  const start = process.cpuUsage();
  try {
    endings[title] = await run();
  } catch (error) {
    endings[title] = `${Object(error).code}: ${Object(error).message}`;
  }
  const { user, system } = process.cpuUsage(start);
  processorMs[title] = Math.round((user + system) / 1000);
}
console.log(JSON.stringify({ endings, processorMs, peakMiB: process.resourceUsage().maxRSS / 1024 }));
