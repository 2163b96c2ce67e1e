import { expect, test } from 'vitest';
import { stubWeb } from '../../lib/dids/hosting.fixture.ts';
import { readVector } from './vectors.ts';

const { vectors } = readVector('web5-spec/did_web/resolve.json');
const isWeb = ({ input }) => input.didUri.startsWith('did:web:');

test.each(vectors.filter(isWeb))('$description', async ({ input, output }) => {
  const { resolver, fetch } = stubWeb(input.mockServer);
  if (!input.mockServer) fetch.mockRejectedValue(new TypeError('fetch failed'));
  const result = await resolver.resolve(input.didUri);
  if (output.didDocument) expect(result).toEqual(output);
  else expect(result).toMatchObject(output);
});

test('deviation: the did:dht of the methodNotSupported case is a method that this resolver has', async () => {
  const [other, ...rest] = vectors.filter((vector) => !isWeb(vector));
  expect(rest).toEqual([]);
  const result = await stubWeb().resolver.resolve(other.input.didUri.replace('did:dht:', 'did:example:'));
  expect(result).toMatchObject(other.output);
});
