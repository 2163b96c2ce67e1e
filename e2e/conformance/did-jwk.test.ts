import { expect, test } from 'vitest';
import { stubWeb } from '../../lib/dids/hosting.fixture.ts';
import { readVector } from './vectors.ts';

test.each(readVector('web5-spec/did_jwk/resolve.json').vectors)('$description', async ({ input, output }) => {
  const result = await stubWeb().resolver.resolve(input);
  expect(result.didDocument).toEqual(output.didDocument);
  expect(result.didDocumentMetadata).toEqual(output.didDocumentMetadata);
  expect(result.didResolutionMetadata.error).toBe(output.didResolutionMetadata.error);
});
