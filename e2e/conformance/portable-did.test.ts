import { expect, test } from 'vitest';
import { verify } from '../../lib/crypto/signatures.ts';
import { setUp } from '../../lib/dids/registrar/registrar.fixture.ts';
import { readVector } from './vectors.ts';

const { vectors } = readVector('web5-spec/portable_did/parse.json');

test.each(vectors.filter(({ errors }) => !errors))('$description', async ({ input }) => {
  const did = await setUp().registrar.import(JSON.stringify(input));
  const [{ id, publicKeyJwk }] = input.document.verificationMethod;
  const [signer, data] = [await did.getSigner(), Uint8Array.of(1)];
  expect([did.uri, signer.kid, await verify(publicKeyJwk, data, await signer.sign(data))]).toEqual([
    input.uri,
    id,
    true,
  ]);
});

test.each(vectors.filter(({ errors }) => errors))('$description', async ({ description, input }) => {
  const member = description.split(' ').at(-1);
  await expect(setUp().registrar.import(JSON.stringify(input))).rejects.toThrow(`portableDid.${member} is missing`);
});
