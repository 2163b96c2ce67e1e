import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isTyped } from '../../../e2e/support/typed-error.ts';
import { toBase64Url } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { fold } from '../../common/text-input.fixture.ts';
import { issue, makeContext, makeDid, now, signRaw } from '../../credentials/credentials.fixture.ts';
import { parseDateTime } from '../../credentials/data-model.ts';
import { decodeBitstring, encodeBitstring } from '../../credentials/status/bitstring.ts';
import { createStatusEntry } from '../../credentials/status/list.ts';
import { readCredentialInput } from '../input.ts';
import { inspectPresentation } from '../presentations.ts';
import { issueSdJwtVc } from '../sd-jwt/issue.ts';
import { decodeCredential } from '../table.ts';
import { inspectCredential, verifyCredential } from '../verify.ts';
import { signPresentation } from './presentation.ts';

const did = await makeDid();
const context = makeContext();
const token = await issue(did, { subject: did.uri });
const json = fc.jsonValue({ maxDepth: 2 });
const payloadOf = (jwt) => JSON.parse(Buffer.from(jwt.split('.')[1], 'base64url'));
const changes = (...names) => fc.dictionary(fc.constantFrom(...names), json, { maxKeys: 2 });

it('gives back any claims that were issued', async () => {
  await fc.assert(
    fc.asyncProperty(json, fc.constantFrom('1.1', '2.0'), async (value, dataModel) => {
      const { document } = await verifyCredential(await issue(did, { dataModel, claims: { value } }), context);
      expect(JSON.stringify(document.credentialSubject)).toBe(JSON.stringify({ value }));
    }),
  );
});

it('reports on any signed credential, and agrees with verifying', async () => {
  const payload = payloadOf(token);
  const entry = createStatusEntry({ url: 'https://club.example/status', index: 1 });
  const inner = fc.oneof(
    changes(...Object.keys(payload.vc), 'expirationDate', 'credentialStatus', 'credentialSchema', 'evidence'),
    changes(...Object.keys(entry)).map((changed) => ({ credentialStatus: { ...entry, ...changed } })),
  );
  await fc.assert(
    fc.asyncProperty(changes(...Object.keys(payload), 'exp'), inner, async (claims, vc) => {
      const changed = await signRaw(did, { ...payload, vc: { ...payload.vc, ...vc }, ...claims });
      const verdict = await verifyCredential(changed, context).then(
        () => true,
        (error) => (error instanceof Web5Error ? false : error),
      );
      expect((await inspectCredential(changed, context)).valid).toBe(verdict);
    }),
  );
});

it('reports on any signed presentation', async () => {
  const payload = payloadOf(
    await signPresentation({ holder: did, credentials: [token], audience: 'a', challenge: 'c', now }),
  );
  await fc.assert(
    fc.asyncProperty(changes(...Object.keys(payload)), changes(...Object.keys(payload.vp)), async (claims, vp) => {
      const changed = await signRaw(did, { ...payload, vp: { ...payload.vp, ...vp }, ...claims });
      const { valid } = await inspectPresentation(changed, { audience: 'a', challenge: 'c' }, context);
      return !valid || (claims.nonce ?? 'c') === 'c';
    }),
  );
});

it('gives a value or a typed error for any input', async () => {
  const spliced = fc
    .tuple(fc.nat(token.length), fc.nat(20), fc.string())
    .map(([at, cut, text]) => token.slice(0, at) + text + token.slice(at + cut));
  const input = fc.oneof(spliced, fc.json(), fc.uint8Array().map(toBase64Url), fc.uint8Array(), fc.anything());
  await fc.assert(
    fc.asyncProperty(input, fc.constantFrom(decodeCredential, readCredentialInput), (value, read) =>
      isTyped(() => read(value)),
    ),
  );
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.string(), fc.base64String()), (text) =>
      isTyped(() => decodeBitstring(`H4sIAAAAAAAA${text}`)),
    ),
  );
});

it('finds tokens wrapped at any width', async () => {
  const sdJwt = await issueSdJwtVc({
    issuer: did.uri,
    signer: await did.getSigner(),
    vct: 'Card',
    claims: { a: 1, b: 2 },
    now,
  });
  const tokens = fc.shuffledSubarray([token, sdJwt, await issue(did)], { minLength: 1 });
  fc.assert(
    fc.property(tokens, fc.integer({ min: 1, max: 120 }), (list, width) => {
      expect(readCredentialInput(fold(`${list.join('\n')}\nWarm regards`, width))).toEqual(list);
    }),
  );
});

it('round-trips bitstrings and dates', async () => {
  await fc.assert(
    fc.asyncProperty(fc.uint8Array({ maxLength: 5000, size: 'max' }), async (bits) => {
      expect(Buffer.compare(await decodeBitstring(await encodeBitstring(bits)), bits)).toBe(0);
    }),
  );
  const dates = fc.date({ min: new Date(0), max: new Date('9999-01-01'), noInvalidDate: true });
  fc.assert(fc.property(dates, (date) => parseDateTime(date.toISOString()) === date.getTime()));
});
