import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

// The caps. Unbounded, each case would take gigabytes or hours, so these are far from what a slow machine needs.
const HEAP_MIB = 128;
const MEMORY_MIB = 512;
const KILL_AFTER_MS = 120_000;

const DEEP = /^tooLarge: .* nested more than 64 levels deep$/;
const INFLATES = /^tooLarge: The status list inflates to more than 16 MiB$/;
const COSTLY = /^tooLarge: .* takes too much work$/;
const RESTRUCTURED = /^invalidCredential: .* in a form that its signature does not cover$/;
const CIRCULAR = /^invalidRequest: .* refers to itself, or through more than 32 schemas$/;

const ENDINGS = {
  'deep JSON': DEEP,
  'a deep credential': DEEP,
  'a deep file': DEEP,
  'a deep definition': DEEP,
  'a deep JSONPath': /^tooLarge: presentationDefinition.*path.* is longer than/,
  'an mdoc of a million levels': DEEP,
  'a file of a million CBOR tags': DEEP,
  'an mdoc that is too large': /^tooLarge: The token is larger than 2 MiB$/,
  'an mdoc that promises billions of items': /^invalidCredential: The mdoc is cut short$/,
  'an mdoc that promises billions of bytes': /^invalidCredential: The mdoc is cut short$/,
  'an mdoc of a million maps': COSTLY,
  'an mdoc with a key twice': /^invalidCredential: .* repeat map key "a"$/,
  'a picture a billion pixels across': /^tooLarge: .* more than 134217728 pixels$/,
  'a picture of a million chunks': /^tooLarge: .* more than 100000 chunks$/,
  'a picture whose badge inflates': /^tooLarge: .* inflates to more than 2 MiB$/,
  'a drawing of 30 MB': /^tooLarge: The picture is larger than 8 MiB$/,
  'a W3C status list that inflates': INFLATES,
  'a token status list that inflates': INFLATES,
  'forty status lists that inflate at once': /^40 refused$/,
  'an endless DID document': /^invalidDidDocumentLength: .* larger than 256 KiB$/,
  'an endless DID log': /^invalidDidDocumentLength: .* larger than 16 MiB$/,
  'an endless schema': /^tooLarge: .* larger than 256 KiB$/,
  'a JSONPath that multiplies': /^0 matches$/,
  'a schema that doubles': CIRCULAR,
  'a schema that refers to itself': CIRCULAR,
  'a schema that compares all items': COSTLY,
  'a pattern that backtracks': /^0 matches$/,
  'a pattern that unfolds': COSTLY,
  'twelve blank nodes that all refer to each other': RESTRUCTURED,
  'sixty blank nodes that all refer to each other': RESTRUCTURED,
  'a ring of blank nodes': RESTRUCTURED,
  'blank nodes that all look alike': COSTLY,
  'thousands of contexts': /^tooLarge: .* more than 32 contexts$/,
  'one context thousands of times': /^tooLarge: .* more than 32 contexts$/,
  'contexts that name more contexts': /^tooLarge: The contexts include too many others$/,
  'a large context that each object brings into force': COSTLY,
  'a carried context that each object brings into force': COSTLY,
  'a context of many scoped contexts': COSTLY,
  'a context of thousands of empty ones': COSTLY,
  'prefixes that grow': /^tooLarge: .* builds its terms on each other/,
  'a long id in thousands of statements': /^tooLarge: /,
  'a hundred thousand values': /^tooLarge: .* more than 10000 values$/,
  'nine thousand values of one member': COSTLY,
  'one member in thousands of places': RESTRUCTURED,
};

it('ends each costly input with its cause, under a cap on time and memory', {
  timeout: 2 * KILL_AFTER_MS,
}, async () => {
  const cases = fileURLToPath(new URL('cases.fixture.ts', import.meta.url));
  const command = [`--max-old-space-size=${HEAP_MIB}`, '--import', 'tsx', cases];
  const { stdout } = await promisify(execFile)(process.execPath, command, {
    timeout: KILL_AFTER_MS,
    killSignal: 'SIGKILL',
  });
  const { endings, peakMiB } = JSON.parse(stdout);
  const expected = Object.entries(ENDINGS).map(([title, ending]) => [title, expect.stringMatching(ending)]);
  expect(endings).toEqual(Object.fromEntries(expected));
  // Byte arrays live outside the heap.
  expect(peakMiB).toBeLessThan(MEMORY_MIB);
});
