import { decode, encode, Tagged } from 'cborg';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LICENCE_NAMESPACE } from '../../../e2e/peers/mdoc-issuer.ts';
import { valueOrRefusal } from '../../../e2e/support/typed-error.ts';
import { readTokenInput } from '../input.ts';
import { inspectPresentation, verifyPresentation } from '../presentations.ts';
import { claimsOf, decodeCredential } from '../table.ts';
import { inspectCredential, verifyCredential } from '../verify.ts';
import { mdoc } from './format.ts';
import { deviceKey, fromToken, office, presented, session, toToken, trusting } from './mdoc.fixture.ts';

const elements = { age_over_18: true, address: { city: 'Köln' } };
const credential = await office.issue(deviceKey, { nameSpaces: { [LICENCE_NAMESPACE]: elements } });
const presentation = await presented(credential, [[LICENCE_NAMESPACE]]);
const context = trusting();
const timeout = fc.readConfigureGlobal().numRuns * 500;

const { anyCbor } = fc.letrec((tie) => ({
  anyCbor: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(fc.integer({ min: -60, max: 60 }), fc.bigInt(-(2n ** 63n), 2n ** 63n), fc.double(), fc.string()),
    fc.oneof(fc.uint8Array(), fc.constantFrom(null, undefined, true)),
    fc.array(tie('anyCbor'), { maxLength: 4 }),
    fc
      .dictionary(fc.constantFrom('status_list', 'uri', '__proto__', 'toString'), tie('anyCbor'))
      .map((all) => new Map(Object.entries(all))),
    fc.tuple(fc.constantFrom(0, 1, 18, 24, 1004), tie('anyCbor')).map(([tag, value]) => new Tagged(tag, value)),
  ),
}));

/** Goes down by `steps`, also into the CBOR that byte strings hold, and puts `value` where they end. */
function replaced(node, [step, ...steps], value) {
  if (step === undefined) return value;
  if (node instanceof Tagged) return new Tagged(node.tag, replaced(node.value, [step, ...steps], value));
  if (node instanceof Uint8Array && [0xa, 0xb, 0xd].includes(node[0] >> 4)) {
    try {
      return encode(replaced(decode(node, { useMaps: true, tags: Tagged.preserve(0, 24) }), [step, ...steps], value));
    } catch {
      return value;
    }
  }
  const entries = node instanceof Map || Array.isArray(node) ? [...node.entries()] : [];
  if (entries.length === 0) return value;
  const [key, child] = entries[step % entries.length];
  const other = replaced(child, steps, value);
  return node instanceof Map ? new Map(node).set(key, other) : node.with(key, other);
}

const damaged = (token) =>
  fc.oneof(
    fc
      .tuple(fc.array(fc.nat(), { minLength: 1, maxLength: 9, size: 'max' }), anyCbor)
      .map(([steps, value]) => toToken(replaced(fromToken(token), steps, value))),
    fc.tuple(fc.nat(), fc.nat(255)).map(([place, byte]) => {
      const bytes = Buffer.from(token, 'base64url');
      return bytes.fill(byte, place % bytes.length, (place % bytes.length) + 1).toString('base64url');
    }),
    fc.nat(token.length).map((length) => token.slice(0, length)),
  );

function expectOnlyWhatWasSigned({ document }) {
  expect({ [LICENCE_NAMESPACE]: elements }).toMatchObject(document);
}

it('gives a refusal for a damaged mdoc, or else only what its issuer signed', { timeout }, async () => {
  await fc.assert(
    fc.asyncProperty(damaged(credential), async (token) => {
      await valueOrRefusal(() => readTokenInput(token));
      const decoded = await valueOrRefusal(() => decodeCredential(token));
      if (decoded) JSON.stringify([decoded, claimsOf(decoded), mdoc.digestsOf(decoded)]);
      const verified = await valueOrRefusal(() => verifyCredential(token, context));
      expect((await inspectCredential(token, context)).valid).toBe(verified !== undefined);
      if (verified) expectOnlyWhatWasSigned(verified);
    }),
  );
});

it('does the same for a damaged presentation', { timeout }, async () => {
  await fc.assert(
    fc.asyncProperty(damaged(presentation), async (token) => {
      await valueOrRefusal(() => readTokenInput(token));
      const verified = await valueOrRefusal(() => verifyPresentation(token, session, context));
      expect((await inspectPresentation(token, session, context)).valid).toBe(verified !== undefined);
      verified?.credentials.forEach(expectOnlyWhatWasSigned);
    }),
  );
});
