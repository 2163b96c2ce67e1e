import fc from 'fast-check';
import { expect, it } from 'vitest';
import { valueOrRefusal } from '../../../e2e/support/typed-error.ts';
import { toBase64Url } from '../../common/bytes.ts';
import { decodeTokenStatusList } from '../../credentials/status/token-list.ts';
import { decodeKeyBinding } from './key-binding.ts';
import { joinSdJwt, splitSdJwt } from './serialization.ts';

const part = fc.json({ maxDepth: 1 }).map(toBase64Url);
const jwt = fc.tuple(part, part, part).map((parts) => parts.join('.'));

it('splits what it has joined', () => {
  fc.assert(
    fc.property(jwt, fc.array(part), fc.oneof(fc.constant(''), jwt), (issuerJwt, disclosures, keyBindingJwt) => {
      const token = joinSdJwt(issuerJwt, disclosures) + keyBindingJwt;
      expect(splitSdJwt(token)).toEqual({ issuerJwt, disclosures, keyBindingJwt });
    }),
  );
});

it('gives a key-binding JWT or a typed error for any ending', () =>
  fc.assert(
    fc.asyncProperty(jwt, fc.oneof(jwt, part, fc.string()), async (issuerJwt, ending) => {
      await valueOrRefusal(() => decodeKeyBinding(`${issuerJwt}~${ending}`));
    }),
  ));

it('gives a status list or a typed error for any claim', () => {
  const zlib = fc.uint8Array().map((bytes) => toBase64Url(Uint8Array.of(0x78, 0x9c, ...bytes)));
  const claim = fc.oneof(fc.jsonValue(), fc.record({ bits: fc.nat(8), lst: fc.oneof(zlib, fc.string()) }));
  return fc.assert(
    fc.asyncProperty(claim, async (one) => void (await valueOrRefusal(() => decodeTokenStatusList(one)))),
  );
});
