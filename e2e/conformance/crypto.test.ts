import { describe, expect, it } from 'vitest';
import { sign, verify } from '../../lib/crypto/signatures.ts';
import { readVector } from './vectors.ts';

const bytes = (hex) => Buffer.from(hex, 'hex');
const operations = {
  sign: async ({ key, data }) => Buffer.from(await sign(key, bytes(data))).toString('hex'),
  verify: ({ key, data, signature }) => verify(key, bytes(data), bytes(signature)),
};

describe.each(['crypto_ed25519', 'crypto_es256k'])('web5-spec %s', (suite) => {
  describe.each(Object.entries(operations))('%s', (name, run) => {
    it.each(readVector('web5-spec', suite, `${name}.json`).vectors)(
      '$description',
      async ({ input, output, errors }) => {
        if (errors) await expect(run(input)).rejects.toMatchObject({ name: 'Web5Error' });
        else expect(await run(input)).toBe(output);
      },
    );
  });
});
