import { DidKey } from '@web5/dids';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Web5Error } from '../../common/errors.ts';
import { readIdentities } from './portable.ts';

const portable = await (await DidKey.create()).export();

const wrapped = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constant(portable),
    fc.array(tie('value'), { minLength: 1, maxLength: 2 }),
    fc.record({ portableDid: tie('value'), note: fc.string() }),
  ),
})).value;

test('a PortableDid is found once in any wrapping', () => {
  const plain = readIdentities([JSON.stringify(portable)]);
  fc.assert(fc.property(wrapped, (value) => void expect(readIdentities([JSON.stringify(value)])).toEqual(plain)));
});

test('any input gives identities or a typed error that holds no key', () => {
  const damaged = fc
    .tuple(fc.constantFrom(...Object.keys(portable)), fc.jsonValue())
    .map(([member, value]) => JSON.stringify({ ...portable, [member]: value }));
  const cut = fc.nat(JSON.stringify(portable).length).map((length) => JSON.stringify(portable).slice(0, length));
  fc.assert(
    fc.property(fc.oneof(damaged, cut, fc.json(), fc.string(), fc.uint8Array()), (input) => {
      try {
        readIdentities([input]);
      } catch (error) {
        expect(error).toBeInstanceOf(Web5Error);
        expect(error.message).not.toContain(portable.privateKeys[0].d);
      }
    }),
  );
});
